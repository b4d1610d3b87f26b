/* Finds the distances of corners to a sphere of 100,000 triangles by the octree and by a full scan. Prints
 * the octree's time, its building included, and the scan's. */
#include "cpu.h"
#include "octree.h"
#include "random.h"
#include "triangle.h"
#include "wrap.h"

#include <stdio.h>

/* About as many corners as the rule meets on its way to 85 %. */
enum { VERTICES = 50002, CORNERS = 120 };

static double scan(const sp_hull *hull, sp_vec3 point) {
    double least = INFINITY;
    for (int i = 0; i < hull->triangle_count; i++) {
        sp_vec3 corners[3];
        unsigned needed = 0;
        for (int k = 0; k < 3; k++)
            corners[k] = sp_sub(sp_hull_corner(hull, i, k), point);
        least = sp_min(least, sp_length(sp_triangle_nearest(corners, &needed)));
    }
    return least;
}

int main(void) {
    static sp_vec3 points[VERTICES];
    sp_vec3 corners[CORNERS];
    sp_random random = {1};
    sp_hull hull = {0};
    sp_octree tree;
    for (int i = 0; i < VERTICES; i++)
        points[i] = sp_scale(sp_random_direction(&random), 200);
    for (int i = 0; i < CORNERS; i++)
        corners[i] = sp_scale(sp_random_direction(&random), sp_random_between(&random, 210, 346));
    if (sp_qhull(&hull, points, VERTICES, false, NULL) != SP_OK)
        return 1;
    double difference = 0;
    const double start = cpu_seconds();
    if (!sp_octree_create(&tree, &hull))
        return 1;
    for (int i = 0; i < CORNERS; i++)
        difference += sp_distance(corners[i], sp_octree_nearest(&tree, &hull, corners[i]));
    const double middle = cpu_seconds();
    for (int i = 0; i < CORNERS; i++)
        difference -= scan(&hull, corners[i]);
    printf("%g %g\n", middle - start, cpu_seconds() - middle);
    sp_octree_free(&tree);
    sp_hull_free(&hull);
    return fabs(difference) > 1e-6;
}
