#include "gjk.h"

#include "triangle.h"

enum { MAX_ROUNDS = 48 };

typedef struct {
    sp_vec3 corners[4];
    int count;
} simplex;

/* Shrinks the simplex to the part nearest the origin, which always touches its last corner. */
static sp_vec3 reduce(simplex *shape) {
    const simplex whole = *shape;
    int older = whole.count - 1;
    sp_vec3 nearest = whole.corners[older];
    double least = INFINITY;
    for (int i = 0; i < (older == 3 ? 3 : 1); i++) {
        sp_vec3 side[3] = {whole.corners[i], whole.corners[older ? (i + 1) % older : 0],
                           whole.corners[older]};
        unsigned needed = 7;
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
    double at_most = INFINITY, at_least = -INFINITY;
    for (int round = 0; round < MAX_ROUNDS; round++) {
        sp_vec3 corner = support(sets, sp_negate(direction));
        if (sp_dot(corner, direction) > at_least) {
            at_least = sp_dot(corner, direction);
            *apart = direction;
        }
        if (at_least >= gap)
            return true;
        shape.corners[shape.count++] = corner;
        sp_vec3 nearest = reduce(&shape);
        double distance = sp_length(nearest);
        /* A simplex that comes no nearer has the origin inside, or has met the limit of precision. */
        if (distance < gap || !(distance < at_most))
            return false;
        at_most = distance;
        direction = sp_unit(nearest);
    }
    return false;
}

static inline sp_vec2 lowest_along(sp_polygon points, sp_vec2 direction) {
    int lowest = 0;
    double least = INFINITY;
    for (int i = 0; i < points.count; i++) {
        double height = sp_dot2(points.corners[i], direction);
        lowest = height < least ? i : lowest;
        least = sp_min(least, height);
    }
    return points.corners[lowest];
}

bool sp_gjk_keeps_gap2(sp_polygon first, sp_polygon second, double gap, sp_vec2 *apart, int *rounds) {
    const sp_vec2 origin = {0, 0};
    sp_vec2 direction = *apart, a = origin, b = origin;
    double at_most = INFINITY, at_least = -INFINITY;
    for (int round = 0; round < MAX_ROUNDS; round++) {
        sp_vec2 corner = sp_sub2(lowest_along(first, direction), lowest_along(second, sp_negate2(direction)));
        ++*rounds;
        if (sp_dot2(corner, direction) > at_least) {
            at_least = sp_dot2(corner, direction);
            *apart = direction;
        }
        if (at_least >= gap)
            return true;
        sp_vec2 by_a = sp_nearest_on_segment2(origin, corner, round ? a : corner);
        sp_vec2 by_b = sp_nearest_on_segment2(origin, corner, round ? b : corner);
        bool keep_a = sp_dot2(by_a, by_a) <= sp_dot2(by_b, by_b);
        double distance = sp_length2(keep_a ? by_a : by_b);
        if (distance < gap || !(distance < at_most))
            return false;
        a = !round ? corner : keep_a ? a : b;
        b = corner;
        at_most = distance;
        direction = sp_scale2(keep_a ? by_a : by_b, 1 / distance);
    }
    return false;
}
