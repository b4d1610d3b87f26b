#ifndef SP_TRIANGLE_H
#define SP_TRIANGLE_H

#include "vec.h"

/* The point of a triangle, which may be degenerate, nearest to the origin. Bit i of `*needed` is set when
 * corner i spans the part that holds the point. */
sp_vec3 sp_triangle_nearest(const sp_vec3 corners[3], unsigned *needed);

#endif
