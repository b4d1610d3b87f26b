/* The direction in which a mill operation's zigzag rows run. */
#ifndef SP_ORIENTATION_H
#define SP_ORIENTATION_H

#include "levels.h"

/* Fills in the result's direction, and the figures that compare it with the paper's two rules. There is at
 * least one level. Returns false without memory. */
bool sp_choose_orientation(const sp_levels *levels, sp_operation_result *result);

#endif
