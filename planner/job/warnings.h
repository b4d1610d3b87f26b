/* What a user should know about a plan before running it. Each operation adds warnings of its own. */
#ifndef SP_WARNINGS_H
#define SP_WARNINGS_H

#include "head_model.h"
#include "setup.h"
#include "warn.h"

/* While the plan's job still points to its meshes. */
void sp_warn_of_setup(sp_warner *warner, const sp_setup *setup, const sp_head_model *head);

/* `number` counts operations from 1. */
void sp_warn_of_operation(sp_warner *warner, const sp_operation_result *result, size_t number);

#endif
