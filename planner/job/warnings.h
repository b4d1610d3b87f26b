/* What a user should know about a plan before running it. */
#ifndef SP_WARNINGS_H
#define SP_WARNINGS_H

#include "problem.h"
#include "setup.h"

/* Appends to a plan's warnings, and remembers if memory ran out. */
typedef struct {
    sp_plan *plan;
    size_t capacity;
    bool out_of_memory;
} sp_warner;

__attribute__((format(printf, 3, 4))) void sp_warn(sp_warner *warner, const char *code, const char *format,
                                                   ...);

/* While the plan's job still points to its meshes. */
void sp_warn_of_setup(sp_warner *warner, const sp_placed_target *target, const sp_head_model *head);

/* `number` counts operations from 1. */
void sp_warn_of_operation(sp_warner *warner, const sp_operation_result *result, size_t number);

#endif
