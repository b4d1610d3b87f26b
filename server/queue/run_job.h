/* From a request and its files to the bytes of its results. `sawplan plan` and the workers both call this. */
#ifndef SERVER_RUN_JOB_H
#define SERVER_RUN_JOB_H

#include "queue/task_pool.h"
#include "request/site.h"
#include "sawplan/verify.h"
#include "system/files.h"

#define ARTIFACT_PLAN "plan.json"
#define ARTIFACT_CUTS "cuts.csv"
#define ARTIFACT_SHEET "sheet.html"
#define ARTIFACT_STOCK "stock.stl"
#define ARTIFACT_LEFTOVER "leftover.ply"
#define ARTIFACT_STOCK_RECORD "stock.planes"

enum { ARTIFACT_NAME_SIZE = 32, MAX_ARTIFACTS = 5 + SP_POST_COUNT, ALL_POSTS = (1 << SP_POST_COUNT) - 1 };

typedef struct {
    char name[ARTIFACT_NAME_SIZE];
    sp_bytes bytes;
} artifact;

typedef struct {
    const job_request *request;
    file_view meshes[MESH_ROLE_COUNT]; /* run_job closes each as soon as it is read */
    const job_limits *limits;
    unsigned posts;  /* bit N asks for post N */
    task_pool *pool; /* this and the callbacks may be NULL */
    bool (*cancelled)(void *context);
    void (*progress)(void *context, double share);
    void *context;
} job_input;

typedef struct {
    sp_plan *plan;
    sp_verification report; /* if the job asks for one */
    sp_bytes totals;        /* JSON */
    artifact artifacts[MAX_ARTIFACTS];
    size_t artifact_count;
} job_output;

/* The caller frees `output`, which is empty after a failure. */
bool run_job(job_input *input, job_output *output, problem *why);

/* Simulates a program on the job. The caller frees `report`, which is zeroed after a failure. */
bool verify_job(job_input *input, const char *text, size_t size, const sp_verify_options *wanted,
                sp_verification *report, problem *why);

void job_output_free(job_output *output);

/* Whether planes alone are sure to describe the stone that the job leaves. If not, its results have a
 * stock.stl of their own, unless they are of release 0.1.0. */
bool leaves_convex_stone(const sp_job *job);

/* Such as "program.ngc". */
void program_artifact_name(sp_post post, char name[ARTIFACT_NAME_SIZE]);

/* The posts' names in the order of sp_post, then NULL. */
void list_post_names(const char *names[SP_POST_COUNT + 1]);

/* Reads a mesh within the input's limits, until it is cancelled. The caller frees it. */
bool read_mesh(const file_view *file, const job_input *input, sp_mesh *mesh, problem *why);

#endif
