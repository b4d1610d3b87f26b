#include "gap.h"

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

bool sp_keeps_gap(sp_support *support, const void *sets, double gap, sp_vec3 *apart) {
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
