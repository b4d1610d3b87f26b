/* A rigid body stands while its centre of mass is over its support polygon.
 *
 * 1. Find the support polygon: the outline of the stone below the bed's height.
 * 2. Project the centre of mass onto it, and measure the distance to the nearest edge.
 * 3. That distance over the centre's height is the tangent of the tilt at which the stone tips. */
#include "stability.h"

/* Keeps the division finite for a stone whose centre of mass is no higher than its bed. */
#define MIN_CENTER_HEIGHT_MM 1e-9

static bool is_strictly_inside(sp_polygon polygon, sp_vec2 point) {
    for (int i = 0; i < polygon.count; i++) {
        sp_vec2 edge = sp_sub2(sp_corner_after(polygon, i), polygon.corners[i]);
        if (!(sp_cross2(edge, sp_sub2(point, polygon.corners[i])) > 0))
            return false;
    }
    return true;
}

sp_stability sp_stability_of(const sp_projection_buffer *projection_buffer, const sp_polytope *stone,
                             double bed, sp_vec2 *corners) {
    /* Step 1. The stone is seen from below, so that only the few corners of its base are visited. */
    static const sp_plane_frame from_below = {.plane = {{0, 0, -1}, 0}, .u = {1, 0, 0}, .v = {0, -1, 0}};
    sp_polygon base = sp_slab_outline(projection_buffer, stone, &from_below, -bed, INFINITY, corners);
    if (base.count < 3 || !(stone->volume > 0))
        return (sp_stability){.touches = false, .lean = -INFINITY};

    /* Step 2. */
    sp_vec3 center = sp_polytope_centroid(stone);
    sp_vec2 projected = sp_to_plane(&from_below, center);
    sp_vec2 from_edge = sp_sub2(projected, sp_polygon_nearest(base, projected));

    /* Step 3. The view's V axis is -Y, so the result's Y is flipped back. */
    double margin = sp_length2(from_edge) / sp_max(center.z - bed, MIN_CENTER_HEIGHT_MM);
    return (sp_stability){.touches = true,
                          .lean = is_strictly_inside(base, projected) ? margin : -margin,
                          .beyond = {from_edge.x, -from_edge.y}};
}
