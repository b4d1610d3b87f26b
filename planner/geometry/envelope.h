/* The convex shape that block cuts go round: a hull, or an ellipsoid, which may be a sphere. */
#ifndef SP_ENVELOPE_H
#define SP_ENVELOPE_H

#include "enclosing.h"
#include "octree.h"

/* Borrows its hull and octree. */
typedef struct {
    const sp_hull *hull;     /* NULL for an ellipsoid */
    const sp_octree *octree; /* needed by sp_envelope_nearest alone */
    sp_ellipsoid ellipsoid;
} sp_envelope;

double sp_envelope_volume(const sp_envelope *envelope);
sp_box sp_envelope_bounds(const sp_envelope *envelope);

/* The support function: the greatest direction · p over the envelope. */
double sp_envelope_support(const sp_envelope *envelope, sp_vec3 direction);

/* Where a plane with this normal touches, for searches: it may fall short of sp_envelope_support by rounding.
 * `*hint` is 0 or what a call for a nearby direction left there. */
sp_vec3 sp_envelope_support_point(const sp_envelope *envelope, sp_vec3 direction, int *hint);

/* The nearest point of the envelope to a point outside it. */
sp_vec3 sp_envelope_nearest(const sp_envelope *envelope, sp_vec3 point);

#endif
