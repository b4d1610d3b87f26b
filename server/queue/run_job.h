/* From a request and its files to the bytes of its results. `sawplan plan` and the workers both call this. */
#ifndef SERVER_RUN_JOB_H
#define SERVER_RUN_JOB_H

#include "queue/task_pool.h"
#include "site.h"
#include "system/files.h"

#include <stdatomic.h>

#define ARTIFACT_PLAN "plan.json"
#define ARTIFACT_CUTS "cuts.csv"
#define ARTIFACT_STOCK_RECORD "stock.planes"

enum { ARTIFACT_NAME_SIZE = 32, MAX_ARTIFACTS = 3 + SP_POST_COUNT, ALL_POSTS = (1 << SP_POST_COUNT) - 1 };

typedef struct {
    char name[ARTIFACT_NAME_SIZE];
    sp_bytes bytes;
} artifact;

typedef struct {
    const job_request *request;
    file_view meshes[MESH_ROLE_COUNT]; /* run_job closes each as soon as it is read */
    const job_limits *limits;
    unsigned posts; /* bit N asks for post N */
    task_pool *pool;
    const atomic_bool *cancelled;                  /* may be NULL */
    void (*progress)(void *context, double share); /* may be NULL */
    void *context;
} job_input;

typedef struct {
    sp_plan *plan;
    sp_bytes totals; /* JSON */
    artifact artifacts[MAX_ARTIFACTS];
    size_t artifact_count;
} job_output;

/* The caller frees `output`, which is empty after a failure. */
bool run_job(job_input *input, job_output *output, problem *why);

void job_output_free(job_output *output);

/* Such as "program.ngc". */
void program_artifact_name(sp_post post, char name[ARTIFACT_NAME_SIZE]);

/* The posts' names in the order of sp_post, then NULL. */
void list_post_names(const char *names[SP_POST_COUNT + 1]);

/* Reads a mesh within a site's limits. The caller frees it. `cancelled` may be NULL. */
bool read_mesh(const file_view *file, const job_limits *limits, const atomic_bool *cancelled, sp_mesh *mesh,
               problem *why);

#endif
