/* A job as the service holds it: the planner's job, and what only the service needs. */
#ifndef API_JOB_REQUEST_H
#define API_JOB_REQUEST_H

#include "sawplan/job.h"

/* A mesh's id is the SHA-256 of its file, in lower-case hexadecimal. */
enum { MESH_ID_SIZE = 65, WEBHOOK_URL_SIZE = 2048 };

typedef enum { MESH_TARGET, MESH_BLANK, MESH_ROLE_COUNT } mesh_role;

/* Plain data, with no mesh pointers. */
typedef struct {
    sp_job job;
    char mesh_ids[MESH_ROLE_COUNT][MESH_ID_SIZE]; /* empty where the job has no such mesh */
    int32_t priority;
    char webhook_url[WEBHOOK_URL_SIZE];
    bool verify;
} job_request;

/* "target" or "blank": the field of a job, the multipart part and the flag. */
const char *mesh_role_name(mesh_role role);

/* "the target file" or "the blank file". */
const char *mesh_role_file(mesh_role role);

/* "/target/mesh" or "/blank/mesh". */
const char *mesh_role_pointer(mesh_role role);

bool is_mesh_id(const char *text);

#endif
