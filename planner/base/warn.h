/* Adding to a plan's warnings. Running out of memory is remembered and reported once, at the end. */
#ifndef SP_WARN_H
#define SP_WARN_H

#include "sawplan/plan.h"

typedef struct {
    sp_plan *plan;
    size_t capacity;
    bool out_of_memory;
} sp_warner;

/* `code` is static and stable. */
__attribute__((format(printf, 3, 4))) void sp_warn(sp_warner *warner, const char *code, const char *format,
                                                   ...);

#endif
