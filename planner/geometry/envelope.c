/* Each query has two forms: a search over a hull's vertices or triangles, and a formula for an ellipsoid,
 * which is the unit sphere stretched along its axes. */
#include "envelope.h"

#include <assert.h>

/* Newton's method converges in a few steps; the limit is a guard against rounding. */
enum { MAX_NEWTON_STEPS = 60 };

/* A squared length this near to 1 is on the unit sphere, within some tens of roundings. */
#define ON_SPHERE_TOLERANCE 1e-14

static sp_vec3 stretch(const sp_ellipsoid *shape, sp_vec3 p) {
    return (sp_vec3){p.x * shape->radii[0], p.y * shape->radii[1], p.z * shape->radii[2]};
}

double sp_envelope_volume(const sp_envelope *envelope) {
    const double *radii = envelope->ellipsoid.radii;
    return envelope->hull ? envelope->hull->volume : 4 * SP_PI / 3 * radii[0] * radii[1] * radii[2];
}

sp_box sp_envelope_bounds(const sp_envelope *envelope) {
    double low[3], high[3];
    for (int axis = 0; axis < 3; axis++) {
        low[axis] = -sp_envelope_support(envelope, sp_negate(sp_axis_vector(axis)));
        high[axis] = sp_envelope_support(envelope, sp_axis_vector(axis));
    }
    return (sp_box){{low[0], low[1], low[2]}, {high[0], high[1], high[2]}};
}

double sp_envelope_support(const sp_envelope *envelope, sp_vec3 direction) {
    if (envelope->hull)
        return sp_points_support(&envelope->hull->vertices, direction);
    const sp_ellipsoid *shape = &envelope->ellipsoid;
    return sp_dot(shape->center, direction) + sp_length(stretch(shape, sp_apply(&shape->axes, direction)));
}

sp_vec3 sp_envelope_support_point(const sp_envelope *envelope, sp_vec3 direction, int *hint) {
    if (envelope->hull) {
        *hint = sp_hull_hill_climb(envelope->hull, direction, *hint);
        return sp_point(&envelope->hull->vertices, *hint);
    }
    const sp_ellipsoid *shape = &envelope->ellipsoid;
    sp_vec3 on_sphere = sp_unit(stretch(shape, sp_apply(&shape->axes, direction)));
    return sp_add(shape->center, sp_apply_transposed(&shape->axes, stretch(shape, on_sphere)));
}

/* The nearest point is r² p / (r² + t) on each axis, for the one t ≥ 0 that puts it on the surface. Newton's
 * method on the reciprocal length rises to that t from below, and is exact at once for a sphere. */
static sp_vec3 nearest_on_ellipsoid(const sp_ellipsoid *shape, sp_vec3 point) {
    sp_vec3 local = sp_apply(&shape->axes, sp_sub(point, shape->center));
    double t = 0;
    double on_sphere[3];
    for (int step = 0; step < MAX_NEWTON_STEPS; step++) {
        /* The candidate for this t, mapped to the unit sphere's space, and how fast its length falls with t.
         */
        double square = 0, slope = 0;
        for (int axis = 0; axis < 3; axis++) {
            double divisor = shape->radii[axis] * shape->radii[axis] + t;
            on_sphere[axis] = shape->radii[axis] * sp_component(local, axis) / divisor;
            square += on_sphere[axis] * on_sphere[axis];
            slope += on_sphere[axis] * on_sphere[axis] / divisor;
        }
        if (square <= 1 + ON_SPHERE_TOLERANCE)
            break;
        t += (sqrt(square) - 1) * square / slope;
    }
    sp_vec3 nearest = stretch(shape, (sp_vec3){on_sphere[0], on_sphere[1], on_sphere[2]});
    return sp_add(shape->center, sp_apply_transposed(&shape->axes, nearest));
}

sp_vec3 sp_envelope_nearest(const sp_envelope *envelope, sp_vec3 point) {
    if (!envelope->hull)
        return nearest_on_ellipsoid(&envelope->ellipsoid, point);
    assert(envelope->octree);
    return sp_octree_nearest(envelope->octree, envelope->hull, point);
}
