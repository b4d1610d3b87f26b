/* The strategy `optimized`. */
#ifndef SP_OPTIMIZE_H
#define SP_OPTIMIZE_H

#include "problem.h"

/* Replaces `*best`, which has had its dry run, if it finds a sequence that serves the goal better. */
sp_status sp_optimize(const sp_block_problem *problem, const sp_block_options *options, sp_sequence *best);

#endif
