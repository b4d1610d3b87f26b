/* Turns a list of planes into moves and results. */
#ifndef SP_CUTS_H
#define SP_CUTS_H

#include "problem.h"

/* Programs the sequence, and clips `stone` by it. Drops the planes that cannot be cut or come after the goal,
 * and fills in the sequence's volume and times. `result`, unless it is NULL, gets the cuts, which are
 * numbered on from `cuts_before`. */
sp_status sp_make_cuts(const sp_block_problem *problem, sp_sequence *sequence, sp_convex_stone *stone,
                       sp_program_builder *builder, size_t cuts_before, sp_operation_result *result);

/* The same on copies of the problem's stone and builder, so that only the sequence changes. */
sp_status sp_dry_run(const sp_block_problem *problem, sp_sequence *sequence);

#endif
