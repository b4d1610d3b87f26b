/* One attempt at a stored job or verification: from its stored request to what is to be stored of its end. */
#ifndef SERVER_ATTEMPT_H
#define SERVER_ATTEMPT_H

#include "queue/run_job.h"
#include "store/store.h"

/* Reads a stored request, with no site defaults, so that it means what it did when it was accepted. */
bool load_request(store *kept, const char *id, job_request *request, problem *why);

/* After a failure the views are closed. */
bool load_meshes(store *kept, const job_request *request, const char *spool_folder,
                 file_view meshes[MESH_ROLE_COUNT], problem *why);

typedef struct {
    sp_bytes totals;
    job_file files[MAX_ARTIFACTS];
    size_t file_count;
} packed_results;

/* `input` lacks its request and meshes. The caller frees `results`, also after a failure. */
bool attempt_job(store *kept, const char *id, const char *spool_folder, job_input input,
                 packed_results *results, problem *why);

/* The same for a verification. Its totals are its summary, and its one file is its report. */
bool attempt_verification(store *kept, const char *id, const char *spool_folder, job_input input,
                          packed_results *results, problem *why);

void packed_results_free(packed_results *results);

#endif
