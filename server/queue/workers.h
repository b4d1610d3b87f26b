/* The threads that take jobs from the store and plan them. They run verifications in the same way, and what
 * is said of a job here holds for a verification too. */
#ifndef SERVER_WORKERS_H
#define SERVER_WORKERS_H

#include "queue/metrics.h"
#include "store/store.h"

typedef struct {
    store *kept;
    job_limits limits;
    const char *spool_folder;
    size_t count, cores;
    double job_seconds, lease_seconds;
    metrics *figures;
} worker_settings;

typedef struct workers workers;

/* NULL without memory. They take no job until workers_start. */
workers *workers_create(const worker_settings *settings);
bool workers_start(workers *crew);

/* From any thread: wakes a worker for a queued job, and stops the one that plans a cancelled job. */
void workers_job_changed(workers *crew, const char *id, job_state state);

/* They take no more jobs, and with `at_once` hand back those that they have. True once all have ended. */
bool workers_drain(workers *crew, bool at_once);

/* Drains at once and waits for every thread. Safe on NULL, as is workers_free after it. */
void workers_stop(workers *crew);
void workers_free(workers *crew);

#endif
