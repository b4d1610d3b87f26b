/* The strategy `farthest_corner`. The other files of this folder call it the rule. */
#ifndef SP_FARTHEST_CORNER_H
#define SP_FARTHEST_CORNER_H

#include "problem.h"

/* Sets the sequence's planes and volume, but not its times. With `skip_slow_cuts` it makes no small cut that
 * is slower than milling the same stone. */
sp_status sp_farthest_corner(const sp_block_problem *problem, bool skip_slow_cuts, sp_sequence *sequence);

/* The rule as users get it: with every cut if that meets the goal, and else without the slow ones. */
sp_status sp_follow_rule(const sp_block_problem *problem, sp_sequence *sequence);

#endif
