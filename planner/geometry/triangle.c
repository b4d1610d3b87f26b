/* The point of a triangle nearest to the origin.
 *
 *   1. For each edge that has the origin on its outer side, find the edge's nearest point, and keep the best.
 *   2. If there is no such edge, the origin lies over the face: project it onto the plane. */
#include "triangle.h"

sp_vec3 sp_triangle_nearest(const sp_vec3 corners[3], unsigned *needed) {
    sp_vec3 normal = sp_cross(sp_sub(corners[1], corners[0]), sp_sub(corners[2], corners[0]));
    sp_vec3 nearest = corners[0];
    double least = INFINITY;
    for (unsigned from = 0; from < 3; from++) {
        unsigned to = (from + 1) % 3;
        sp_vec3 edge = sp_sub(corners[to], corners[from]);
        /* Only an edge with the origin on its outer side can hold the nearest point. A degenerate triangle
         * has no normal, so all its edges are tried. */
        if (sp_dot(sp_cross(corners[from], edge), normal) > 0)
            continue;
        double share = sp_clamp(-sp_dot(corners[from], edge) / (sp_dot(edge, edge) + SP_TINY_DIVISOR), 0, 1);
        sp_vec3 point = sp_add_scaled(corners[from], edge, share);
        if (sp_dot(point, point) < least) {
            least = sp_dot(point, point);
            nearest = point;
            *needed = (share < 1 ? 1U << from : 0) | (share > 0 ? 1U << to : 0);
        }
    }
    if (least < INFINITY)
        return nearest;
    *needed = SP_ALL_CORNERS;
    return sp_scale(normal, sp_dot(normal, corners[0]) / sp_dot(normal, normal));
}
