/* The convex hull of a set of points. */
#ifndef SP_HULL_H
#define SP_HULL_H

#include "points.h"

typedef struct {
    int corners[3]; /* counter-clockwise from outside */
    int across[3];  /* the triangle beyond the edge that faces each corner */
    sp_vec3 normal; /* of the facet, so it is sound even where the triangle has no area */
} sp_hull_triangle;

typedef struct {
    sp_points vertices;
    sp_hull_triangle *triangles;
    int triangle_count;
    int *first_neighbor; /* vertex v is joined to neighbors[first_neighbor[v]] up to first_neighbor[v + 1] */
    int *neighbors;
    double volume;
    double slack; /* no point lies farther outside; 0 but for a hull that would have very many corners */
} sp_hull;

/* The hull of linear · (point − origin). An origin near the points keeps the precision of far-off scans.
 * Points that enclose no volume give SP_INVALID_MESH, with a detail that says what they do form. The hull is
 * zeroed after a failure, and freeing that is safe. */
sp_status sp_hull_create(sp_hull *hull, const sp_vec3 *points, size_t count, sp_vec3 origin,
                         const sp_mat3 *linear, sp_error *error);
void sp_hull_free(sp_hull *hull);

/* Rotates, then shifts. */
void sp_hull_move(sp_hull *hull, const sp_mat3 *rotation, sp_vec3 shift);

/* The vertex farthest along `direction`, found by walking uphill from `start`. Quick when `start` is near,
 * and short of sp_farthest only by rounding. */
int sp_hull_hill_climb(const sp_hull *hull, sp_vec3 direction, int start);

static inline sp_vec3 sp_hull_corner(const sp_hull *hull, int triangle, int corner) {
    return sp_point(&hull->vertices, hull->triangles[triangle].corners[corner]);
}

double sp_hull_triangle_area(const sp_hull *hull, int triangle);

#endif
