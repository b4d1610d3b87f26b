/* Builds the convex hull of a target's vertices.
 *
 *   1. Move the points into the hull's frame.
 *   2. Find four that span a tetrahedron, and refuse a set that has none.
 *   3. Hand a small set to qhull whole (wrap.c), and a large one in rounds (refine.c). */
#include "fail.h"
#include "hull.h"
#include "refine.h"
#include "wrap.h"

#include <limits.h>
#include <stdlib.h>

/* Up to this many points qhull is quick even when it merges coplanar facets. */
enum { FEW_POINTS = 2048 };

/* Thinner than this share of its length, a shape counts as flat. Single-precision files round to 6e-8. */
#define FLATNESS 1e-6

/* Names what the points form if they span fewer than three dimensions. Otherwise returns NULL, and `spanning`
 * holds four points that enclose a volume. */
static const char *degenerate_form(const sp_vec3 *points, size_t count, sp_vec3 spanning[4]) {
    static const char *const forms[] = {"a single point", "a straight line", "a flat sheet"};
    sp_vec3 axes[3];
    double length = 0;
    spanning[0] = points[0];
    for (int found = 0; found < 3; found++) {
        /* Gram-Schmidt: take the point farthest from the point, line or plane of those found so far. */
        sp_vec3 farthest = {0};
        for (size_t i = 0; i < count; i++) {
            sp_vec3 offset = sp_sub(points[i], points[0]);
            for (int axis = 0; axis < found; axis++)
                offset = sp_add_scaled(offset, axes[axis], -sp_dot(offset, axes[axis]));
            if (sp_dot(offset, offset) > sp_dot(farthest, farthest)) {
                farthest = offset;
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

static sp_status build(sp_hull *hull, sp_vec3 *points, size_t count, sp_error *error) {
    sp_vec3 spanning[4];
    const char *form = degenerate_form(points, count, spanning);
    if (form)
        return sp_fail(error, SP_INVALID_MESH, "", "the mesh is %s, which encloses no volume", form);
    if (count <= FEW_POINTS)
        return sp_qhull(hull, points, count, false, error);
    return sp_qhull_by_rounds(hull, points, count, spanning, error);
}

sp_status sp_hull_create(sp_hull *hull, const sp_vec3 *points, size_t count, sp_vec3 origin,
                         const sp_mat3 *linear, sp_error *error) {
    *hull = (sp_hull){0};
    /* A hull has about six directed edges for each vertex, and ints index them. */
    if (count == 0 || count > INT_MAX / 8)
        return sp_fail(error, SP_INVALID_MESH, "", "the mesh has %s vertices", count ? "too many" : "no");
    sp_vec3 *moved = malloc(count * sizeof *moved);
    if (!moved)
        return sp_fail_memory(error);
    for (size_t i = 0; i < count; i++)
        moved[i] = sp_apply(linear, sp_sub(points[i], origin));
    sp_status status = build(hull, moved, count, error);
    free(moved);
    if (status != SP_OK)
        sp_hull_free(hull);
    return status;
}
