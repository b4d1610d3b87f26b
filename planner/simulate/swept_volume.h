/* The volume that a convex body sweeps in one short screw motion.
 *
 * Seen from the body, a point of the stone then moves along a straight line, and it is swept if that line
 * meets the body. Where the line comes nearest, the body's normal is square to the motion: that is the
 * grazing curve, and the tangent planes there bound the swept volume. */
#ifndef SP_SWEPT_VOLUME_H
#define SP_SWEPT_VOLUME_H

#include "halfspace.h"

/* In its own frame, whose Y is the spindle. A round one is a cylinder about Y of radius half.x, grown by
 * `rounding`; so it is a disc, or a flat, bull-nose or ball mill. Any other is a box. */
typedef struct {
    bool is_round;
    sp_vec3 center, half;
    double rounding;
} sp_body_shape;

/* A point p is at axes · (p − origin). The rows have length 1, and are square to each other if the body
 * moves. */
typedef struct {
    sp_vec3 origin;
    sp_mat3 axes;
} sp_frame;

typedef struct {
    sp_body_shape shape;
    sp_frame from, to;
} sp_swept_volume;

/* How far outside a point is: negative inside, and never more than the true distance. `bound` is a plane such
 * that every point is at least as far outside the swept volume as outside it. */
typedef struct {
    double distance;
    sp_plane bound;
} sp_signed_distance;

/* The plane's own measure of the point is within `precision` of `outside`. */
sp_signed_distance sp_swept_distance(const sp_swept_volume *swept, sp_vec3 point, double precision);

/* True only if no point of the box is less than `margin` outside. */
bool sp_swept_misses_box(const sp_swept_volume *swept, sp_box box, double margin);

#endif
