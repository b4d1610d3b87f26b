/* Status names, errors and growing arrays: what every layer of the planner uses. */
#include "fail.h"

#include <assert.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

const char *sp_status_name(sp_status status) {
    static const char *const names[] = {
        [SP_OK] = "ok",
        [SP_INVALID_JOB] = "invalid_job",
        [SP_INVALID_MESH] = "invalid_mesh",
        [SP_UNSUPPORTED_FORMAT] = "unsupported_format",
        [SP_LIMIT_EXCEEDED] = "limit_exceeded",
        [SP_INVALID_PROGRAM] = "invalid_program",
        [SP_DOES_NOT_FIT] = "target_outside_blank",
        [SP_CANCELLED] = "cancelled",
        [SP_NO_MEMORY] = "out_of_memory",
        [SP_INTERNAL_ERROR] = "internal_error",
    };
    return names[(size_t)status < SP_COUNT_OF(names) ? status : SP_INTERNAL_ERROR];
}

void sp_bytes_free(sp_bytes *bytes) {
    free(bytes->data);
    *bytes = (sp_bytes){0};
}

const char *sp_version(void) {
    return SAWPLAN_VERSION;
}

void sp_describe_error(sp_error *error, sp_status status, const char *pointer, const char *format, ...) {
    if (!error)
        return;
    va_list arguments;
    va_start(arguments, format);
    error->status = status;
    snprintf(error->pointer, sizeof error->pointer, "%s", pointer);
    vsnprintf(error->detail, sizeof error->detail, format, arguments);
    va_end(arguments);
}

void *sp_grow(void *items, size_t *capacity, size_t needed, size_t item_size) {
    assert(item_size > 0);
    if (items && needed <= *capacity)
        return items;
    /* Growing by half keeps appending linear in all, and the 16 spares small arrays their first few moves. */
    size_t larger = *capacity + *capacity / 2 + 16;
    if (larger < needed)
        larger = needed;
    void *grown = larger <= SIZE_MAX / item_size ? realloc(items, larger * item_size) : NULL;
    if (grown)
        *capacity = larger;
    return grown;
}
