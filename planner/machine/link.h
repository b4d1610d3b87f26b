/* Moves through air, between the doors at which the blade enters and leaves the planes of its cuts. */
#ifndef SP_LINK_H
#define SP_LINK_H

#include "air.h"

/* A way from a door to the safe height without turning the head: straight to the knee, then up. It stays
 * clear as the stone shrinks, so any two doors that have one can be linked. */
typedef struct {
    sp_pose door;
    sp_vec3 knee;
} sp_escape;

typedef struct {
    sp_pose poses[8];
    int count;
} sp_route;

/* Where a program starts, after its first move. */
sp_pose sp_home(const sp_head_model *head);
bool sp_home_is_clear(const sp_head_model *head, const sp_points *stone);

/* `outward` is the direction in which the blade came to the door from the stone. */
bool sp_find_escape(const sp_head_model *head, const sp_points *stone, sp_pose door, sp_vec3 outward,
                    sp_escape *escape);

/* The quickest clear route that was found from one door to another; it leaves out the first. */
sp_route sp_link(const sp_head_model *head, const sp_points *stone, const sp_escape *from,
                 const sp_escape *to);

/* Across at the safe height and down, which is safe wherever the head really stood at the start. */
sp_route sp_route_in(const sp_head_model *head, const sp_escape *to);
sp_route sp_route_out(const sp_head_model *head, const sp_escape *from);

#endif
