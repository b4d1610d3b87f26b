/* The kinematics and collision shapes of a five-axis head that rotates about Z and then tilts about its own
 * level axis. Every body is convex, so collision tests need only its support function. */
#include "head_model.h"

#include <assert.h>

/* Extra height at which the head crosses over the stone, for a blank that is a little taller than stated. */
#define HEADROOM_MM 25.0

/* Even with a clearance of 0, the margin must outlast the rounding that several tests each allow for. */
#define MIN_MARGIN_MM (5 * SP_ROUNDING_MM)

/* Half of the last digit that a program gives an angle. */
#define ANGLE_TOLERANCE_DEG 5e-5

/* Sampling the tilt at each degree misses the deepest overhang by less than this factor. */
#define TILT_SAMPLING_FACTOR 1.0001

sp_head_axes sp_head_axes_of(double tilt_deg, double rotation_deg) {
    double sin_a = sin(tilt_deg * SP_DEGREE);
    double cos_a = cos(tilt_deg * SP_DEGREE);
    double sin_c = sin(rotation_deg * SP_DEGREE);
    double cos_c = cos(rotation_deg * SP_DEGREE);
    return (sp_head_axes){.along = {cos_c, sin_c, 0},
                          .spindle = {-sin_c * cos_a, cos_c * cos_a, sin_a},
                          .guard = {sin_c * sin_a, -cos_c * sin_a, cos_a}};
}

sp_vec3 sp_body_support(const sp_head_model *head, sp_body_kind kind, const sp_head_axes *axes,
                        sp_vec3 direction) {
    const sp_body *body = &head->bodies[kind];
    /* The support of an extrusion is that of its profile, at whichever end lies farther along. */
    sp_vec2 in_plane = {sp_dot(direction, axes->along), sp_dot(direction, axes->guard)};
    sp_vec2 profile;
    if (kind == SP_GUARD)
        profile = (sp_vec2){in_plane.x < 0 ? -1 : 1, in_plane.y > 0 ? 1 : 0};
    else
        profile = sp_unit2(in_plane);
    sp_vec3 end = sp_scale(axes->spindle, sp_dot(direction, axes->spindle) > 0 ? body->high : body->low);
    return sp_add_scaled(sp_add_scaled(end, axes->along, body->radius * profile.x), axes->guard,
                         body->radius * profile.y);
}

/* How far a body hangs below the blade's centre. The axis along the blade is always level. */
static double overhang(const sp_head_model *head, sp_body_kind kind, const sp_head_axes *axes) {
    const sp_body *body = &head->bodies[kind];
    double rim = kind == SP_GUARD ? sp_max(-axes->guard.z, 0) : fabs(axes->guard.z);
    return body->radius * rim - sp_min(body->low * axes->spindle.z, body->high * axes->spindle.z);
}

double sp_lowest_center(const sp_head_model *head, const sp_head_axes *axes) {
    double lowest = -INFINITY;
    for (sp_body_kind kind = 0; kind < SP_BODY_COUNT; kind++)
        if (head->bodies[kind].present)
            lowest = sp_max(lowest, head->bodies[kind].floor + overhang(head, kind, axes));
    return lowest;
}

bool sp_wrap_angle_into(sp_range range, double near, double *angle) {
    /* The whole turns that bring the angle into the range form an interval, which may be empty. */
    double fewest = ceil((range.min - ANGLE_TOLERANCE_DEG - *angle) / 360);
    double most = floor((range.max + ANGLE_TOLERANCE_DEG - *angle) / 360);
    if (fewest > most)
        return false;
    double turns = sp_clamp(floor((near - *angle) / 360 + 0.5), fewest, most);
    *angle = sp_clamp(*angle + 360 * turns, range.min, range.max);
    return true;
}

/* Wraps the angle into the range, or else moves it to the nearer end stop and returns true. */
static bool clamp_angle(sp_range range, double *angle) {
    if (sp_wrap_angle_into(range, 0, angle))
        return false;
    bool min_nearer = fabs(remainder(*angle - range.min, 360)) < fabs(remainder(*angle - range.max, 360));
    *angle = min_nearer ? range.min : range.max;
    return true;
}

sp_vec3 sp_normal_in_range(const sp_head_model *head, sp_vec3 normal) {
    if (head->tilt.min <= 0 && head->tilt.max >= 90 && head->rotation.max - head->rotation.min >= 360)
        return normal;

    /* Four pairs of angles put the blade in one plane: the spindle can point either way, and the head can be
     * upright or turned over. */
    sp_vec3 nearest = {0};
    for (int solution = 0; solution < 4; solution++) {
        double side = solution % 2 ? -1 : 1;
        bool turned_over = solution >= 2;
        double tilt = asin(sp_clamp(side * normal.z, -1, 1)) / SP_DEGREE;
        double rotation = atan2(-side * normal.x, side * normal.y) / SP_DEGREE + (turned_over ? 180 : 0);
        if (turned_over)
            tilt = 180 - tilt;
        bool tilt_clamped = clamp_angle(head->tilt, &tilt);
        bool rotation_clamped = clamp_angle(head->rotation, &rotation);
        if (!tilt_clamped && !rotation_clamped)
            return normal;
        sp_vec3 candidate = sp_scale(sp_head_axes_of(tilt, rotation).spindle, side);
        if (solution == 0 || sp_dot(candidate, normal) > sp_dot(nearest, normal))
            nearest = candidate;
    }
    return nearest;
}

