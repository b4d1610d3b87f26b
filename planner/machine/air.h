/* Collision test for a move through air that is linear in all five axes. */
#ifndef SP_AIR_H
#define SP_AIR_H

#include "cover.h"
#include "head_model.h"
#include "points.h"

/* Two shapes that each hold all the stone, so a body that clears either is clear of it. */
typedef struct {
    const sp_points *corners; /* of a convex stone */
    const sp_box_tree
        *cover;           /* of a stock that is not convex, which lets the head into its hollows; or NULL */
    bool blade_may_touch; /* only the rest of the head must clear the stone */
} sp_stone_bounds;

/* Whether the head, at any attitude, stays `gap` away from the obstacles and the stone, stays above its
 * floors, and ends within the machine's travel. A move that only just clears may be refused. */
bool sp_air_move_is_clear(const sp_head_model *head, sp_stone_bounds stone, sp_pose from, sp_pose to,
                          double gap);

#endif
