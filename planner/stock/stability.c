/* A rigid body stands while its centre of mass is over its support polygon.
 *
 * 1. Find the support polygon: the outline of the stone below the bed's height.
 * 2. Project the centre of mass onto it, and measure the distance to the nearest edge.
 * 3. That distance over the centre's height is the tangent of the tilt at which the stone tips. */
#include "stability.h"

#include <stdlib.h>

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

/* The stone is seen from below, so that only the few corners of a convex one's base are visited. */
static const sp_plane_frame from_below = {.plane = {{0, 0, -1}, 0}, .u = {1, 0, 0}, .v = {0, -1, 0}};

/* `base` is as seen from below. */
static sp_stability stability_on(sp_polygon base, sp_mass mass, double bed) {
    if (base.count < 3 || !(mass.volume > 0))
        return (sp_stability){.touches = false, .lean = -INFINITY};

    /* Step 2. */
    sp_vec3 center = sp_scale(mass.moment, 1 / mass.volume);
    sp_vec2 projected = sp_to_plane(&from_below, center);
    sp_vec2 from_edge = sp_sub2(projected, sp_polygon_nearest(base, projected));

    /* Step 3. The view's V axis is -Y, so the result's Y is flipped back. */
    double margin = sp_length2(from_edge) / sp_max(center.z - bed, MIN_CENTER_HEIGHT_MM);
    return (sp_stability){.touches = true,
                          .lean = is_strictly_inside(base, projected) ? margin : -margin,
                          .beyond = {from_edge.x, -from_edge.y}};
}

sp_stability sp_stability_of(const sp_projection_buffer *projection_buffer, const sp_polytope *stone,
                             double bed, sp_vec2 *corners) {
    /* Step 1. */
    sp_polygon base = sp_slab_outline(projection_buffer, stone, &from_below, -bed, INFINITY, corners);
    return stability_on(base, (sp_mass){.volume = stone->volume, .moment = stone->moment}, bed);
}

static bool touches_bed(const sp_tri_dexel *model, int column, int row, double bed) {
    return sp_dexel_within(model, 2, sp_ray_index(&model->lattice, 2, column, row),
                           (sp_span){-INFINITY, bed});
}

bool sp_sampled_stability(const sp_tri_dexel *model, sp_mass mass, double bed, sp_stability *stability) {
    const sp_lattice *lattice = &model->lattice;
    const size_t most_corners = 4 * (size_t)lattice->counts[1];
    sp_polygon points = {.corners = calloc(2 * most_corners + 1, sizeof *points.corners)};
    if (!points.corners)
        return false;
    /* Step 1. Each row of rays adds the rectangle from its first ray that touches the bed to its last. */
    for (int row = 0; row < lattice->counts[1]; row++) {
        int first = 0;
        int last = lattice->counts[0] - 1;
        while (first <= last && !touches_bed(model, first, row, bed))
            first++;
        while (first < last && !touches_bed(model, last, row, bed))
            last--;
        for (int corner = 0; first <= last && corner < 4; corner++) {
            const sp_vec3 point = {sp_node_position(lattice, 0, corner & 1 ? last + 0.5 : first - 0.5),
                                   sp_node_position(lattice, 1, corner & 2 ? row + 0.5 : row - 0.5), 0};
            points.corners[points.count++] = sp_to_plane(&from_below, point);
        }
    }
    *stability = stability_on(sp_polygon_hull(points, points.corners + most_corners), mass, bed);
    free(points.corners);
    return true;
}
