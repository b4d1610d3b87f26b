/* Why a request or a job was refused, and its RFC 9457 document. */
#ifndef API_PROBLEM_H
#define API_PROBLEM_H

#include "json/buffer.h"

/* The names of these on the wire are stable: see openapi.yaml. */
typedef enum {
    PROBLEM_NONE,
    PROBLEM_BAD_REQUEST,
    PROBLEM_INVALID_JSON,
    PROBLEM_INVALID_MULTIPART,
    PROBLEM_INVALID_PARAMETER,
    PROBLEM_UNAUTHORIZED,
    PROBLEM_FORBIDDEN,
    PROBLEM_NOT_FOUND,
    PROBLEM_METHOD_NOT_ALLOWED,
    PROBLEM_JOB_NOT_SUCCEEDED,
    PROBLEM_JOB_ENDED,
    PROBLEM_MESH_IN_USE,
    PROBLEM_LIMIT_EXCEEDED,
    PROBLEM_UNSUPPORTED_FORMAT,
    PROBLEM_UNSUPPORTED_ENCODING,
    PROBLEM_INVALID_JOB,
    PROBLEM_INVALID_MESH,
    PROBLEM_TARGET_OUTSIDE_BLANK,
    PROBLEM_IDEMPOTENCY_CONFLICT,
    PROBLEM_INVALID_PROGRAM,
    PROBLEM_PROGRAM_UNSOUND,
    PROBLEM_TIME_LIMIT,
    PROBLEM_JOB_CRASHED,
    PROBLEM_CANCELLED,
    PROBLEM_QUEUE_FULL,
    PROBLEM_INTERNAL_ERROR,
    PROBLEM_OUT_OF_MEMORY,
    PROBLEM_UNAVAILABLE,
    PROBLEM_STORAGE_FULL
} problem_code;

enum { MAX_FAULTS = 64, POINTER_SIZE = 192, DETAIL_SIZE = 640 };

typedef struct {
    char pointer[POINTER_SIZE]; /* RFC 6901 */
    char detail[DETAIL_SIZE];
} fault;

/* Starts zeroed; free it with problem_free. */
typedef struct {
    problem_code code;
    char detail[POINTER_SIZE + DETAIL_SIZE + 64];
    fault *faults; /* the first MAX_FAULTS */
    size_t fault_count, faults_left_out;
} problem;

/* Replaces whatever `why` held. Returns false, so that a function can end with `return refuse(...)`. */
PRINTF_LIKE(3) bool refuse(problem *why, problem_code code, const char *format, ...);
bool refuse_for_memory(problem *why);
bool refuse_for_error(problem *why, const sp_error *error);

/* Puts "SUBJECT: " before the detail. Returns false. */
bool problem_name_subject(problem *why, const char *subject);

/* Adds to the faults of a job, and sums them up in the detail. */
PRINTF_LIKE(3) void problem_add_fault(problem *why, const char *pointer, const char *format, ...);

/* An sp_fault_handler for the planner's checks. A field that could not be read was left unset, so what they
 * say about a field that already has a fault is dropped. */
void problem_add_checked_fault(void *why, const char *pointer, const char *detail);

const char *problem_name(problem_code code);
unsigned problem_http_status(problem_code code);

bool problem_write(const problem *why, sp_bytes *document);

void problem_free(problem *why);

#endif
