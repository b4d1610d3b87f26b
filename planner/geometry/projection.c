#include "projection.h"

#include <stdlib.h>

sp_plane_frame sp_plane_frame_of(sp_plane plane) {
    sp_vec3 n = plane.normal;
    double level = sqrt(n.x * n.x + n.y * n.y);
    sp_vec3 u = level > 1e-12 ? (sp_vec3){-n.y / level, n.x / level, 0} : (sp_vec3){1, 0, 0};
    return (sp_plane_frame){plane, u, sp_cross(n, u)};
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
                            projection_buffer->listed),
        count = 0;
    for (int i = 0; i < above; i++) {
        int vertex = projection_buffer->listed[i];
        double height = heights[vertex], ceiling = height > high && high > low ? high : low;
        sp_vec2 upper = sp_to_plane(view, sp_point(&solid->vertices, vertex));
        points[count] = upper;
        count += height <= high;
        for (int slot = 0; slot < 3; slot++) {
            int other = sp_edge_vertex(solid->links[vertex].twin[slot]);
            if (heights[other] > ceiling)
                continue;
            sp_vec2 lower = sp_to_plane(view, sp_point(&solid->vertices, other));
            double per_mm = 1 / (height - heights[other]);
            points[count] = sp_lerp2(upper, lower, (height - low) * per_mm);
            count += heights[other] <= low;
            points[count] = sp_lerp2(upper, lower, (height - ceiling) * per_mm);
            count += ceiling > low;
        }
    }
    return (sp_polygon){points, count};
}

sp_polygon sp_slab_outline(const sp_projection_buffer *projection_buffer, const sp_polytope *solid,
                           const sp_plane_frame *view, double low, double high, sp_vec2 *corners) {
    return sp_polygon_hull(
        sp_project_slab(projection_buffer, solid, view, low, high, projection_buffer->points), corners);
}
