#include "head_model.h"

/* Above the stone, at the height where the head crosses in any pose. */
#define HEADROOM_MM 25.0

/* Half of the last digit that a program gives an angle. */
#define ANGLE_SLACK 5e-5

sp_head_axes sp_head_axes_of(double tilt_deg, double rotation_deg) {
    double sin_a = sin(tilt_deg * SP_DEGREE), cos_a = cos(tilt_deg * SP_DEGREE);
    double sin_c = sin(rotation_deg * SP_DEGREE), cos_c = cos(rotation_deg * SP_DEGREE);
    return (sp_head_axes){.along = {cos_c, sin_c, 0},
                          .spindle = {-sin_c * cos_a, cos_c * cos_a, sin_a},
                          .guard = {sin_c * sin_a, -cos_c * sin_a, cos_a}};
}

sp_vec3 sp_body_support(const sp_head_model *head, sp_body_kind kind, const sp_head_axes *axes,
                        sp_vec3 direction) {
    const sp_body *body = &head->bodies[kind];
    sp_vec2 flat = {sp_dot(direction, axes->along), sp_dot(direction, axes->guard)};
    flat = kind == SP_GUARD ? (sp_vec2){flat.x < 0 ? -1 : 1, flat.y > 0} : sp_unit2(flat);
    sp_vec3 end = sp_scale(axes->spindle, sp_dot(direction, axes->spindle) > 0 ? body->high : body->low);
    return sp_add_scaled(sp_add_scaled(end, axes->along, body->radius * flat.x), axes->guard,
                         body->radius * flat.y);
}

/* How far a body hangs below the blade's centre. The axis along the blade is always level. */
static double hang(const sp_head_model *head, sp_body_kind kind, const sp_head_axes *axes) {
    const sp_body *body = &head->bodies[kind];
    double rim = kind == SP_GUARD ? sp_max(-axes->guard.z, 0) : fabs(axes->guard.z);
    return body->radius * rim - sp_min(body->low * axes->spindle.z, body->high * axes->spindle.z);
}

double sp_lowest_center(const sp_head_model *head, const sp_head_axes *axes) {
    double lowest = -INFINITY;
    for (sp_body_kind kind = 0; kind < SP_BODY_COUNT; kind++)
        if (head->bodies[kind].present)
            lowest = sp_max(lowest, head->bodies[kind].floor + hang(head, kind, axes));
    return lowest;
}

bool sp_wrap_angle_into(sp_range range, double near, double *angle) {
    double fewest = ceil((range.min - ANGLE_SLACK - *angle) / 360);
    double most = floor((range.max + ANGLE_SLACK - *angle) / 360);
    if (fewest > most)
        return false;
    double turns = sp_clamp(floor((near - *angle) / 360 + 0.5), fewest, most);
    *angle = sp_clamp(*angle + 360 * turns, range.min, range.max);
    return true;
}

/* Returns whether the angle had to be moved by other than whole turns. */
static bool force_into(sp_range range, double *angle) {
    if (sp_wrap_angle_into(range, 0, angle))
        return false;
    bool min_nearer = fabs(remainder(*angle - range.min, 360)) < fabs(remainder(*angle - range.max, 360));
    *angle = min_nearer ? range.min : range.max;
    return true;
}

sp_vec3 sp_normal_in_range(const sp_head_model *head, sp_vec3 normal) {
    if (head->tilt.min <= 0 && head->tilt.max >= 90 && head->rotation.max - head->rotation.min >= 360)
        return normal;
    sp_vec3 nearest = {0};
    for (int turn = 0; turn < 4; turn++) {
        double side = turn % 2 ? -1 : 1, tilt = asin(sp_clamp(side * normal.z, -1, 1)) / SP_DEGREE;
        double rotation = atan2(-side * normal.x, side * normal.y) / SP_DEGREE + (turn < 2 ? 0 : 180);
        tilt = turn < 2 ? tilt : 180 - tilt;
        bool tilted = force_into(head->tilt, &tilt), turned = force_into(head->rotation, &rotation);
        if (!tilted && !turned)
            return normal;
        sp_vec3 candidate = sp_scale(sp_head_axes_of(tilt, rotation).spindle, side);
        if (turn == 0 || sp_dot(candidate, normal) > sp_dot(nearest, normal))
            nearest = candidate;
    }
    return nearest;
}

double sp_move_minutes(sp_pose from, sp_pose to, double speed, double rotary) {
    double turn = sp_max(fabs(to.tilt_deg - from.tilt_deg), fabs(to.rotation_deg - from.rotation_deg));
    return sp_max(sp_distance(from.center, to.center) / speed, turn / rotary);
}

static sp_range bounded(sp_range range, double origin) {
    return (sp_range){sp_or(range.min, -INFINITY) - origin, sp_or(range.max, INFINITY) - origin};
}

