/* Whether the head can make a move that is straight in all five axes without touching anything. */
#ifndef SP_AIR_H
#define SP_AIR_H

#include "head_model.h"
#include "points.h"

/* Against the stone's corners and the obstacles by `gap`, the floors, and the travel at `to`. */
bool sp_air_move_is_clear(const sp_head_model *head, const sp_points *stone, sp_pose from, sp_pose to,
                          double gap);

#endif
