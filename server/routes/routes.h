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
    size_t max_queued, workers;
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
handler post_job, get_job, list_jobs, cancel_job, delete_job, get_events;
handler get_plan, get_gcode, get_cuts, get_sheet, get_stock, get_leftover, post_verify;
handler get_health, get_readiness, get_metrics, get_machines, get_asset;

/* The body itself, or its one multipart part. */
bool find_only_part(exchange *call, const file_view *body, form_part *file);

/* Simulates a program on the job of call->id. The caller frees `report`. */
bool simulate_for(exchange *call, const char *text, size_t size, const sp_verify_options *wanted,
                  sp_verification *report);

/* Names a file by its hash. */
bool name_upload(exchange *call, file_view file, mesh_upload *mesh);

/* Fills in its summary, which the caller frees, by reading it unless the store knows it already. */
bool summarise_upload(exchange *call, mesh_upload *mesh);

/* Answers with the status of the job of call->id, after the wait that the client prefers. A job that has not
 * ended by then gets `status_if_live`. */
void reply_with_status(exchange *call, unsigned status_if_live);

void reply_location(exchange *call, const char *collection);

#endif
