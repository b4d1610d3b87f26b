#include "crossing.h"

#include "vec.h"

bool sp_find_crossing(const sp_vec2 *corners, size_t count, sp_vec2 *place) {
    for (size_t edge = 0; edge < count; edge++)
        for (size_t other = 0; other < count; other++) {
            const sp_vec2 a = corners[edge], b = corners[(edge + 1) % count], c = corners[other],
                          d = corners[(other + 1) % count];
            const double near = sp_cross2(sp_sub2(b, a), sp_sub2(c, a)),
                         far = sp_cross2(sp_sub2(b, a), sp_sub2(d, a));
            const bool crosses =
                near * far < 0 &&
                sp_cross2(sp_sub2(d, c), sp_sub2(a, c)) * sp_cross2(sp_sub2(d, c), sp_sub2(b, c)) < 0;
            const bool is_own = other == edge || other == (edge + 1) % count;
            *place = crosses ? sp_lerp2(c, d, near / (near - far)) : c;
            if (!is_own && (crosses || sp_distance2(c, sp_nearest_on_segment2(c, a, b)) < 1e-9))
                return true;
        }
    return false;
}
