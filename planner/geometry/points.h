/* Points stored by coordinate, and the two scans that the planner spends most on. Each scan has a portable
 * and an AVX2 form, chosen at run time, which give the same bits. */
#ifndef SP_POINTS_H
#define SP_POINTS_H

#include "vec.h"

typedef struct {
    double *x, *y, *z;
    int count;
} sp_points;

static inline sp_vec3 sp_point(const sp_points *points, int index) {
    return (sp_vec3){points->x[index], points->y[index], points->z[index]};
}

static inline void sp_set_point(sp_points *points, int index, sp_vec3 p) {
    points->x[index] = p.x;
    points->y[index] = p.y;
    points->z[index] = p.z;
}

/* Filters a list without a branch, for hot loops whose condition is unpredictable. The caller stores each
 * candidate at index `count`, and this returns the count that keeps it, or lets the next one overwrite it. */
static inline int sp_keep_if(int count, bool keep) {
    return count + keep;
}

/* Writes each point's height over the plane, and lists in order those higher than `above`. Returns how many
 * were listed. `listed` has room for count + 4. */
int sp_classify(const sp_points *points, sp_plane plane, double above, double *heights, int *listed);

/* The first of the points that lie farthest along `direction`. There is at least one point. */
int sp_farthest(const sp_points *points, sp_vec3 direction);

int sp_classify_portable(const sp_points *points, sp_plane plane, double above, double *heights, int *listed);
int sp_farthest_portable(const sp_points *points, sp_vec3 direction);

sp_box sp_points_bounds(const sp_points *points);

static inline double sp_points_support(const sp_points *points, sp_vec3 direction) {
    return sp_dot(sp_point(points, sp_farthest(points, direction)), direction);
}

#endif
