#include "steady.h"

sp_footing sp_footing_of(const sp_lamp *lamp, const sp_polytope *stone, double bed, sp_vec2 *corners) {
    /* Seen from below, so that only the few corners of the base are visited. V is -Y. */
    static const sp_view below = {{{0, 0, -1}, 0}, {1, 0, 0}, {0, -1, 0}};
    sp_polygon base = sp_outline(lamp, stone, &below, -bed, INFINITY, corners);
    if (base.count < 3 || !(stone->volume > 0))
        return (sp_footing){.lean = -INFINITY};
    sp_vec3 center = sp_polytope_centroid(stone);
    sp_vec2 foot = sp_flatten(&below, center), beyond = sp_sub2(foot, sp_polygon_nearest(base, foot));
    bool inside = true;
    for (int i = 0; i < base.count; i++)
        inside &=
            sp_cross2(sp_sub2(sp_corner_after(base, i), base.corners[i]), sp_sub2(foot, base.corners[i])) > 0;
    double lean = sp_length2(beyond) / sp_max(center.z - bed, 1e-9);
    return (sp_footing){true, inside ? lean : -lean, {beyond.x, -beyond.y}};
}
