/* The placement `fit`. */
#ifndef SP_FIT_H
#define SP_FIT_H

#include "convex_stone.h"
#include "envelope.h"
#include "sawplan/plan.h"

/* The rotation, and the shift after it, that leave the most room between a shape near the origin and the
 * faces of the blank. */
sp_status sp_fit(const sp_envelope *shape, const sp_convex_stone *blank, const sp_runtime *runtime,
                 sp_mat3 *rotation, sp_vec3 *shift);

#endif
