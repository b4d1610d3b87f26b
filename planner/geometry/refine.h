/* The convex hull of very many points. */
#ifndef SP_REFINE_H
#define SP_REFINE_H

#include "hull.h"

/* Overwrites `points`. `spanning` are four of them that enclose a volume. `hull` starts zeroed, and must be
 * freed after a failure too. */
sp_status sp_qhull_by_rounds(sp_hull *hull, sp_vec3 *points, size_t count, const sp_vec3 spanning[4],
                             sp_error *error);

#endif
