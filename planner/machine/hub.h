/* Where the blade's centre can be so that one disc covers a whole polygon. */
#ifndef SP_HUB_H
#define SP_HUB_H

#include "polygon.h"

/* The hub stays where normal · p is at most `limit`. The normal has length 1. */
typedef struct {
    sp_vec2 normal;
    double limit;
} sp_fence;

enum { SP_MAX_FENCES = 8 };

typedef struct {
    sp_fence all[SP_MAX_FENCES];
    int count;
} sp_fences;

static inline bool sp_within_fences(const sp_fences *fences, sp_vec2 point) {
    bool within = true;
    for (int i = 0; i < fences->count; i++)
        within &= sp_dot2(fences->all[i].normal, point) <= fences->all[i].limit + 1e-7;
    return within;
}

/* Of the points within the fences and within `reach` of every corner, the one farthest along the unit
 * `direction`. False when there is no such point, which does not depend on the direction. */
bool sp_farthest_hub(sp_polygon cover, double reach, const sp_fences *fences, sp_vec2 direction,
                     sp_vec2 *hub);

#endif
