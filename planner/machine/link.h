/* Linking moves: rapids through air from the exit point of one cut to the entry point of the next. */
#ifndef SP_LINK_H
#define SP_LINK_H

#include "air.h"

/* A path from an entry or exit point to the safe height that does not turn the head: straight to the retract
 * point, then up. It stays clear as the stone shrinks, so any two poses that have one can be linked. */
typedef struct {
    sp_pose start;
    sp_vec3 point;
} sp_retract;

/* The longest route has two poses on the way up, the home pose, and three on the way down. */
enum { SP_MAX_ROUTE_POSES = 6 };

/* The end poses of successive rapids. The pose that the head starts from is left out. */
typedef struct {
    sp_pose poses[SP_MAX_ROUTE_POSES];
    int count;
} sp_route;

/* Where a program stands after its first move: over the origin, at the safe height, with both angles 0. */
sp_pose sp_home(const sp_head_model *head);
bool sp_home_is_clear(const sp_head_model *head, const sp_points *stone);

/* `outward` is the direction in which the blade came from the stone to `start`. False if none is found. */
bool sp_find_retract(const sp_head_model *head, sp_stone_bounds stone, sp_pose start, sp_vec3 outward,
                     sp_retract *retract);

/* The quickest clear route that was found from the start of one retract to the start of another. */
sp_route sp_link(const sp_head_model *head, sp_stone_bounds stone, const sp_retract *from,
                 const sp_retract *to);

/* Across at the safe height and down, which is safe wherever the head really stood at the start. */
sp_route sp_route_in(const sp_head_model *head, const sp_retract *to);

/* Up to the safe height. */
sp_route sp_route_out(const sp_head_model *head, const sp_retract *from);

#endif
