/* Tests each edge against each other edge and corner. An outline has at most a few hundred. */
#include "crossing.h"

#include "vec.h"

/* A corner that is nearer than this to another edge touches it. */
#define TOUCHING_MM 1e-9

/* How far a point lies to the left of the line from a to b, times that line's length. */
static double side_of(sp_vec2 a, sp_vec2 b, sp_vec2 point) {
    return sp_cross2(sp_sub2(b, a), sp_sub2(point, a));
}

bool sp_find_crossing(const sp_vec2 *corners, size_t count, sp_vec2 *place) {
    for (size_t edge = 0; edge < count; edge++)
        for (size_t other = 0; other < count; other++) {
            if (other == edge || other == (edge + 1) % count)
                continue;
            const sp_vec2 a = corners[edge];
            const sp_vec2 b = corners[(edge + 1) % count];
            const sp_vec2 c = corners[other];
            const sp_vec2 d = corners[(other + 1) % count];
            const double c_side = side_of(a, b, c);
            const double d_side = side_of(a, b, d);
            if (c_side * d_side < 0 && side_of(c, d, a) * side_of(c, d, b) < 0) {
                *place = sp_lerp2(c, d, c_side / (c_side - d_side));
                return true;
            }
            if (sp_distance2(c, sp_nearest_on_segment2(c, a, b)) < TOUCHING_MM) {
                *place = c;
                return true;
            }
        }
    return false;
}
