/* The handlers of the REST API, and what they share. openapi.yaml describes them. */
#ifndef SERVER_ROUTES_H
#define SERVER_ROUTES_H

#include "http/exchange.h"
#include "queue/webhooks.h"
#include "request/multipart.h"
#include "sawplan/verify.h"

enum { REMEMBERED_STATUSES = 256, STATUS_SIZE = 2048 };

typedef struct {
    char id[MESH_ID_SIZE], text[STATUS_SIZE];
    uint64_t revision; /* of the store */
} remembered_status;

struct service {
    const site *shop;
    store *kept;
    const char *spool_folder;
    size_t max_queued, max_verifications, workers;
    double job_seconds;
    metrics figures;
    webhooks hooks;
    atomic_bool is_draining;
    remembered_status statuses[REMEMBERED_STATUSES]; /* for the HTTP thread alone */
};

extern const route routes[];

/* Logs and counts a reply. */
void record_reply(const exchange *call);

handler post_mesh, get_mesh, get_preview, delete_mesh;
handler post_job, get_job, list_jobs, delete_job;
handler post_verification, list_verifications, get_verification, cancel_verification, delete_verification;
handler get_verification_events, get_verification_program, get_verification_report;
handler get_plan, get_gcode, get_cuts, get_sheet, get_stock, get_leftover, post_verify;
handler get_health, get_readiness, get_metrics, get_machines, get_asset;

/* The body itself, or its one multipart part. */
bool find_only_part(exchange *call, const file_view *body, form_part *file);

/* Reads the query's saw_tool and mill_tool, or their defaults, into `wanted`. */
bool read_tool_numbers(exchange *call, sp_verify_options *wanted);

/* Simulates a program on the job of call->id, in LANE_SIMULATE. It stops when the client goes, the job is
 * deleted, the time is up or the server stops. The caller frees `report`. */
bool simulate_for(exchange *call, const char *text, size_t size, const sp_verify_options *wanted,
                  sp_verification *report);

/* Names a file by its hash. */
bool name_upload(exchange *call, file_view file, mesh_upload *mesh);

/* Fills in its summary, which the caller frees, by reading it unless the store knows it already. */
bool summarise_upload(exchange *call, mesh_upload *mesh);

/* These three are about the job or the verification that call->subject and call->id name. The first answers
 * with its status after the wait that the client prefers, and with `status_if_live` if it has not ended. */
void reply_with_status(exchange *call, unsigned status_if_live);
handler reply_with_events, cancel_and_reply;

void reply_location(exchange *call, const char *collection);

#endif
