/* The orthographic projection of a slab of a convex polytope. The slab is convex too, so its outline is the
 * hull of its projected vertices.
 *
 *   1. List the polytope's vertices above the slab's lower plane.
 *   2. Project those that lie within the slab.
 *   3. Project the points where their edges cross the lower and the upper plane. */
#include "projection.h"

#include <stdlib.h>

/* A plane that is tilted by less than this is level: its uphill direction would be rounding noise. */
#define LEVEL_RADIANS 1e-12

sp_plane_frame sp_plane_frame_of(sp_plane plane) {
    sp_vec3 n = plane.normal;
    double level = sqrt(n.x * n.x + n.y * n.y);
    sp_vec3 u = level > LEVEL_RADIANS ? (sp_vec3){-n.y / level, n.x / level, 0} : (sp_vec3){1, 0, 0};
    return (sp_plane_frame){.plane = plane, .u = u, .v = sp_cross(n, u)};
}

bool sp_projection_buffer_create(sp_projection_buffer *projection_buffer, int face_capacity) {
    size_t room = (size_t)sp_vertex_capacity(face_capacity) + 4;
    projection_buffer->heights = malloc(room * sizeof *projection_buffer->heights);
    projection_buffer->listed = malloc(room * sizeof *projection_buffer->listed);
    projection_buffer->points =
        malloc(sp_projection_capacity(face_capacity) * sizeof *projection_buffer->points);
    return projection_buffer->heights && projection_buffer->listed && projection_buffer->points;
}

void sp_projection_buffer_free(sp_projection_buffer *projection_buffer) {
    free(projection_buffer->heights);
    free(projection_buffer->listed);
    free(projection_buffer->points);
    *projection_buffer = (sp_projection_buffer){0};
}

sp_polygon sp_project_slab(const sp_projection_buffer *projection_buffer, const sp_polytope *solid,
                           const sp_plane_frame *view, double low, double high, sp_vec2 *points) {
    const double *heights = projection_buffer->heights;
    int above = sp_classify(&solid->vertices, view->plane, low, projection_buffer->heights,
                            projection_buffer->listed);
    int count = 0;
    /* Each listed vertex adds itself (step 2) and its edges' crossings (step 3). */
    for (int i = 0; i < above; i++) {
        int vertex = projection_buffer->listed[i];
        double height = heights[vertex];
        /* The first plane that an edge going down from this vertex can cross. */
        double ceiling = height > high && high > low ? high : low;
        sp_vec2 upper = sp_to_plane(view, sp_point(&solid->vertices, vertex));
        points[count] = upper;
        count = sp_keep_if(count, height <= high);
        for (int slot = 0; slot < 3; slot++) {
            int other = sp_edge_vertex(solid->links[vertex].twin[slot]);
            if (heights[other] > ceiling)
                continue;
            sp_vec2 lower = sp_to_plane(view, sp_point(&solid->vertices, other));
            double per_mm = 1 / (height - heights[other]);
            points[count] = sp_lerp2(upper, lower, (height - low) * per_mm);
            count = sp_keep_if(count, heights[other] <= low);
            points[count] = sp_lerp2(upper, lower, (height - ceiling) * per_mm);
            count = sp_keep_if(count, ceiling > low);
        }
    }
    return (sp_polygon){.corners = points, .count = count};
}

sp_polygon sp_slab_outline(const sp_projection_buffer *projection_buffer, const sp_polytope *solid,
                           const sp_plane_frame *view, double low, double high, sp_vec2 *corners) {
    return sp_polygon_hull(
        sp_project_slab(projection_buffer, solid, view, low, high, projection_buffer->points), corners);
}
