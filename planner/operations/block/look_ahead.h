/* Block cuts that are followed by an operation which saws too. */
#ifndef SP_LOOK_AHEAD_H
#define SP_LOOK_AHEAD_H

#include "problem.h"

/* Like sp_optimize under the break-even goal, but for the least time of both operations and the milling after
 * them. */
sp_status sp_optimize_looking_ahead(const sp_block_problem *problem, const sp_block_options *options,
                                    sp_sequence *best);

#endif
