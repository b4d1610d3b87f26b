/* Where the hub, which is the blade's centre, can be so that one disc covers a whole polygon. */
#ifndef SP_HUB_H
#define SP_HUB_H

#include "polygon.h"

/* The points p with normal · p at most `limit`. The normal has length 1. */
typedef struct {
    sp_vec2 normal;
    double limit;
} sp_half_plane;

/* Enough for the guard and the six faces of the machine's travel. */
enum { SP_MAX_HUB_LIMITS = 8 };

/* A point that was computed on a limit's line must pass as inside, whichever way it was rounded. */
#define SP_HUB_LIMIT_TOLERANCE_MM 1e-7

/* The convex region of the cut's plane that the hub must stay in. */
typedef struct {
    sp_half_plane planes[SP_MAX_HUB_LIMITS];
    int count;
} sp_hub_limits;

static inline bool sp_within_hub_limits(const sp_hub_limits *limits, sp_vec2 point) {
    for (int i = 0; i < limits->count; i++) {
        const sp_half_plane *plane = &limits->planes[i];
        if (!(sp_dot2(plane->normal, point) <= plane->limit + SP_HUB_LIMIT_TOLERANCE_MM))
            return false;
    }
    return true;
}

/* Of the points within the limits and within `reach` of every corner, finds the one farthest along the unit
 * `direction`. False when there is no such point, which does not depend on the direction. */
bool sp_farthest_hub(sp_polygon polygon, double reach, const sp_hub_limits *limits, sp_vec2 direction,
                     sp_vec2 *hub);

#endif
