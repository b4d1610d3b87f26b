/* Jobs, meshes, results and verifications. Any thread may call anything. Each call is one transaction, which
 * is on disk when it returns true and has changed nothing when it returns false, unless a database was lost
 * as it committed.
 */
#ifndef SERVER_STORE_H
#define SERVER_STORE_H

#include "result/verification_status.h"
#include "store/work_kind.h"
#include "system/spool.h"

#define STORE_FILE "sawplan.db"

/* A job fails once this many attempts have ended with their server. */
enum { MOST_CRASHES = 10, JOB_FILE_NAME_SIZE = 32 };

typedef struct store store;

/* Called after a job or a verification has changed, on any thread. A deleted one counts as cancelled. An
 * empty id stands for any job. */
typedef void store_listener(void *context, const char *id, job_state state);

/* Takes the folder for this process alone, brings its schema up to date and queues again what was running.
 * NULL after a refusal. */
store *store_open_folder(const char *folder, problem *why);

/* The same for a PostgreSQL database, which any number of servers may share. */
store *store_open_database(const char *url, problem *why);

/* Before other threads use the store. */
void store_listen(store *kept, store_listener *listener, void *context);
void store_close(store *kept);

/* For one thread, on a shared store: waits a moment, and passes the servers' changes to the listener. They
 * are hints, and some may be lost. */
bool store_hear(store *kept, problem *why);

/* Whether other servers use it too. If not, store_read_job is quick enough for the HTTP thread. */
bool store_is_shared(const store *kept);

/* While this stays the same and is even, nothing in the store changes. */
uint64_t store_revision(const store *kept);

/* Copies the store at `url`, or else that in `folder`, to a new one in the folder `copy`. It may be in use.
 */
bool store_back_up(const char *folder, const char *url, const char *copy, problem *why);

/* Copies all or nothing, from a folder that no server has to an empty database. */
bool store_copy_to_database(const char *folder, const char *url, size_t *jobs, problem *why);

/* Deletes some of the jobs and verifications that ended, and the unused meshes last wanted, longer ago than
 * this. Returns how many, so 0 when it is done. */
size_t store_expire(store *kept, double seconds, problem *why);

/* Meshes */

typedef struct {
    char id[MESH_ID_SIZE]; /* empty for none */
    file_view file;
    sp_bytes summary; /* JSON */
} mesh_upload;

bool store_add_mesh(store *kept, const mesh_upload *mesh, bool *was_known, problem *why);
bool store_mesh_summary(store *kept, const char *id, sp_bytes *summary, problem *why);
bool store_mesh_file(store *kept, const char *id, spool *file, problem *why);
bool store_delete_mesh(store *kept, const char *id, problem *why);

/* Jobs, as callers see them */

/* Its bytes are in gzip form. */
typedef struct {
    char name[JOB_FILE_NAME_SIZE];
    sp_bytes bytes;
} job_file;

#define JOB_FILE_REQUEST "request.json"

typedef struct {
    const job_request *request;
    sp_bytes packed_request;
    const mesh_upload *meshes;   /* one for each role */
    const char *idempotency_key; /* may be NULL */
    const char *fingerprint;     /* of the request that the key stands for */
    size_t max_queued;
} submission;

/* Gives the new job's id, or that of the job which the idempotency key made before. */
bool store_submit(store *kept, const submission *job, char id[JOB_ID_SIZE], problem *why);

typedef void job_visitor(void *context, const job_status *status);

bool store_read_job(store *kept, const char *id, job_visitor *visit, void *context, problem *why);

/* The texts may be NULL. */
typedef struct {
    const char *state, *reference, *search;
    int64_t before; /* a job's sequence number */
    size_t limit;
} job_filter;

/* Newest first. */
bool store_list_jobs(store *kept, const job_filter *filter, job_visitor *visit, void *context, problem *why);

/* `packed` stays empty if the job has no such file. */
bool store_job_file(store *kept, const char *id, const char *name, sp_bytes *packed, problem *why);

/* With its verifications. */
bool store_delete_job(store *kept, const char *id, problem *why);

/* Verifications, as callers see them */

#define VERIFICATION_FILE_PROGRAM "program"
#define VERIFICATION_FILE_REPORT "report.json"

typedef struct {
    const char *job;
    const char *reference; /* may be NULL */
    size_t saw_tool, mill_tool;
    sp_bytes packed_program;
    size_t program_bytes; /* before packing */
    size_t max_queued, max_per_job;
} verification_submission;

/* Gives the new verification's id. A job at its limit loses its oldest verification that has ended. */
bool store_submit_verification(store *kept, const verification_submission *wanted, char id[JOB_ID_SIZE],
                               problem *why);

typedef void verification_visitor(void *context, const verification_status *status);

bool store_read_verification(store *kept, const char *id, verification_visitor *visit, void *context,
                             problem *why);

/* Newest first. */
bool store_list_verifications(store *kept, const char *job, verification_visitor *visit, void *context,
                              problem *why);

/* The caller frees `packed`, also after a failure. */
bool store_verification_file(store *kept, const char *id, const char *name, sp_bytes *packed, problem *why);

bool store_delete_verification(store *kept, const char *id, problem *why);

/* Both kinds of work, as callers see them */

bool store_count(store *kept, work_kind kind, job_state state, size_t *count, problem *why);

/* Cancelling twice is no fault. */
bool store_cancel(store *kept, work_kind kind, const char *id, bool *was_live, problem *why);

/* Both kinds of work, as workers see them. What is said of a job here holds for a verification too. */

/* Only the holder of a running job's latest attempt can change it. */
typedef struct {
    char id[JOB_ID_SIZE]; /* empty for none */
    work_kind kind;
    int64_t attempt, crashes;
} job_claim;

/* Takes the head of the queue, unless it has seen more crashes than `most_crashes`. A verification queues as
 * a job of priority 0 does. */
bool store_claim(store *kept, int64_t most_crashes, double lease_seconds, job_claim *claim, problem *why);

/* `*held` becomes false when the job was cancelled, deleted or given to another. */
bool store_renew(store *kept, const job_claim *claim, double progress, double lease_seconds, bool *held,
                 problem *why);

typedef struct {
    job_state state;            /* JOB_QUEUED hands the job back */
    const char *totals, *error; /* JSON, or NULL; a verification's totals are its summary */
    const job_file *files;
    size_t file_count;
} job_outcome;

bool store_finish(store *kept, const job_claim *claim, const job_outcome *outcome, bool *held, problem *why);

/* Queues again, or fails, the running jobs whose server has gone. */
bool store_recover(store *kept, problem *why);

/* Webhooks */

typedef struct {
    char id[JOB_ID_SIZE]; /* empty for none */
    char url[WEBHOOK_URL_SIZE];
    int64_t attempt;
} webhook_claim;

/* Takes a webhook that is due, and hides it from others for `lease_seconds`. */
bool store_claim_webhook(store *kept, double lease_seconds, webhook_claim *claim, problem *why);

/* `state` is "delivered", "failed", or "pending" to try again after `delay_seconds`. */
bool store_settle_webhook(store *kept, const webhook_claim *claim, const char *state, double delay_seconds,
                          problem *why);

#endif
