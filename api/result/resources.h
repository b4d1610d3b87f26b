/* The JSON of the service's resources: a mesh, a job's status and the machines. */
#ifndef API_RESOURCES_H
#define API_RESOURCES_H

#include "request/site.h"
#include "json/json_write.h"

/* 128 random bits in lower-case hexadecimal. */
enum { JOB_ID_SIZE = 33 };

typedef enum { JOB_QUEUED, JOB_RUNNING, JOB_SUCCEEDED, JOB_FAILED, JOB_CANCELLED } job_state;

/* In the order of job_state, and ending with NULL. */
extern const char *const job_state_names[];

static inline bool job_has_ended(job_state state) {
    return state != JOB_QUEUED && state != JOB_RUNNING;
}

/* The strings are borrowed. */
typedef struct {
    int64_t sequence; /* its place in the order of arrival */
    const char *id, *reference;
    job_state state;
    int32_t priority;
    double progress;
    int64_t created_ms, started_ms, finished_ms; /* since 1970; 0 for not yet */
    const char *totals, *error;                  /* JSON, or NULL */
    size_t attempts, webhook_attempts;
    const char *webhook_state; /* NULL for a job with no webhook */
} job_status;

void job_status_write(json_writer *json, const char *key, const job_status *status, json_layout layout);

/* False without memory. */
bool mesh_summary_write(const char *id, const sp_mesh *mesh, bool watertight, sp_bytes *document);

void machines_write(json_writer *json, const site *shop);

#endif