static void shape_head(sp_head_model *head, const sp_machine *machine, double origin_z) {
    const sp_saw *saw = &head->saw;
    double radius = saw->diameter_mm / 2, half = saw->kerf_mm / 2, hub = half + saw->flange_thickness_mm;
    double head_floor = sp_or(machine->head_floor_mm, -INFINITY) - origin_z;
    head->bodies[SP_BLADE] =
        (sp_body){true, -half, half, radius, sp_or(machine->floor_mm, -INFINITY) - origin_z};
    head->bodies[SP_FLANGE] = (sp_body){true, -hub, hub, saw->flange_diameter_mm / 2, head_floor};
    if (sp_given(machine->motor.diameter_mm))
        head->bodies[SP_MOTOR] =
            (sp_body){true, hub, hub + machine->motor.length_mm, machine->motor.diameter_mm / 2, head_floor};
    if (sp_given(machine->guard.thickness_mm))
        head->bodies[SP_GUARD] =
            (sp_body){true, -machine->guard.thickness_mm / 2, machine->guard.thickness_mm / 2,
                      radius + machine->guard.margin_mm, head_floor};
    for (sp_body_kind kind = 0; kind < SP_BODY_COUNT; kind++) {
        const sp_body *body = &head->bodies[kind];
        double square = (kind == SP_GUARD ? 2 : 1) * body->radius * body->radius + body->high * body->high;
        head->swing_radius = sp_max(head->swing_radius, sqrt(square));
    }
}

/* Over every tilt between the starting one, 0, and those of the range. Sampling each degree falls short by
 * less than a ten-thousandth, which the last factor makes up. */
static double deepest_hang(const sp_head_model *head) {
    double least = sp_min(head->tilt.min, 0), span = sp_min(sp_max(head->tilt.max, 0) - least, 360),
           deepest = 0;
    int samples = (int)span + 1;
    for (int i = 0; i <= samples; i++) {
        sp_head_axes axes = sp_head_axes_of(sp_max(least, -360) + span * i / samples, 0);
        for (sp_body_kind kind = 0; kind < SP_BODY_COUNT; kind++)
            deepest = sp_max(deepest, hang(head, kind, &axes));
    }
    return deepest * 1.0001;
}

static void set_safe_height(sp_head_model *head, double top) {
    top = sp_max(top, sp_max(head->bodies[SP_BLADE].floor, head->bodies[SP_FLANGE].floor));
    for (size_t i = 0; i < head->obstacle_count; i++)
        top = sp_max(top, head->obstacles[i].max.z);
    double clear = top + deepest_hang(head) + head->margin + SP_ROUNDING_MM;
    head->safe_z = sp_clamp(ceil(clear + HEADROOM_MM), head->travel.min.z, head->travel.max.z);
    head->low_headroom = head->safe_z < clear;
}

sp_head_model sp_head_model_of(const sp_saw *saw, const sp_machine *machine, sp_vec3 origin_on_table,
                               double top) {
    sp_range x = bounded(machine->travel_mm.x, origin_on_table.x);
    sp_range y = bounded(machine->travel_mm.y, origin_on_table.y);
    sp_range z = bounded(machine->travel_mm.z, origin_on_table.z);
    sp_head_model head = {
        .saw = *saw,
        .margin = sp_max(saw->clearance_mm, 5 * SP_ROUNDING_MM),
        .tilt = bounded(machine->tilt_deg, 0),
        .rotation = bounded(machine->rotation_deg, 0),
        .travel = {{x.min, y.min, z.min}, {x.max, y.max, z.max}},
        .obstacle_count = machine->obstacle_count,
        .rapid = sp_or(machine->rapid_mm_min, INFINITY),
        .rotary = sp_or(machine->rotary_deg_min, INFINITY),
        .pause_min = sp_or(machine->pause_min, 0),
        .spin_up_min = sp_or(machine->spin_up_min, 0),
        .tool_change_min = sp_or(machine->tool_change_min, 0),
        .pauses = sp_given(machine->pause_min),
        .on_table = sp_given(machine->floor_mm),
    };
    head.saw.max_pass_depth_mm = sp_or(saw->max_pass_depth_mm, INFINITY);
    head.saw.max_area_rate_mm2_min = sp_or(saw->max_area_rate_mm2_min, INFINITY);
    for (size_t i = 0; i < machine->obstacle_count; i++)
        head.obstacles[i] = (sp_box){sp_sub(machine->obstacles[i].min, origin_on_table),
                                     sp_sub(machine->obstacles[i].max, origin_on_table)};
    shape_head(&head, machine, origin_on_table.z);
    set_safe_height(&head, top);
    return head;
}