double sp_move_minutes(sp_pose from, sp_pose to, double speed, double rotary) {
    double turn = sp_max(fabs(to.tilt_deg - from.tilt_deg), fabs(to.rotation_deg - from.rotation_deg));
    return sp_max(sp_distance(from.center, to.center) / speed, turn / rotary);
}

/* Measures the range from `origin`, and makes a missing end infinite. */
static sp_range range_from(sp_range range, double origin) {
    return (sp_range){sp_or(range.min, -INFINITY) - origin, sp_or(range.max, INFINITY) - origin};
}

static sp_body make_body(double low, double high, double radius, double floor_z) {
    return (sp_body){.present = true, .low = low, .high = high, .radius = radius, .floor = floor_z};
}

/* A body's farthest point is on the rim of its high end. The guard's corners lie √2 radii out. */
static void set_swing_radius(sp_head_model *head) {
    head->swing_radius = 0;
    for (sp_body_kind kind = 0; kind < SP_BODY_COUNT; kind++) {
        const sp_body *body = &head->bodies[kind];
        double squared = (kind == SP_GUARD ? 2 : 1) * body->radius * body->radius + body->high * body->high;
        if (body->present)
            head->swing_radius = sp_max(head->swing_radius, sqrt(squared));
    }
}

static void set_bodies(sp_head_model *head, const sp_machine *machine, double origin_z) {
    const sp_saw *saw = &head->saw;
    double radius = saw->diameter_mm / 2;
    double blade_face = saw->kerf_mm / 2;
    double flange_face = blade_face + saw->flange_thickness_mm;
    /* The blade has its own floor, since it may cut into the table's cover. */
    double blade_floor = sp_or(machine->floor_mm, -INFINITY) - origin_z;
    double head_floor = sp_or(machine->head_floor_mm, -INFINITY) - origin_z;
    head->bodies[SP_BLADE] = make_body(-blade_face, blade_face, radius, blade_floor);
    head->bodies[SP_FLANGE] = make_body(-flange_face, flange_face, saw->flange_diameter_mm / 2, head_floor);
    if (sp_given(machine->motor.diameter_mm))
        head->bodies[SP_MOTOR] = make_body(flange_face, flange_face + machine->motor.length_mm,
                                           machine->motor.diameter_mm / 2, head_floor);
    if (sp_given(machine->guard.thickness_mm))
        head->bodies[SP_GUARD] = make_body(-machine->guard.thickness_mm / 2, machine->guard.thickness_mm / 2,
                                           radius + machine->guard.margin_mm, head_floor);
    set_swing_radius(head);
}

sp_head_model sp_head_model_with_mill(const sp_head_model *with_saw, const sp_milling *mill) {
    sp_head_model head = *with_saw;
    sp_body *bodies = head.bodies;
    bodies[SP_BLADE] = make_body(0, mill->length_mm, mill->diameter_mm / 2, bodies[SP_BLADE].floor);
    bodies[SP_MOTOR].high += mill->length_mm - bodies[SP_MOTOR].low;
    bodies[SP_MOTOR].low = mill->length_mm;
    bodies[SP_FLANGE].present = false;
    bodies[SP_GUARD].present = false;
    set_swing_radius(&head);
    return head;
}

/* The most that any body hangs below the blade's centre, at any tilt between 0, where a program starts, and
 * those of the range. */
static double deepest_overhang(const sp_head_model *head) {
    double least_deg = sp_min(head->tilt.min, 0);
    double span_deg = sp_min(sp_max(head->tilt.max, 0) - least_deg, 360);
    int samples = (int)span_deg + 1;
    double deepest = 0;
    for (int i = 0; i <= samples; i++) {
        sp_head_axes axes = sp_head_axes_of(sp_max(least_deg, -360) + span_deg * i / samples, 0);
        for (sp_body_kind kind = 0; kind < SP_BODY_COUNT; kind++)
            deepest = sp_max(deepest, overhang(head, kind, &axes));
    }
    return deepest * TILT_SAMPLING_FACTOR;
}

static void set_safe_height(sp_head_model *head, double top) {
    top = sp_max(top, sp_max(head->bodies[SP_BLADE].floor, head->bodies[SP_FLANGE].floor));
    for (size_t i = 0; i < head->obstacle_count; i++)
        top = sp_max(top, head->obstacles[i].max.z);
    /* Above this height the head clears the blank, the floors and the obstacles in every pose. */
    double clear = top + deepest_overhang(head) + head->margin + SP_ROUNDING_MM;
    head->safe_z = sp_clamp(ceil(clear + HEADROOM_MM), head->travel.min.z, head->travel.max.z);
    head->low_headroom = head->safe_z < clear;
}

sp_head_model sp_head_model_of(const sp_saw *saw, const sp_machine *machine, sp_vec3 origin_on_table,
                               double top) {
    assert(machine->obstacle_count <= SP_MAX_OBSTACLES);
    sp_range x = range_from(machine->travel_mm.x, origin_on_table.x);
    sp_range y = range_from(machine->travel_mm.y, origin_on_table.y);
    sp_range z = range_from(machine->travel_mm.z, origin_on_table.z);
    sp_head_model head = {
        .saw = *saw,
        .margin = sp_max(saw->clearance_mm, MIN_MARGIN_MM),
        .tilt = range_from(machine->tilt_deg, 0),
        .rotation = range_from(machine->rotation_deg, 0),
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
    set_bodies(&head, machine, origin_on_table.z);
    set_safe_height(&head, top);
    return head;
}
