#ifndef SP_TRAIL_H
#define SP_TRAIL_H

#include "fail.h"
#include "vec.h"

/* Points that are added one by one. Starts zeroed; its owner frees `points`. */
typedef struct {
    sp_vec2 *points;
    size_t count, room;
    bool has_failed; /* for lack of memory */
} sp_trail;

static inline void sp_trail_add(sp_trail *trail, sp_vec2 point) {
    sp_vec2 *points = trail->count < trail->room
                          ? trail->points
                          : sp_grow(trail->points, &trail->room, trail->count + 1, sizeof *points);
    trail->has_failed |= !points;
    if (!points)
        return;
    trail->points = points;
    points[trail->count++] = point;
}

#endif
