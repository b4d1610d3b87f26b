/* The two ways in which sp_hull_create wraps points that span three dimensions. After a failure the hull must
 * be freed. */
#ifndef SP_WRAP_H
#define SP_WRAP_H

#include "hull.h"

/* Joggling keeps qhull from merging facets, which takes quadratic time on a cylinder's ends. It only chooses
 * the corners; they keep their places. */
sp_status sp_qhull(sp_hull *hull, sp_vec3 *points, size_t count, bool joggles, sp_error *error);

/* Overwrites `points`. `spanning` are four of them that enclose a volume. */
sp_status sp_qhull_by_rounds(sp_hull *hull, sp_vec3 *points, size_t count, const sp_vec3 spanning[4],
                             sp_error *error);

#endif
