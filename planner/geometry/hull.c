/* Queries on a finished hull. hull_create.c builds one. */
#include "hull.h"

#include <assert.h>
#include <stdlib.h>

/* Neighbours whose heights differ by no more than this lie in one flat face, up to the rounding of a file's
 * coordinates. */
#define LEVEL_MM 1e-5

void sp_hull_free(sp_hull *hull) {
    free(hull->vertices.x);
    free(hull->triangles);
    free(hull->first_neighbor);
    free(hull->neighbors);
    *hull = (sp_hull){0};
}

void sp_hull_move(sp_hull *hull, const sp_mat3 *rotation, sp_vec3 shift) {
    for (int i = 0; i < hull->vertices.count; i++)
        sp_set_point(&hull->vertices, i, sp_add(sp_apply(rotation, sp_point(&hull->vertices, i)), shift));
    for (int i = 0; i < hull->triangle_count; i++)
        hull->triangles[i].normal = sp_apply(rotation, hull->triangles[i].normal);
}

/* On a convex polyhedron a vertex with no higher neighbour is the highest of all. Each step gains height, so
 * the walk ends. */
int sp_hull_hill_climb(const sp_hull *hull, sp_vec3 direction, int start) {
    assert(start >= 0 && start < hull->vertices.count);
    int vertex = start;
    double highest = sp_dot(sp_point(&hull->vertices, vertex), direction);
    for (;;) {
        int best = vertex;
        double lowest = highest;
        for (int i = hull->first_neighbor[vertex]; i < hull->first_neighbor[vertex + 1]; i++) {
            int neighbor = hull->neighbors[i];
            double height = sp_dot(sp_point(&hull->vertices, neighbor), direction);
            if (height > highest)
                best = neighbor;
            highest = sp_max(height, highest);
            lowest = sp_min(height, lowest);
        }
        /* A vertex in the middle of a flat face has no higher neighbour even at the bottom of the hull, so
         * there all vertices are scanned. */
        if (best == vertex)
            return highest - lowest > LEVEL_MM ? vertex : sp_farthest(&hull->vertices, direction);
        vertex = best;
    }
}

double sp_hull_triangle_area(const sp_hull *hull, int triangle) {
    sp_vec3 origin = sp_hull_corner(hull, triangle, 0);
    return sp_length(sp_cross(sp_sub(sp_hull_corner(hull, triangle, 1), origin),
                              sp_sub(sp_hull_corner(hull, triangle, 2), origin))) /
           2;
}
