/* The distance query that GJK, the octree and the hull's refinement share. */
#ifndef SP_TRIANGLE_H
#define SP_TRIANGLE_H

#include "vec.h"

enum { SP_ALL_CORNERS = 7 };

/* The point of a triangle, which may be degenerate, nearest to the origin. Bit i of `*needed` is set when
 * corner i spans the part that holds the point. */
sp_vec3 sp_triangle_nearest(const sp_vec3 corners[3], unsigned *needed);

#endif
