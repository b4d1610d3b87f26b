/* A job as it travels: from JSON, and back to JSON with every default filled in. */
#ifndef API_JOB_REQUEST_H
#define API_JOB_REQUEST_H

#include "sawplan/job.h"
#include "json/json_write.h"
#include "json/problem.h"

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

typedef struct site site;

/* The ids of the files that came with a job; NULL for each that did not. */
typedef struct {
    const char *ids[MESH_ROLE_COUNT];
} attached_meshes;

/* Reads a job over the site's defaults, completes it and checks it. A refusal lists every fault, and leaves
 * in `request` what could be read. `attached` may be NULL. */
bool job_request_read(const site *from, const char *text, size_t size, const attached_meshes *attached,
                      job_request *request, problem *why);

/* What it writes reads back as the same request, whatever machines the reader knows. */
void job_request_write(json_writer *json, const char *key, const job_request *request);

void machine_write(json_writer *json, const char *key, const sp_machine *machine);

/* "target" or "blank": the field of a job, the multipart part and the flag. */
const char *mesh_role_name(mesh_role role);

/* "the target file" or "the blank file". */
const char *mesh_role_file(mesh_role role);

/* "/target/mesh" or "/blank/mesh". */
const char *mesh_role_pointer(mesh_role role);

bool is_mesh_id(const char *text);

#endif
