/* A job as it travels: from JSON, and back to JSON with every default filled in. */
#ifndef API_JOB_JSON_H
#define API_JOB_JSON_H

#include "request/site.h"
#include "json/json_write.h"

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

#endif
