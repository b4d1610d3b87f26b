/* Whether two convex sets keep a distance, by the method of Gilbert, Johnson and Keerthi. "Yes" is only ever
 * said of a separating direction that was measured, so rounding can only make the answer cautious. */
#ifndef SP_GJK_H
#define SP_GJK_H

#include "polygon.h"

/* The point of (first set − second set) that lies farthest along `direction`. */
typedef sp_vec3 sp_support_function(const void *sets, sp_vec3 direction);

/* `*apart` is a guess at the direction from the second set to the first, and gets the best one found. */
bool sp_gjk_keeps_gap(sp_support_function *support, const void *sets, double gap, sp_vec3 *apart);

/* The same in a plane, for the hulls of two sets of points, neither of them empty, and a guess of length 1.
 * `*rounds` grows by the number of times that the points were scanned. */
bool sp_gjk_keeps_gap2(sp_polygon first, sp_polygon second, double gap, sp_vec2 *apart, int *rounds);

#endif
