/* The JSON of a verification that runs in the background. */
#ifndef API_VERIFICATION_STATUS_H
#define API_VERIFICATION_STATUS_H

#include "result/resources.h"
#include "sawplan/verify.h"

/* A verification has the ids and the states of a job. The strings are borrowed. */
typedef struct {
    const char *id, *job, *reference;
    job_state state;
    double progress;
    size_t saw_tool, mill_tool, program_bytes;
    int64_t created_ms, started_ms, finished_ms; /* since 1970; 0 for not yet */
    const char *summary, *error;                 /* JSON, or NULL */
    size_t attempts;
} verification_status;

void verification_status_write(json_writer *json, const verification_status *status, json_layout layout);

/* The few figures of a report that its status repeats. False without memory. */
bool verification_summary_write(const sp_verification *report, sp_bytes *document);

#endif
