/* Approaches that cut back and forth in passes of limited depth. */
#ifndef SP_STEP_CUT_H
#define SP_STEP_CUT_H

#include "approach.h"

void sp_try_step_cut(sp_approach_search *search, sp_entry_side side);

/* The most moves that one approach can need. No other method needs more than a step cut. */
int sp_approach_move_capacity(const sp_head_model *head, bool exact);

#endif
