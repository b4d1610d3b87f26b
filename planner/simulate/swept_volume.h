/* The volume that a convex body sweeps in one short screw motion, as a signed distance function.
 *
 * Seen from the body, a point of the stone moves along a straight line during such a motion, and it is swept
 * if that line meets the body. Where the line comes nearest, the body's normal is square to the motion. Those
 * places form the grazing curve, and the tangent planes there bound the swept volume. */
#ifndef SP_SWEPT_VOLUME_H
#define SP_SWEPT_VOLUME_H

#include "halfspace.h"

/* A body in its own frame, whose Y is the spindle. A round one is a cylinder about Y of radius half.x, offset
 * by `rounding`: a disc, or a flat, bull-nose or ball mill. Any other is a box. */
typedef struct {
    bool is_round;
    sp_vec3 center, half;
    double rounding;
} sp_body_shape;

/* A point p is at axes · (p − origin) in this frame. The rows are unit vectors, square to each other. */
typedef struct {
    sp_vec3 origin;
    sp_mat3 axes;
} sp_frame;

/* Two common cases have a closed form, which is several times quicker than the search for a grazing point. */
typedef enum {
    SP_SWEEP_GENERAL,
    SP_SWEEP_STRAIGHT, /* a round body whose spindle does not turn; only its support has a closed form */
    SP_SWEEP_PLANAR,   /* the same, moving square to the spindle */
    SP_SWEEP_BALL      /* a ball mill in any motion; the closed form holds below the ball's equator */
} sp_sweep_kind;

/* Made by sp_sweep. */
typedef struct {
    sp_sweep_kind kind;
    sp_vec3 start, travel; /* the path of the body's centre, or of the ball's */
    double inverse_travel_squared;
    sp_body_shape shape;
    sp_frame from, to;
} sp_swept_volume;

sp_swept_volume sp_sweep(const sp_body_shape *shape, const sp_frame *from, const sp_frame *to);

/* To a point from the nearest point of the centre's path. In both closed forms the body is nearest there. */
static inline sp_vec3 sp_swept_offset(const sp_swept_volume *swept, sp_vec3 point) {
    const sp_vec3 from_start = sp_sub(point, swept->start);
    const double share = sp_clamp(sp_dot(from_start, swept->travel) * swept->inverse_travel_squared, 0, 1);
    return sp_add_scaled(from_start, swept->travel, -share);
}

typedef struct {
    double distance; /* negative inside, and never more than the true distance */
    /* The tangent plane. Every point is at least as far outside the swept volume as it is beyond this plane.
     * Its normal may be shorter than 1. */
    sp_plane bound;
} sp_signed_distance;

/* The point's height over the returned plane is within `precision` of the returned distance. */
sp_signed_distance sp_swept_distance(const sp_swept_volume *swept, sp_vec3 point, double precision);

/* For a planar sweep: the distance from its side alone, as if the body had no ends. */
static inline sp_signed_distance sp_swept_side_distance(const sp_swept_volume *swept, sp_vec3 point) {
    const sp_vec3 spindle = swept->from.axes.row[1];
    const sp_vec3 offset = sp_swept_offset(swept, point);
    const sp_vec3 across = sp_add_scaled(offset, spindle, -sp_dot(offset, spindle));
    const double radius = sp_length(across);
    /* On the axis every direction is as near. No direction at all gives a bound that holds for any. */
    const sp_vec3 outward = sp_scale(across, radius > SP_ON_PLANE_MM ? 1 / radius : 0);
    const double distance = radius - swept->shape.half.x - swept->shape.rounding;
    return (sp_signed_distance){.distance = distance, .bound = {outward, sp_dot(outward, point) - distance}};
}

/* The support function: no point of the volume is farther along the unit direction. It is infinite for a
 * turning body other than a ball mill. */
double sp_swept_support(const sp_swept_volume *swept, sp_vec3 direction);

/* True only if no point of the box is less than `margin` outside. */
bool sp_swept_misses_box(const sp_swept_volume *swept, sp_box box, double margin);

/* A bounding volume: a box, and a slab square to the spindle, which is what keeps a tilted blade thin. */
typedef struct {
    sp_box box;
    sp_vec3 normal;
    double low, high;
} sp_swept_bounds;

/* Bounds the points within `region` that are less than `margin` outside. False if there is none. */
bool sp_swept_bounds_within(const sp_swept_volume *swept, sp_box region, double margin,
                            sp_swept_bounds *bounds);

static inline bool sp_swept_bounds_meet(const sp_swept_bounds *bounds, const sp_box *box) {
    if (!sp_boxes_overlap(&bounds->box, box))
        return false;
    const double middle = sp_dot(bounds->normal, sp_box_center(*box));
    const double reach = sp_box_reach(*box, bounds->normal);
    return middle + reach >= bounds->low && middle - reach <= bounds->high;
}

#endif
