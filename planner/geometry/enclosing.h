/* The smallest round shapes that enclose points which span three dimensions. */
#ifndef SP_ENCLOSING_H
#define SP_ENCLOSING_H

#include "points.h"

typedef struct {
    sp_vec3 center;
    sp_mat3 axes; /* unit rows, square to each other */
    double radii[3];
} sp_ellipsoid;

/* Both enclose every point, whatever the precision of their search. */
sp_ellipsoid sp_enclosing_sphere(const sp_points *points);
sp_ellipsoid sp_enclosing_ellipsoid(const sp_points *points);

#endif
