#include "json/problem.h"

#include "json/json_write.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const struct {
    const char *name;
    unsigned status;
    const char *title;
} kinds[] = {
    [PROBLEM_NONE] = {"internal_error", 500, "Internal error"},
    [PROBLEM_BAD_REQUEST] = {"bad_request", 400, "The request is malformed"},
    [PROBLEM_INVALID_JSON] = {"invalid_json", 400, "The text is not JSON"},
    [PROBLEM_INVALID_MULTIPART] = {"invalid_multipart", 400, "The multipart body is not usable"},
    [PROBLEM_INVALID_PARAMETER] = {"invalid_parameter", 400, "A query parameter is not valid"},
    [PROBLEM_UNAUTHORIZED] = {"unauthorized", 401, "A key is needed"},
    [PROBLEM_FORBIDDEN] = {"forbidden", 403, "The request is not allowed"},
    [PROBLEM_NOT_FOUND] = {"not_found", 404, "Not found"},
    [PROBLEM_METHOD_NOT_ALLOWED] = {"method_not_allowed", 405, "Method not allowed"},
    [PROBLEM_JOB_NOT_SUCCEEDED] = {"job_not_succeeded", 409, "The job has no results"},
    [PROBLEM_JOB_ENDED] = {"job_ended", 409, "The job has already ended"},
    [PROBLEM_MESH_IN_USE] = {"mesh_in_use", 409, "A job needs the mesh"},
    [PROBLEM_LIMIT_EXCEEDED] = {"limit_exceeded", 413, "A limit is exceeded"},
    [PROBLEM_UNSUPPORTED_FORMAT] = {"unsupported_format", 415, "The file's format is not read"},
    [PROBLEM_UNSUPPORTED_ENCODING] = {"unsupported_encoding", 415, "The body's encoding is not read"},
    [PROBLEM_INVALID_JOB] = {"invalid_job", 422, "The job is not valid"},
    [PROBLEM_INVALID_MESH] = {"invalid_mesh", 422, "The mesh is not valid"},
    [PROBLEM_TARGET_OUTSIDE_BLANK] = {"target_outside_blank", 422, "The target does not fit the blank"},
    [PROBLEM_IDEMPOTENCY_CONFLICT] = {"idempotency_conflict", 422, "The key stands for another request"},
    [PROBLEM_INVALID_PROGRAM] = {"invalid_program", 422, "The program cannot be read"},
    [PROBLEM_PROGRAM_UNSOUND] = {"program_unsound", 500, "The job's program failed verification"},
    [PROBLEM_TIME_LIMIT] = {"time_limit", 422, "The job took too long"},
    [PROBLEM_JOB_CRASHED] = {"job_crashed", 500, "The job kept stopping the server"},
    [PROBLEM_CANCELLED] = {"cancelled", 409, "The job was cancelled"},
    [PROBLEM_QUEUE_FULL] = {"queue_full", 429, "The queue is full"},
    [PROBLEM_INTERNAL_ERROR] = {"internal_error", 500, "Internal error"},
    [PROBLEM_OUT_OF_MEMORY] = {"out_of_memory", 503, "Out of memory"},
    [PROBLEM_UNAVAILABLE] = {"unavailable", 503, "The service is not ready"},
    [PROBLEM_STORAGE_FULL] = {"storage_full", 507, "The disk is full"},
};

const char *problem_name(problem_code code) {
    return kinds[code].name;
}

unsigned problem_http_status(problem_code code) {
    return kinds[code].status;
}

bool refuse(problem *why, problem_code code, const char *format, ...) {
    problem_free(why);
    why->code = code;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(why->detail, sizeof why->detail, format, arguments);
    va_end(arguments);
    return false;
}

bool refuse_for_memory(problem *why) {
    return refuse(why, PROBLEM_OUT_OF_MEMORY, "there is not enough memory");
}

bool refuse_for_error(problem *why, const sp_error *error) {
    static const problem_code codes[] = {
        [SP_OK] = PROBLEM_INTERNAL_ERROR,
        [SP_INVALID_JOB] = PROBLEM_INVALID_JOB,
        [SP_INVALID_MESH] = PROBLEM_INVALID_MESH,
        [SP_UNSUPPORTED_FORMAT] = PROBLEM_UNSUPPORTED_FORMAT,
        [SP_LIMIT_EXCEEDED] = PROBLEM_LIMIT_EXCEEDED,
        [SP_DOES_NOT_FIT] = PROBLEM_TARGET_OUTSIDE_BLANK,
        [SP_INVALID_PROGRAM] = PROBLEM_INVALID_PROGRAM,
        [SP_CANCELLED] = PROBLEM_CANCELLED,
        [SP_NO_MEMORY] = PROBLEM_OUT_OF_MEMORY,
        [SP_INTERNAL_ERROR] = PROBLEM_INTERNAL_ERROR,
    };
    refuse(why, codes[error->status], "%s", error->detail);
    if (error->pointer[0])
        problem_add_fault(why, error->pointer, "%s", error->detail);
    return false;
}

bool problem_name_subject(problem *why, const char *subject) {
    char detail[sizeof why->detail];
    memcpy(detail, why->detail, sizeof detail);
    if (snprintf(why->detail, sizeof why->detail, "%.200s: %s", subject, detail) < 0)
        memcpy(why->detail, detail, sizeof detail);
    return false;
}

bool problem_write(const problem *why, sp_bytes *document) {
    char type[64];
    snprintf(type, sizeof type, "urn:sawplan:problem:%s", problem_name(why->code));
    json_writer json = {0};
    json_open_object(&json, NULL, JSON_LINES);
    json_put_text(&json, "type", type);
    json_put_text(&json, "title", kinds[why->code].title);
    json_put_count(&json, "status", problem_http_status(why->code));
    json_put_text(&json, "code", problem_name(why->code));
    json_put_text(&json, "detail", why->detail);
    if (why->fault_count) {
        json_open_array(&json, "errors", JSON_LINES);
        for (size_t i = 0; i < why->fault_count; i++) {
            json_open_object(&json, NULL, JSON_ONE_LINE);
            json_put_text(&json, "pointer", why->faults[i].pointer);
            json_put_text(&json, "detail", why->faults[i].detail);
            json_close_object(&json);
        }
        json_close_array(&json);
    }
    json_close_object(&json);
    return json_finish(&json, document);
}

void problem_free(problem *why) {
    free(why->faults);
    *why = (problem){0};
}
