#include "shadow.h"

#include <stdlib.h>

sp_view sp_view_of(sp_plane plane) {
    sp_vec3 n = plane.normal;
    double level = sqrt(n.x * n.x + n.y * n.y);
    sp_vec3 u = level > 1e-12 ? (sp_vec3){-n.y / level, n.x / level, 0} : (sp_vec3){1, 0, 0};
    return (sp_view){plane, u, sp_cross(n, u)};
}

bool sp_lamp_create(sp_lamp *lamp, int face_room) {
    size_t room = (size_t)sp_vertex_room(face_room) + 4;
    lamp->heights = malloc(room * sizeof *lamp->heights);
    lamp->listed = malloc(room * sizeof *lamp->listed);
    lamp->points = malloc(sp_shadow_room(face_room) * sizeof *lamp->points);
    return lamp->heights && lamp->listed && lamp->points;
}

void sp_lamp_free(sp_lamp *lamp) {
    free(lamp->heights);
    free(lamp->listed);
    free(lamp->points);
    *lamp = (sp_lamp){0};
}

sp_polygon sp_shadow(const sp_lamp *lamp, const sp_polytope *solid, const sp_view *view, double low,
                     double high, sp_vec2 *points) {
    const double *heights = lamp->heights;
    int above = sp_classify(&solid->vertices, view->plane, low, lamp->heights, lamp->listed), count = 0;
    for (int i = 0; i < above; i++) {
        int vertex = lamp->listed[i];
        double height = heights[vertex], ceiling = height > high && high > low ? high : low;
        sp_vec2 upper = sp_flatten(view, sp_point(&solid->vertices, vertex));
        points[count] = upper;
        count += height <= high;
        for (int slot = 0; slot < 3; slot++) {
            int other = sp_edge_vertex(solid->links[vertex].twin[slot]);
            if (heights[other] > ceiling)
                continue;
            sp_vec2 lower = sp_flatten(view, sp_point(&solid->vertices, other));
            double per_mm = 1 / (height - heights[other]);
            points[count] = sp_mix2(upper, lower, (height - low) * per_mm);
            count += heights[other] <= low;
            points[count] = sp_mix2(upper, lower, (height - ceiling) * per_mm);
            count += ceiling > low;
        }
    }
    return (sp_polygon){points, count};
}

sp_polygon sp_outline(const sp_lamp *lamp, const sp_polytope *solid, const sp_view *view, double low,
                      double high, sp_vec2 *corners) {
    return sp_polygon_hull(sp_shadow(lamp, solid, view, low, high, lamp->points), corners);
}
