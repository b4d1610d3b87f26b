/* Each body is a disc or a rectangle, extruded along the spindle. See docs/machines.md. */
#include "head_bodies.h"

/* Screw motions are fitted for points up to this far from the head's reference point. */
#define FITTED_RADIUS_MM 500

/* From `low` to `high` along the spindle, with its edges rounded. */
static sp_body_shape cylinder(double diameter, double low, double high, double rounding) {
    const double core = diameter / 2 - rounding;
    return (sp_body_shape){.is_round = true,
                           .center = {0, (low + high) / 2, 0},
                           .half = {core, (high - low) / 2 - rounding, core},
                           .rounding = rounding};
}

static void add_body(sp_head_bodies *head, const char *name, sp_body_shape shape, double floor) {
    head->bodies[head->body_count++] = (sp_head_body){.name = name, .shape = shape, .floor = floor};
}

sp_head_bodies sp_head_bodies_for(const sp_job *job, bool is_saw) {
    const sp_machine *machine = &job->machine;
    const sp_saw *saw = &job->saw;
    const sp_milling *mill = &job->milling;
    const double tool_floor = sp_or(machine->floor_mm, -INFINITY) - job->blank.origin_on_table_mm.z;
    const double head_floor = sp_or(machine->head_floor_mm, -INFINITY) - job->blank.origin_on_table_mm.z;
    /* The spindle's nose is where the motor starts. */
    const double nose = is_saw ? saw->kerf_mm / 2 + saw->flange_thickness_mm : mill->length_mm;
    sp_head_bodies head = {.is_saw = is_saw};
    if (is_saw) {
        add_body(&head, "blade", cylinder(saw->diameter_mm, -saw->kerf_mm / 2, saw->kerf_mm / 2, 0),
                 tool_floor);
        add_body(&head, "flange", cylinder(saw->flange_diameter_mm, -nose, nose, 0), head_floor);
    } else {
        /* It is longer by its corner radius, so that its upper rounding lies within the motor. */
        const double corner = mill->corner_radius_mm;
        add_body(&head, "mill", cylinder(mill->diameter_mm, 0, nose + corner, corner), tool_floor);
    }
    if (sp_given(machine->motor.diameter_mm))
        add_body(&head, "motor",
                 cylinder(machine->motor.diameter_mm, nose, nose + machine->motor.length_mm, 0), head_floor);
    if (is_saw && sp_given(machine->guard.thickness_mm)) {
        /* The guard covers the half of the blade above the hub. */
        const double reach = saw->diameter_mm / 2 + machine->guard.margin_mm;
        const sp_body_shape guard = {.center = {0, 0, reach / 2},
                                     .half = {reach, machine->guard.thickness_mm / 2, reach / 2}};
        add_body(&head, "guard", guard, head_floor);
    }
    return head;
}

/* The head's frame is Rz(rotation) · Rx(tilt). */
sp_frame sp_frame_at(sp_pose pose) {
    const double tilt = pose.tilt_deg * SP_DEGREE;
    const double rotation = pose.rotation_deg * SP_DEGREE;
    const sp_vec3 along = {cos(rotation), sin(rotation), 0};
    const sp_vec3 spindle = {-along.y * cos(tilt), along.x * cos(tilt), sin(tilt)};
    return (sp_frame){.origin = pose.center, .axes = {{along, spindle, sp_cross(along, spindle)}}};
}

sp_pose sp_pose_during(sp_motion motion, double share) {
    const sp_pose from = motion.from;
    const sp_pose to = motion.to;
    return (sp_pose){.center = sp_lerp(from.center, to.center, share),
                     .tilt_deg = from.tilt_deg + share * (to.tilt_deg - from.tilt_deg),
                     .rotation_deg = from.rotation_deg + share * (to.rotation_deg - from.rotation_deg)};
}

sp_motion sp_motion_part(sp_motion motion, double from, double to) {
    return (sp_motion){.from = sp_pose_during(motion, from), .to = sp_pose_during(motion, to)};
}

double sp_turn_of(sp_motion motion) {
    const double tilt = motion.to.tilt_deg - motion.from.tilt_deg;
    const double rotation = motion.to.rotation_deg - motion.from.rotation_deg;
    return SP_DEGREE * sqrt(tilt * tilt + rotation * rotation);
}

double sp_swing_of(const sp_body_shape *shape) {
    return sp_length(shape->center) + sp_length(shape->half) + shape->rounding;
}

double sp_drift_of(const sp_body_shape *blade, sp_motion motion) {
    const sp_vec3 spindle = sp_frame_at(motion.from).axes.row[1];
    /* A whole turn ends where it began, so the spindle is also looked at on the way. */
    double wobble = 0;
    for (int third = 1; third <= 3 && sp_turn_of(motion) > 0; third++) {
        const sp_frame frame = sp_frame_at(sp_pose_during(motion, third / 3.0));
        wobble = sp_max(wobble, sp_distance(spindle, frame.axes.row[1]));
    }
    return fabs(sp_dot(spindle, sp_sub(motion.to.center, motion.from.center))) + blade->half.x * wobble;
}

double sp_screw_count(sp_motion motion, double tolerance) {
    /* A point's path strays from a line by its distance × turn² ÷ 8, and by travel × turn ÷ 4. Both fall with
     * the square of the number of parts. */
    const double turn = sp_turn_of(motion);
    const double travel = sp_distance(motion.from.center, motion.to.center);
    const double stray = FITTED_RADIUS_MM * turn * turn / 8 + travel * turn / 4;
    return sp_max(1, ceil(sqrt(stray / tolerance)));
}

sp_swept_volume sp_sweep_body(const sp_body_shape *shape, sp_motion motion) {
    const sp_frame from = sp_frame_at(motion.from);
    sp_frame to = {.origin = motion.to.center, .axes = from.axes};
    if (sp_turn_of(motion) > 0)
        to = sp_frame_at(motion.to);
    return sp_sweep(shape, &from, &to);
}

sp_vec3 sp_lowest_point(const sp_body_shape *shape, sp_pose pose) {
    const sp_frame frame = sp_frame_at(pose);
    const sp_vec3 down = sp_apply(&frame.axes, (sp_vec3){0, 0, -1});
    /* The head's X axis is always level, so the lowest point lies at X = 0. */
    const sp_vec3 corner = {0, copysign(shape->half.y, down.y), copysign(shape->half.z, down.z)};
    const sp_vec3 local = sp_add_scaled(sp_add(shape->center, corner), down, shape->rounding);
    return sp_add(pose.center, sp_apply_transposed(&frame.axes, local));
}
