/* The GJK distance algorithm (Gilbert, Johnson and Keerthi, "A fast procedure for computing the distance
 * between complex objects in three-dimensional space"), stopped as soon as the distance is known to be above
 * or below a gap. The distance between two sets is that of their Minkowski difference from the origin.
 *
 *   1. Take the support point of the difference against the current direction. Its height along the direction
 *      is a lower bound on the distance: if that reaches the gap, the answer is yes.
 *   2. Add the point to a simplex, and reduce the simplex to its feature nearest the origin. That feature's
 *      distance is an upper bound: if it is below the gap, the answer is no.
 *   3. Take the direction to the nearest point, and repeat. */
#include "gjk.h"

#include "triangle.h"

#include <assert.h>

/* Curved sets converge without ever ending. A distance still undecided by then counts as too near. */
enum { MAX_ROUNDS = 48 };

typedef struct {
    sp_vec3 corners[4];
    int count;
} simplex;

/* Shrinks the simplex to its feature nearest the origin, and returns the nearest point. That feature always
 * includes the newest corner, so only the faces at that corner are tried. */
static sp_vec3 reduce(simplex *shape) {
    const simplex whole = *shape;
    assert(whole.count >= 1 && whole.count <= 4);
    int older = whole.count - 1;
    sp_vec3 nearest = whole.corners[older];
    double least = INFINITY;
    /* A point or a segment is passed as a triangle with a repeated corner. */
    int faces = older == 3 ? 3 : 1;
    for (int i = 0; i < faces; i++) {
        sp_vec3 side[3] = {whole.corners[i], whole.corners[older ? (i + 1) % older : 0],
                           whole.corners[older]};
        unsigned needed = SP_ALL_CORNERS;
        sp_vec3 point = sp_triangle_nearest(side, &needed);
        if (sp_dot(point, point) >= least)
            continue;
        least = sp_dot(point, point);
        nearest = point;
        shape->count = 0;
        for (int corner = 0; corner < 3; corner++)
            if (needed & (1U << corner))
                shape->corners[shape->count++] = side[corner];
    }
    return nearest;
}

bool sp_gjk_keeps_gap(sp_support_function *support, const void *sets, double gap, sp_vec3 *apart) {
    simplex shape = {0};
    sp_vec3 direction = sp_unit(*apart);
    double upper_bound = INFINITY;
    double lower_bound = -INFINITY;
    for (int round = 0; round < MAX_ROUNDS; round++) {
        /* Step 1: raise the lower bound. */
        sp_vec3 corner = support(sets, sp_negate(direction));
        if (sp_dot(corner, direction) > lower_bound) {
            lower_bound = sp_dot(corner, direction);
            *apart = direction;
        }
        if (lower_bound >= gap)
            return true;
        /* Step 2: lower the upper bound. */
        assert(shape.count < 4);
        shape.corners[shape.count++] = corner;
        sp_vec3 nearest = reduce(&shape);
        double distance = sp_length(nearest);
        /* A simplex that comes no nearer has the origin inside, or has met the limit of precision. */
        if (distance < gap || !(distance < upper_bound))
            return false;
        upper_bound = distance;
        direction = sp_unit(nearest);
    }
    return false;
}

static inline sp_vec2 lowest_along(sp_polygon points, sp_vec2 direction) {
    int lowest = 0;
    double least = INFINITY;
    for (int i = 0; i < points.count; i++) {
        double height = sp_dot2(points.corners[i], direction);
        if (height < least)
            lowest = i;
        least = sp_min(least, height);
    }
    return points.corners[lowest];
}

bool sp_gjk_keeps_gap2(sp_polygon first, sp_polygon second, double gap, sp_vec2 *apart, int *rounds) {
    assert(first.count > 0 && second.count > 0);
    const sp_vec2 origin = {0, 0};
    sp_vec2 direction = *apart;
    sp_vec2 a = origin, b = origin; /* the simplex is the segment between them */
    double upper_bound = INFINITY;
    double lower_bound = -INFINITY;
    for (int round = 0; round < MAX_ROUNDS; round++) {
        /* Step 1: raise the lower bound. */
        sp_vec2 corner = sp_sub2(lowest_along(first, direction), lowest_along(second, sp_negate2(direction)));
        ++*rounds;
        if (sp_dot2(corner, direction) > lower_bound) {
            lower_bound = sp_dot2(corner, direction);
            *apart = direction;
        }
        if (lower_bound >= gap)
            return true;
        /* Step 2: the new corner replaces one end of the segment, whichever leaves it nearer the origin. */
        if (round == 0) {
            a = corner;
            b = corner;
        }
        sp_vec2 by_a = sp_nearest_on_segment2(origin, corner, a);
        sp_vec2 by_b = sp_nearest_on_segment2(origin, corner, b);
        bool keep_a = sp_dot2(by_a, by_a) <= sp_dot2(by_b, by_b);
        sp_vec2 nearest = keep_a ? by_a : by_b;
        double distance = sp_length2(nearest);
        if (distance < gap || !(distance < upper_bound))
            return false;
        if (!keep_a)
            a = b;
        b = corner;
        upper_bound = distance;
        direction = sp_scale2(nearest, 1 / distance);
    }
    return false;
}
