/* What a shop sets once for all its jobs: limits, named machines and defaults. */
#ifndef API_SITE_H
#define API_SITE_H

#include "request/job_request.h"
#include "json/json_read.h"

enum { MAX_MACHINES = 64, DEEPEST_JSON = 256, LONGEST_LENGTH_MM = 1000000000 };

/* The shape of a blank or a target until a job gives one. */
enum { NO_SHAPE = 99 };

typedef struct {
    size_t mesh_bytes, triangles;
    size_t job_bytes, json_depth; /* the depth up to DEEPEST_JSON */
    size_t operations, cuts;      /* up to SP_MAX_OPERATIONS and SP_MAX_CUTS */
    size_t moves;
    size_t length_mm; /* up to LONGEST_LENGTH_MM */
} job_limits;

job_limits job_limits_default(void);

/* Never changes once it is set up, so threads share it freely. */
typedef struct {
    job_limits limits;
    sp_machine machines[MAX_MACHINES];
    size_t machine_count;
    job_request defaults; /* neither complete nor checked as a whole */
} site;

/* A site with the built-in machines and defaults, or NULL without memory. The caller frees it with free(). */
site *site_create(job_limits limits);

/* NULL if there is none of that name. */
const sp_machine *site_machine(const site *shop, const char *name);

/* Parses a JSON object within the site's limits. NULL after a refusal; else the caller frees it. */
json_value *site_parse_object(const site *shop, const char *text, size_t size, problem *why);

#endif
