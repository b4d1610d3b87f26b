/* Maximises a linear function over an intersection of equal discs and half-planes. The hub covers a corner
 * when it lies in the disc of radius `reach` round that corner, so this is a convex program in two unknowns.
 *
 * 1. Solve for the discs alone by basis exchange. At most two discs fix the optimum. The most violated disc
 *    replaces one of the two, until none is violated.
 * 2. Add the half-planes one at a time, as in Seidel, "Small-Dimensional Linear Programming and Convex Hulls
 *    Made Easy" (1991). If the optimum violates one, the new optimum lies on its line, where the problem has
 *    only one dimension. */
#include "hub.h"

#include <assert.h>

/* A few exchanges are usual. The cap stops a cycle that rounding could cause. */
enum { MAX_EXCHANGES = 32 };

/* A factor on squared distances, so that a point computed on a rim counts as inside the disc. It amounts to
 * less than a thousandth of a micron on a large blade. */
#define RIM_TOLERANCE (1 + 1e-9)

/* Lines that meet at a smaller sine than this count as parallel, since their crossing is only noise. */
#define PARALLEL_SINE 1e-12

static inline double squared_distance(sp_vec2 a, sp_vec2 b) {
    return sp_dot2(sp_sub2(a, b), sp_sub2(a, b));
}

/* The optimum over the discs round `a` and `b`, given that it lies on the rim of the first. False if the
 * discs do not meet. */
static inline bool solve_two_discs(sp_vec2 a, sp_vec2 b, double reach, sp_vec2 direction, sp_vec2 *best) {
    *best = sp_add_scaled2(a, direction, reach);
    if (squared_distance(*best, b) <= reach * reach * RIM_TOLERANCE)
        return true;

    /* The optimum is a crossing of the two rims. Its height over the midpoint is in units of |b − a|. */
    double squared_height = reach * reach / squared_distance(a, b) - 0.25;
    if (squared_height < 0)
        return false;
    sp_vec2 across = sp_right2(sp_sub2(b, a));
    double height = copysign(sqrt(squared_height), sp_dot2(across, direction));
    *best = sp_add_scaled2(sp_lerp2(a, b, 0.5), across, height);
    return true;
}

/* The index of the corner that is farthest beyond the hub's reach, or -1 if all are within it. */
static inline int most_violated_corner(sp_polygon polygon, double reach, sp_vec2 hub) {
    int worst = -1;
    double farthest = reach * reach * RIM_TOLERANCE;
    for (int i = 0; i < polygon.count; i++) {
        double squared = squared_distance(hub, polygon.corners[i]);
        if (squared > farthest) {
            worst = i;
            farthest = squared;
        }
    }
    return worst;
}

/* Step 1. */
static bool solve_discs(sp_polygon polygon, double reach, sp_vec2 direction, sp_vec2 *hub) {
    /* Taken alone, the disc of the rearmost corner restricts the hub most, so it starts the basis. */
    sp_vec2 first = polygon.corners[0];
    for (int i = 1; i < polygon.count; i++)
        if (sp_dot2(polygon.corners[i], direction) < sp_dot2(first, direction))
            first = polygon.corners[i];
    sp_vec2 second = first;
    *hub = sp_add_scaled2(first, direction, reach);

    /* Invariant: the hub is the optimum over the discs round `first` and `second`. */
    for (int exchange = 0; exchange < MAX_EXCHANGES; exchange++) {
        int worst = most_violated_corner(polygon, reach, *hub);
        if (worst < 0)
            return true;
        sp_vec2 entering = polygon.corners[worst];
        sp_vec2 with_first, with_second;
        if (!solve_two_discs(entering, first, reach, direction, &with_first) ||
            !solve_two_discs(entering, second, reach, direction, &with_second))
            return false;

        /* The lower of the two optima is the optimum of all three discs, unless they share no point. */
        sp_vec2 leaving;
        if (sp_dot2(with_first, direction) <= sp_dot2(with_second, direction)) {
            *hub = with_first;
            leaving = second;
        } else {
            *hub = with_second;
            leaving = first;
            first = second;
        }
        if (squared_distance(*hub, leaving) > reach * reach * RIM_TOLERANCE)
            return false;
        second = entering;
    }
    return false;
}

/* Step 2: the optimum on the line of half-plane `index`, within all the discs and the earlier half-planes. */
static bool solve_on_line(sp_polygon polygon, double reach, const sp_hub_limits *limits, int index,
                          sp_vec2 direction, sp_vec2 *hub) {
    sp_half_plane line = limits->planes[index];
    sp_vec2 origin = sp_scale2(line.normal, line.limit);
    sp_vec2 along = sp_right2(line.normal);
    sp_span feasible = {-INFINITY, INFINITY};

    /* Each disc allows one chord of the line. */
    for (int i = 0; i < polygon.count; i++) {
        double distance = sp_dot2(polygon.corners[i], line.normal) - line.limit;
        if (fabs(distance) > reach)
            return false;
        double middle = sp_dot2(polygon.corners[i], along);
        double half_chord = sqrt(reach * reach - distance * distance);
        feasible.low = sp_max(feasible.low, middle - half_chord);
        feasible.high = sp_min(feasible.high, middle + half_chord);
    }

    /* Each earlier half-plane allows a ray of it. A parallel one allows all or nothing. */
    for (int i = 0; i < index; i++) {
        double rate = sp_dot2(limits->planes[i].normal, along);
        double slack = limits->planes[i].limit - sp_dot2(limits->planes[i].normal, origin);
        if (rate > PARALLEL_SINE)
            feasible.high = sp_min(feasible.high, slack / rate);
        else if (rate < -PARALLEL_SINE)
            feasible.low = sp_max(feasible.low, slack / rate);
        else if (slack < 0)
            return false;
    }
    *hub = sp_add_scaled2(origin, along, sp_dot2(direction, along) > 0 ? feasible.high : feasible.low);
    return feasible.low <= feasible.high;
}

bool sp_farthest_hub(sp_polygon polygon, double reach, const sp_hub_limits *limits, sp_vec2 direction,
                     sp_vec2 *hub) {
    assert(polygon.count > 0);
    if (!solve_discs(polygon, reach, direction, hub))
        return false;
    for (int i = 0; i < limits->count; i++) {
        bool violated = sp_dot2(limits->planes[i].normal, *hub) > limits->planes[i].limit;
        if (violated && !solve_on_line(polygon, reach, limits, i, direction, hub))
            return false;
    }
    return true;
}
