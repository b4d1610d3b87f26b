/* The target in the job frame: the convex envelope that block cuts go round, and the true solid that every
 * plan is measured against. */
#ifndef SP_TARGET_H
#define SP_TARGET_H

#include "closed_surface.h"
#include "envelope.h"
#include "sawplan/job.h"

/* Holds pointers into itself, so it must not move. */
typedef struct {
    sp_hull hull; /* of a mesh */
    sp_octree octree;
    sp_envelope shape;    /* the target's hull, or an analytic target itself */
    sp_envelope envelope; /* what block cuts go round */
    sp_mat3 linear;       /* a point p of the file is now at linear · p + shift */
    sp_vec3 shift;
    /* The rest is filled by sp_target_make_solid. */
    sp_closed_surface closed; /* an analytic target has one only if it was asked for */
    double volume;
    sp_vec3 *anchors; /* points in and on the solid, spread over all its parts */
    size_t anchor_count;
    sp_points foot; /* the corners of a relief's underside, which its envelope lacks; none for a figure */
} sp_placed_target;

/* Rotates, then shifts. Only for a target that has no octree and no solid yet. */
void sp_target_move(sp_placed_target *placed, const sp_mat3 *rotation, sp_vec3 shift);

/* Closes the placed target and measures it. A relief reaches down to the height `floor`. */
sp_status sp_target_make_solid(sp_placed_target *placed, const sp_target *target, double floor,
                               bool needs_surface);

void sp_target_free(sp_placed_target *placed);

/* The target has a surface. */
static inline sp_solid sp_target_solid(const sp_placed_target *placed) {
    return sp_solid_of(&placed->closed);
}

/* The nearest point of the target's surface. `guess` is an earlier answer for a point nearby, or NULL. */
sp_vec3 sp_target_nearest(const sp_placed_target *placed, sp_vec3 point, const sp_vec3 *guess);

/* An envelope's closed surface. Only its mesh is filled. False without memory; the caller frees the surface
 * either way. */
bool sp_envelope_surface(const sp_envelope *envelope, sp_surface *surface);

#endif
