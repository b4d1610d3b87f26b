/* A bounding volume for the part of a swept volume that lies in a box.
 *
 * 1. Take the body as its cross-section, carried along a stretch of the spindle.
 * 2. Shorten that stretch to where the cross-section can reach the box. This matters for a mill's long shank,
 *    most of which is above the stone.
 * 3. Bound the cross-sections at the stretch's two ends, at the start and the end of the motion. */
#include "swept_volume.h"

/* Covers the bulge of a screw motion between its ends, which is within the simulator's coarsest tolerance
 * for a tool, and the rounding of everything here. */
#define PADDING_MM 0.05

/* How far the cross-section reaches from its centre along a unit direction. */
static double section_reach(const sp_body_shape *shape, const sp_frame *frame, sp_vec3 direction,
                            double margin) {
    const double x = sp_dot(frame->axes.row[0], direction);
    const double z = sp_dot(frame->axes.row[2], direction);
    if (shape->is_round)
        return (sp_max(shape->half.x, 0) + margin) * sqrt(x * x + z * z);
    return (sp_max(shape->half.x, 0) + margin) * fabs(x) + (sp_max(shape->half.z, 0) + margin) * fabs(z);
}

static double swept_reach(const sp_swept_volume *swept, sp_vec3 direction, double margin, double bulge) {
    return bulge + sp_max(section_reach(&swept->shape, &swept->from, direction, margin),
                          section_reach(&swept->shape, &swept->to, direction, margin));
}

static sp_vec3 point_on_axis(const sp_body_shape *shape, const sp_frame *frame, double height) {
    const sp_vec3 local = {shape->center.x, shape->center.y + height, shape->center.z};
    return sp_add(frame->origin, sp_apply_transposed(&frame->axes, local));
}

bool sp_swept_bounds_within(const sp_swept_volume *swept, sp_box region, double margin,
                            sp_swept_bounds *bounds) {
    /* Step 1. The rounding and the margin are bounded as if their corners were sharp. */
    const sp_body_shape *shape = &swept->shape;
    const double offset = shape->rounding + sp_max(margin, 0);
    const double half_length = sp_max(shape->half.y, 0) + offset;
    const sp_vec3 starts[2] = {point_on_axis(shape, &swept->from, -half_length),
                               point_on_axis(shape, &swept->from, half_length)};
    const sp_vec3 ends[2] = {point_on_axis(shape, &swept->to, -half_length),
                             point_on_axis(shape, &swept->to, half_length)};
    /* Far from the pivot, as on the motor, the bulge grows as distance × turn² ÷ 8. */
    const double turn = sp_distance(swept->from.axes.row[0], swept->to.axes.row[0]) +
                        sp_distance(swept->from.axes.row[1], swept->to.axes.row[1]);
    const double bulge = PADDING_MM + (sp_length(shape->center) + sp_length(shape->half)) * turn * turn / 8;

    /* Step 2, by clipping the axis, half way through the motion, against each pair of the box's faces. */
    double reaches[3];
    double first = 0;
    double last = 1;
    for (int axis = 0; axis < 3; axis++) {
        reaches[axis] = swept_reach(swept, sp_axis_vector(axis), offset, bulge);
        const double tip = sp_component(sp_lerp(starts[0], ends[0], 0.5), axis);
        const double rise = sp_component(sp_lerp(starts[1], ends[1], 0.5), axis) - tip;
        const double travel = sp_max(fabs(sp_component(sp_sub(ends[0], starts[0]), axis)),
                                     fabs(sp_component(sp_sub(ends[1], starts[1]), axis)));
        const double low = sp_component(region.min, axis) - reaches[axis] - travel / 2 - tip;
        const double high = sp_component(region.max, axis) + reaches[axis] + travel / 2 - tip;
        if (fabs(rise) > SP_ON_PLANE_MM) {
            first = sp_max(first, sp_min(low / rise, high / rise));
            last = sp_min(last, sp_max(low / rise, high / rise));
        } else if (low > 0 || high < 0) {
            return false;
        }
    }
    if (first > last)
        return false;

    /* Step 3. */
    const sp_vec3 centers[4] = {sp_lerp(starts[0], starts[1], first), sp_lerp(starts[0], starts[1], last),
                                sp_lerp(ends[0], ends[1], first), sp_lerp(ends[0], ends[1], last)};
    const sp_vec3 normal = swept->from.axes.row[1];
    const double slab_reach = swept_reach(swept, normal, offset, bulge);
    *bounds = (sp_swept_bounds){.box = sp_box_empty(), .normal = normal, .low = INFINITY, .high = -INFINITY};
    for (int i = 0; i < 4; i++) {
        bounds->box = sp_box_including(bounds->box, centers[i]);
        bounds->low = sp_min(bounds->low, sp_dot(normal, centers[i]) - slab_reach);
        bounds->high = sp_max(bounds->high, sp_dot(normal, centers[i]) + slab_reach);
    }
    const sp_vec3 reach = {reaches[0], reaches[1], reaches[2]};
    const sp_box whole = {sp_sub(bounds->box.min, reach), sp_add(bounds->box.max, reach)};
    bounds->box = (sp_box){sp_box_nearest(region, whole.min), sp_box_nearest(region, whole.max)};
    return sp_boxes_overlap(&whole, &region) && sp_swept_bounds_meet(bounds, &region);
}
