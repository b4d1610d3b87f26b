/* Collision test for a move through air that is linear in all five axes. */
#ifndef SP_AIR_H
#define SP_AIR_H

#include "head_model.h"
#include "points.h"

/* Whether the head stays `gap` away from the obstacles and from the hull of the stone's corners, stays above
 * its floors, and ends within the machine's travel. A move that only just clears may be refused. */
bool sp_air_move_is_clear(const sp_head_model *head, const sp_points *stone, sp_pose from, sp_pose to,
                          double gap);

#endif
