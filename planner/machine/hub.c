/* A convex program in two unknowns: discs enter a basis of two, worst first, and fences one at a time as in
 * Seidel's linear programming. */
#include "hub.h"

enum { MAX_EXCHANGES = 32 };

/* Relative, on squared distances: a ten-thousandth of a micron on a large blade. */
#define SLACK (1 + 1e-9)

static inline double square_distance(sp_vec2 a, sp_vec2 b) {
    return sp_dot2(sp_sub2(a, b), sp_sub2(a, b));
}

/* The best point of two discs, given that it lies on the rim of the first. */
static inline bool best_of_two(sp_vec2 a, sp_vec2 b, double reach, sp_vec2 direction, sp_vec2 *best) {
    *best = sp_add_scaled2(a, direction, reach);
    if (square_distance(*best, b) <= reach * reach * SLACK)
        return true;
    double rise = reach * reach / square_distance(a, b) - 0.25;
    if (rise < 0)
        return false;
    sp_vec2 across = sp_right2(sp_sub2(b, a));
    *best = sp_add_scaled2(sp_lerp2(a, b, 0.5), across, copysign(sqrt(rise), sp_dot2(across, direction)));
    return true;
}

static bool best_of_discs(sp_polygon cover, double reach, sp_vec2 direction, sp_vec2 *hub) {
    sp_vec2 first = cover.corners[0];
    for (int i = 1; i < cover.count; i++)
        first = sp_dot2(cover.corners[i], direction) < sp_dot2(first, direction) ? cover.corners[i] : first;
    sp_vec2 second = first;
    *hub = sp_add_scaled2(first, direction, reach);
    for (int exchange = 0; exchange < MAX_EXCHANGES; exchange++) {
        int worst = -1;
        double farthest = reach * reach * SLACK;
        for (int i = 0; i < cover.count; i++) {
            double square = square_distance(*hub, cover.corners[i]);
            worst = square > farthest ? i : worst;
            farthest = sp_max(square, farthest);
        }
        if (worst < 0)
            return true;
        sp_vec2 entering = cover.corners[worst], with_first, with_second;
        if (!best_of_two(entering, first, reach, direction, &with_first) ||
            !best_of_two(entering, second, reach, direction, &with_second))
            return false;
        bool keep_first = sp_dot2(with_first, direction) <= sp_dot2(with_second, direction);
        *hub = keep_first ? with_first : with_second;
        /* The lower of the two is the best of all three discs, unless they share no point. */
        if (square_distance(*hub, keep_first ? second : first) > reach * reach * SLACK)
            return false;
        first = keep_first ? first : second;
        second = entering;
    }
    return false;
}

static bool best_on_fence(sp_polygon cover, double reach, const sp_fences *fences, int index,
                          sp_vec2 direction, sp_vec2 *hub) {
    sp_fence fence = fences->all[index];
    sp_vec2 origin = sp_scale2(fence.normal, fence.limit), along = sp_right2(fence.normal);
    sp_span room = {-INFINITY, INFINITY};
    for (int i = 0; i < cover.count; i++) {
        double off = sp_dot2(cover.corners[i], fence.normal) - fence.limit;
        if (fabs(off) > reach)
            return false;
        double at = sp_dot2(cover.corners[i], along), half = sqrt(reach * reach - off * off);
        room = (sp_span){sp_max(room.low, at - half), sp_min(room.high, at + half)};
    }
    for (int i = 0; i < index; i++) {
        double rate = sp_dot2(fences->all[i].normal, along);
        double slack = fences->all[i].limit - sp_dot2(fences->all[i].normal, origin);
        if (rate > 1e-12)
            room.high = sp_min(room.high, slack / rate);
        else if (rate < -1e-12)
            room.low = sp_max(room.low, slack / rate);
        else if (slack < 0)
            return false;
    }
    *hub = sp_add_scaled2(origin, along, sp_dot2(direction, along) > 0 ? room.high : room.low);
    return room.low <= room.high;
}

bool sp_farthest_hub(sp_polygon cover, double reach, const sp_fences *fences, sp_vec2 direction,
                     sp_vec2 *hub) {
    if (!best_of_discs(cover, reach, direction, hub))
        return false;
    for (int i = 0; i < fences->count; i++)
        if (sp_dot2(fences->all[i].normal, *hub) > fences->all[i].limit &&
            !best_on_fence(cover, reach, fences, i, direction, hub))
            return false;
    return true;
}
