/* Choosing and programming block cuts: convex stone in, moves and a smaller convex stone out. */
#ifndef SP_BLOCK_H
#define SP_BLOCK_H

#include "problem.h"

/* The goal of Shao, Liu and Gao. The rule cannot aim to break even, so it aims for this instead. */
#define SP_RULE_REMOVAL 0.85

/* `removal` may be SP_NONE, and `max_cuts` may be 0 for none. */
sp_block_problem sp_with_goal(sp_block_problem problem, double removal, uint32_t max_cuts);

/* `setting` is the problem without its goal; `stone` and `builder` are the ones that it points to. The
 * stone has room for the runtime's most cuts. The caller frees the result's cuts, also after a failure. */
sp_status sp_run_block(const sp_block_problem *setting, const sp_job *job, const sp_block_options *options,
                       sp_convex_stone *stone, sp_program_builder *builder, size_t cuts_before,
                       sp_operation_result *result);

#endif
