/* The convex hull of points that span three dimensions, by qhull. */
#ifndef SP_WRAP_H
#define SP_WRAP_H

#include "hull.h"

/* `joggles` has qhull perturb the points instead of merging coplanar facets, which takes quadratic time on a
 * cylinder's ends. The perturbation only decides which points are vertices; they keep their coordinates.
 * `hull` starts zeroed, and must be freed after a failure too. */
sp_status sp_qhull(sp_hull *hull, sp_vec3 *points, size_t count, bool joggles, sp_error *error);

#endif
