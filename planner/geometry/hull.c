#include "hull.h"

#include "fail.h"
#include "wrap.h"

#include <limits.h>
#include <stdlib.h>

enum { FEW_POINTS = 2048 };

/* Thinner than this share of its length, a shape counts as flat. Single-precision files round to 6e-8. */
#define FLATNESS 1e-6

/* Names what the points form if they span fewer than three dimensions, else NULL and four that do. */
static const char *degenerate_form(const sp_vec3 *points, size_t count, sp_vec3 spanning[4]) {
    static const char *const forms[] = {"a single point", "a straight line", "a flat sheet"};
    sp_vec3 axes[3];
    double length = 0;
    spanning[0] = points[0];
    for (int found = 0; found < 3; found++) {
        sp_vec3 farthest = {0};
        for (size_t i = 0; i < count; i++) {
            sp_vec3 rest = sp_sub(points[i], points[0]);
            for (int axis = 0; axis < found; axis++)
                rest = sp_add_scaled(rest, axes[axis], -sp_dot(rest, axes[axis]));
            if (sp_dot(rest, rest) > sp_dot(farthest, farthest)) {
                farthest = rest;
                spanning[found + 1] = points[i];
            }
        }
        length = sp_max(length, sp_length(farthest));
        if (sp_length(farthest) <= FLATNESS * length)
            return forms[found];
        axes[found] = sp_unit(farthest);
    }
    return NULL;
}

static sp_status wrap(sp_hull *hull, sp_vec3 *points, size_t count, sp_error *error) {
    sp_vec3 spanning[4];
    const char *form = degenerate_form(points, count, spanning);
    if (form)
        return sp_fail(error, SP_INVALID_MESH, "", "the mesh is %s, which encloses no volume", form);
    return count <= FEW_POINTS ? sp_qhull(hull, points, count, false, error)
                               : sp_qhull_by_rounds(hull, points, count, spanning, error);
}

sp_status sp_hull_create(sp_hull *hull, const sp_vec3 *points, size_t count, sp_vec3 origin,
                         const sp_mat3 *linear, sp_error *error) {
    *hull = (sp_hull){0};
    if (count == 0 || count > INT_MAX / 8)
        return sp_fail(error, SP_INVALID_MESH, "", "the mesh has %s vertices", count ? "too many" : "no");
    sp_vec3 *moved = malloc(count * sizeof *moved);
    if (!moved)
        return sp_fail_memory(error);
    for (size_t i = 0; i < count; i++)
        moved[i] = sp_apply(linear, sp_sub(points[i], origin));
    sp_status status = wrap(hull, moved, count, error);
    free(moved);
    if (status != SP_OK)
        sp_hull_free(hull);
    return status;
}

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

int sp_hull_hill_climb(const sp_hull *hull, sp_vec3 direction, int start) {
    double reach = sp_dot(sp_point(&hull->vertices, start), direction);
    for (int best = start;; start = best) {
        double lowest = reach;
        for (int i = hull->first_neighbor[start]; i < hull->first_neighbor[start + 1]; i++) {
            double height = sp_dot(sp_point(&hull->vertices, hull->neighbors[i]), direction);
            best = height > reach ? hull->neighbors[i] : best;
            reach = sp_max(height, reach);
            lowest = sp_min(height, lowest);
        }
        /* In the middle of a flat face there is no telling the top from the bottom. */
        if (best == start)
            return reach - lowest > 1e-5 ? best : sp_farthest(&hull->vertices, direction);
    }
}

double sp_hull_triangle_area(const sp_hull *hull, int triangle) {
    sp_vec3 origin = sp_hull_corner(hull, triangle, 0);
    return sp_length(sp_cross(sp_sub(sp_hull_corner(hull, triangle, 1), origin),
                              sp_sub(sp_hull_corner(hull, triangle, 2), origin))) /
           2;
}
