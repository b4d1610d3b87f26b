/* Whether the placed target lies within its blank, and what to tell a user whose target does not. */
#ifndef SP_ROOM_H
#define SP_ROOM_H

#include "blank.h"

/* A target this far outside its blank, in mm, still fits. */
#define SP_FIT_TOLERANCE_MM 0.01

typedef struct {
    double room_mm;  /* the least distance from the target to a face of the blank that it does not stand on */
    double proud_mm; /* how far it stands out of an earlier plan's stock, where that is forgiven; else 0 */
} sp_room;

/* Against the convex stone that encloses the blank. */
sp_status sp_check_room(const sp_placed_target *target, const sp_job *job, const sp_placed_blank *blank,
                        sp_room *room, sp_error *error);

/* Against the hollows of a blank that is not convex. The target has a surface. */
sp_status sp_check_hollows(const sp_placed_target *target, const sp_job *job, const sp_placed_blank *blank,
                           sp_room *room, sp_error *error);

/* Which other units would make a target of this size fit that room, or NULL. The largest is taken. */
const char *sp_likely_units(const sp_target *target, sp_vec3 size, sp_vec3 room);

#endif
