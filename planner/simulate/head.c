#include "head.h"

static sp_body_shape cylinder(double diameter, double low, double high, double rounding) {
    const double core = diameter / 2 - rounding;
    return (sp_body_shape){
        true, {0, (low + high) / 2, 0}, {core, (high - low) / 2 - rounding, core}, rounding};
}

sp_head sp_head_with(const sp_job *job, bool is_saw) {
    const sp_machine *machine = &job->machine;
    const sp_saw *saw = &job->saw;
    const sp_milling *mill = &job->milling;
    const double floor = sp_or(machine->floor_mm, -INFINITY) - job->blank.origin_on_table_mm.z;
    const double head_floor = sp_or(machine->head_floor_mm, -INFINITY) - job->blank.origin_on_table_mm.z;
    const double nose = is_saw ? saw->kerf_mm / 2 + saw->flange_thickness_mm : mill->length_mm;
    sp_head head = {.is_saw = is_saw};
    if (is_saw) {
        head.parts[head.part_count++] =
            (sp_part){"blade", cylinder(saw->diameter_mm, -saw->kerf_mm / 2, saw->kerf_mm / 2, 0), floor};
        head.parts[head.part_count++] =
            (sp_part){"flange", cylinder(saw->flange_diameter_mm, -nose, nose, 0), head_floor};
    } else {
        /* Longer by the corner, so that its upper rounding lies within the motor. */
        const double corner = mill->corner_radius_mm;
        head.parts[head.part_count++] =
            (sp_part){"mill", cylinder(mill->diameter_mm, 0, nose + corner, corner), floor};
    }
    if (sp_given(machine->motor.diameter_mm))
        head.parts[head.part_count++] =
            (sp_part){"motor", cylinder(machine->motor.diameter_mm, nose, nose + machine->motor.length_mm, 0),
                      head_floor};
    if (is_saw && sp_given(machine->guard.thickness_mm)) {
        const double reach = saw->diameter_mm / 2 + machine->guard.margin_mm;
        head.parts[head.part_count++] =
            (sp_part){"guard",
                      {false, {0, 0, reach / 2}, {reach, machine->guard.thickness_mm / 2, reach / 2}, 0},
                      head_floor};
    }
    return head;
}

sp_frame sp_frame_at(sp_pose pose) {
    const double a = pose.tilt_deg * SP_DEGREE, c = pose.rotation_deg * SP_DEGREE;
    const sp_vec3 x = {cos(c), sin(c), 0}, y = {-x.y * cos(a), x.x * cos(a), sin(a)};
    return (sp_frame){pose.center, {{x, y, sp_cross(x, y)}}};
}

sp_pose sp_pose_during(sp_motion motion, double share) {
    const sp_pose from = motion.from, to = motion.to;
    return (sp_pose){sp_lerp(from.center, to.center, share),
                     from.tilt_deg + share * (to.tilt_deg - from.tilt_deg),
                     from.rotation_deg + share * (to.rotation_deg - from.rotation_deg)};
}

double sp_turn_of(sp_motion motion) {
    return SP_DEGREE * hypot(motion.to.tilt_deg - motion.from.tilt_deg,
                             motion.to.rotation_deg - motion.from.rotation_deg);
}

double sp_swing_of(const sp_body_shape *shape) {
    return sp_length(shape->center) + sp_length(shape->half) + shape->rounding;
}

/* A point's path strays from a line by its distance × turn² ÷ 8, and by travel × turn ÷ 4. */
double sp_screw_count(sp_motion motion, double tolerance) {
    const double turn = sp_turn_of(motion), travel = sp_distance(motion.from.center, motion.to.center);
    return sp_max(1, ceil(sqrt((250 * turn * turn + travel * turn) / (4 * tolerance))));
}

sp_vec3 sp_bottom_of(const sp_body_shape *shape, sp_pose pose) {
    const sp_frame frame = sp_frame_at(pose);
    const sp_vec3 down = sp_apply(&frame.axes, (sp_vec3){0, 0, -1});
    /* The head's X is always level, so the lowest point has none. */
    const sp_vec3 corner = {0, copysign(shape->half.y, down.y), copysign(shape->half.z, down.z)};
    return sp_add(pose.center, sp_apply_transposed(&frame.axes, sp_add_scaled(sp_add(shape->center, corner),
                                                                              down, shape->rounding)));
}
