#include "stability.h"

sp_stability sp_stability_of(const sp_projection_buffer *projection_buffer, const sp_polytope *stone,
                             double bed, sp_vec2 *corners) {
    /* Seen from below, so that only the few corners of the base are visited. V is -Y. */
    static const sp_plane_frame below = {{{0, 0, -1}, 0}, {1, 0, 0}, {0, -1, 0}};
    sp_polygon base = sp_slab_outline(projection_buffer, stone, &below, -bed, INFINITY, corners);
    if (base.count < 3 || !(stone->volume > 0))
        return (sp_stability){.lean = -INFINITY};
    sp_vec3 center = sp_polytope_centroid(stone);
    sp_vec2 foot = sp_to_plane(&below, center), beyond = sp_sub2(foot, sp_polygon_nearest(base, foot));
    bool inside = true;
    for (int i = 0; i < base.count; i++)
        inside &=
            sp_cross2(sp_sub2(sp_corner_after(base, i), base.corners[i]), sp_sub2(foot, base.corners[i])) > 0;
    double lean = sp_length2(beyond) / sp_max(center.z - bed, 1e-9);
    return (sp_stability){true, inside ? lean : -lean, {beyond.x, -beyond.y}};
}
