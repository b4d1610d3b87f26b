/* Reporting failures, and growing arrays without losing them when memory runs out. */
#ifndef SP_FAIL_H
#define SP_FAIL_H

#include "sawplan/base.h"

#define SP_COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* Fills `error`, which may be NULL. */
__attribute__((format(printf, 4, 5))) void sp_describe_error(sp_error *error, sp_status status,
                                                             const char *pointer, const char *format, ...);

/* Fills `error` and yields `status`. A macro, so that static analysis sees that it is never SP_OK. */
#define sp_fail(error, status, ...) (sp_describe_error(error, status, __VA_ARGS__), (status))

static inline sp_status sp_fail_memory(sp_error *error) {
    return sp_fail(error, SP_NO_MEMORY, "", "out of memory");
}

/* Returns `items` with room for `needed` of them, or NULL with `items` and `*capacity` as they were. */
void *sp_grow(void *items, size_t *capacity, size_t needed, size_t item_size);

#endif
