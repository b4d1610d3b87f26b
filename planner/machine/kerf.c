/* Reduces the head's clearance during a cut to two dimensions. Each body is a flat shape extruded along the
 * spindle, and a cutting move stays in the plane, so a body can only meet what lies in its own slab.
 *
 * 1. Intersect the stone with the blade's slab, which gives the section to be sawn.
 * 2. For an orientation of the head, turn the guard, the floors and the travel into limits on the hub.
 * 3. Project what lies in each other body's slab onto the plane. That is the body's shadow.
 * 4. A move is clear if it stays within the limits, and keeps each body's radius and the margin away from
 *    that body's shadow. GJK measures the distance. */
#include "kerf.h"

#include "fail.h"
#include "gjk.h"
#include "work.h"

#include <assert.h>
#include <stdlib.h>

/* A box's shadow has at most its 8 corners and two points on each of its 12 edges, and two are to spare. */
enum { BOX_SHADOW_CAPACITY = 34 };

/* The count of a shadow that has not been projected for the present plane. */
enum { NOT_PROJECTED = -1 };

/* A face of the travel at a smaller sine than this to the cut's plane counts as parallel to it. */
#define PARALLEL_SINE 1e-9

static const sp_body_kind body_of_shadow[SP_SHADOW_COUNT] = {
    [SP_SHADOW_FLANGE] = SP_FLANGE,      [SP_SHADOW_GUARD] = SP_GUARD, [SP_SHADOW_MOTOR_OUTSIDE] = SP_MOTOR,
    [SP_SHADOW_MOTOR_INSIDE] = SP_MOTOR, [SP_SHADOW_BLADE] = SP_BLADE,
};

bool sp_kerf_create(sp_kerf *kerf, const sp_head_model *head, int face_capacity) {
    size_t capacity = sp_projection_capacity(face_capacity);
    size_t obstacle_shadows = head->obstacle_count * SP_SHADOW_COUNT;
    size_t points = (SP_SHADOW_COUNT + 1) * capacity + obstacle_shadows * BOX_SHADOW_CAPACITY;
    *kerf = (sp_kerf){.head = head,
                      .section.corners = malloc(points * sizeof(sp_vec2)),
                      .obstacle_shadows = malloc((obstacle_shadows + 1) * sizeof(sp_polygon))};
    if (!kerf->section.corners || !kerf->obstacle_shadows)
        return false;

    /* The section's allocation also holds the points of every shadow. */
    sp_vec2 *next = kerf->section.corners + capacity;
    for (size_t kind = 0; kind < SP_SHADOW_COUNT; kind++) {
        kerf->shadows[kind].corners = next;
        next += capacity;
    }
    for (size_t i = 0; i < obstacle_shadows; i++) {
        kerf->obstacle_shadows[i].corners = next;
        next += BOX_SHADOW_CAPACITY;
    }
    assert(next == kerf->section.corners + points);
    return sp_projection_buffer_create(&kerf->projection_buffer, face_capacity) &&
           sp_polytope_create(&kerf->obstacle, SP_BOX_FACES);
}

void sp_kerf_free(sp_kerf *kerf) {
    free(kerf->section.corners);
    free(kerf->obstacle_shadows);
    sp_projection_buffer_free(&kerf->projection_buffer);
    sp_polytope_free(&kerf->obstacle);
    *kerf = (sp_kerf){0};
}

/* Step 3. */
static void project_shadow(sp_kerf *kerf, const sp_polytope *solid, sp_shadow_kind kind, sp_polygon *shadow) {
    const sp_body *body = &kerf->head->bodies[body_of_shadow[kind]];
    /* Only the motor differs when the spindle is reversed: the other bodies are symmetric about the blade. */
    bool reversed = kind == SP_SHADOW_MOTOR_INSIDE;
    double low = (reversed ? -body->high : body->low) - kerf->head->margin;
    double high = (reversed ? -body->low : body->high) + kerf->head->margin;
    if (kind == SP_SHADOW_BLADE)
        *shadow = sp_slab_outline(&kerf->projection_buffer, solid, &kerf->frame, low, high, shadow->corners);
    else
        *shadow = sp_project_slab(&kerf->projection_buffer, solid, &kerf->frame, low, high, shadow->corners);
    sp_count_work(kerf, solid->vertices.count + SP_WORK_PER_SHADOW_POINT * shadow->count);
}

sp_polygon sp_kerf_shadow(sp_kerf *kerf, sp_shadow_kind kind) {
    if (kerf->shadows[kind].count == NOT_PROJECTED)
        project_shadow(kerf, kerf->stone, kind, &kerf->shadows[kind]);
    return kerf->shadows[kind];
}

static sp_polygon obstacle_shadow(sp_kerf *kerf, size_t obstacle, sp_shadow_kind kind) {
    sp_polygon *shadow = &kerf->obstacle_shadows[obstacle * SP_SHADOW_COUNT + kind];
    if (shadow->count == NOT_PROJECTED) {
        sp_polytope_set_box(&kerf->obstacle, kerf->head->obstacles[obstacle]);
        project_shadow(kerf, &kerf->obstacle, kind, shadow);
        sp_count_work(kerf, SP_WORK_PER_OBSTACLE_BOX);
        assert(shadow->count <= BOX_SHADOW_CAPACITY);
    }
    return *shadow;
}

/* Whether the hull of `swept`, offset by `radius`, keeps the margin from the shadow. `*separation` changes
 * only if it does not. */
static bool clears_shadow(sp_kerf *kerf, sp_polygon swept, double radius, sp_polygon shadow,
                          sp_vec2 *separation) {
    if (shadow.count == 0)
        return true;
    sp_vec2 direction = *separation;
    int rounds = 0;
    bool clear = sp_gjk_keeps_gap2(swept, shadow, radius + kerf->head->margin, &direction, &rounds);
    sp_count_work(kerf, rounds * (SP_WORK_PER_GJK_ROUND + (swept.count + shadow.count) / 2));
    if (!clear)
        *separation = direction;
    return clear;
}

/* Step 1. */
bool sp_kerf_set_plane(sp_kerf *kerf, const sp_polytope *stone, sp_plane plane) {
    const sp_head_model *head = kerf->head;
    double half_kerf = head->saw.kerf_mm / 2;
    kerf->stone = stone;
    kerf->frame = sp_plane_frame_of((sp_plane){plane.normal, plane.offset + half_kerf});
    kerf->section = sp_slab_outline(&kerf->projection_buffer, stone, &kerf->frame, -half_kerf, half_kerf,
                                    kerf->section.corners);
    for (int kind = 0; kind < SP_SHADOW_COUNT; kind++)
        kerf->shadows[kind].count = NOT_PROJECTED;
    for (size_t i = 0; i < head->obstacle_count * SP_SHADOW_COUNT; i++)
        kerf->obstacle_shadows[i].count = NOT_PROJECTED;
    sp_count_work(kerf, stone->vertices.count + SP_WORK_PER_SECTION_CORNER * kerf->section.count);
    if (kerf->section.count < 3)
        return false;

    /* Without a hinge the blade must visit all of the section, so an obstacle beside it rules the cut out. */
    if (head->saw.hinge_mm > 0)
        return true;
    for (size_t i = 0; i < head->obstacle_count; i++) {
        sp_vec2 separation = {0, 1};
        if (!clears_shadow(kerf, kerf->section, 0, obstacle_shadow(kerf, i, SP_SHADOW_BLADE), &separation))
            return false;
    }
    return true;
}

static void add_limit(sp_hub_limits *limits, sp_vec2 normal, double limit) {
    assert(limits->count < SP_MAX_HUB_LIMITS);
    limits->planes[limits->count++] = (sp_half_plane){.normal = normal, .limit = limit};
}

/* Keeps the hub behind one face of the travel. False if the cut's whole plane lies beyond that face. */
static bool add_travel_limit(const sp_kerf *kerf, sp_hub_limits *limits, sp_plane face) {
    if (isinf(face.offset))
        return true;
    const sp_plane_frame *frame = &kerf->frame;
    sp_vec2 normal = sp_to_plane(frame, face.normal);
    double sine = sp_length2(normal);
    double limit =
        face.offset - (SP_ROUNDING_MM + sp_dot(face.normal, frame->plane.normal) * frame->plane.offset);
    if (sine < PARALLEL_SINE)
        return limit >= 0;
    add_limit(limits, sp_scale2(normal, 1 / sine), limit / sine);
    return true;
}

/* Step 2. */
static bool set_hub_limits(sp_kerf *kerf, sp_head_orientation *orientation) {
    const sp_head_model *head = kerf->head;
    sp_hub_limits *limits = &orientation->limits;
    limits->count = 0;

    /* The guard is longer than the blade, so it is over the stone whenever the blade cuts. Its lower edge
     * runs through the hub, which must therefore stay above the stone. */
    if (head->bodies[SP_GUARD].present) {
        double top = sp_polygon_span(sp_kerf_shadow(kerf, SP_SHADOW_GUARD), orientation->up).high;
        top = sp_max(top, sp_polygon_span(kerf->section, orientation->up).high);
        add_limit(limits, sp_negate2(orientation->up), -top - head->margin);
    }

    /* At a fixed tilt, the floors only raise the bottom of the travel. */
    sp_box travel = head->travel;
    travel.min.z = sp_max(travel.min.z, sp_lowest_center(head, &orientation->axes));
    for (int face = 0; face < SP_BOX_FACES; face++)
        if (!add_travel_limit(kerf, limits, sp_box_face(travel, face)))
            return false;
    return true;
}

bool sp_orient_head(sp_kerf *kerf, int side, sp_vec2 up, sp_head_orientation *orientation) {
    assert(side == 1 || side == -1);
    const sp_head_model *head = kerf->head;
    sp_head_axes *axes = &orientation->axes;
    axes->spindle = sp_scale(kerf->frame.plane.normal, side);
    axes->guard = sp_direction_from_plane(&kerf->frame, up);
    axes->along = sp_cross(axes->spindle, axes->guard);
    sp_count_work(kerf, SP_WORK_PER_ORIENTATION);

    /* The inverse kinematics: these two angles invert sp_head_axes_of. */
    orientation->tilt_deg = atan2(axes->spindle.z, axes->guard.z) / SP_DEGREE;
    if (!sp_wrap_angle_into(head->tilt, 0, &orientation->tilt_deg))
        return false;
    orientation->rotation_deg = atan2(axes->along.y, axes->along.x) / SP_DEGREE;
    if (!sp_wrap_angle_into(head->rotation, 0, &orientation->rotation_deg))
        return false;
    orientation->up = up;
    orientation->motor = side > 0 ? SP_SHADOW_MOTOR_OUTSIDE : SP_SHADOW_MOTOR_INSIDE;
    return set_hub_limits(kerf, orientation);
}

double sp_clear_level(sp_kerf *kerf, const sp_head_orientation *orientation, sp_vec2 direction) {
    const sp_body *bodies = kerf->head->bodies;
    double under_flange = sp_polygon_span(sp_kerf_shadow(kerf, SP_SHADOW_FLANGE), direction).high;
    double level = under_flange + bodies[SP_FLANGE].radius;
    if (bodies[SP_MOTOR].present) {
        double under_motor = sp_polygon_span(sp_kerf_shadow(kerf, orientation->motor), direction).high;
        level = sp_max(level, under_motor + bodies[SP_MOTOR].radius);
    }
    return level + kerf->head->margin + SP_ROUNDING_MM;
}

static bool clears_obstacles(sp_kerf *kerf, const sp_head_orientation *orientation, sp_polygon move,
                             sp_vec2 *separation) {
    const sp_head_model *head = kerf->head;

    /* The guard is a rectangle, so it sweeps the hull of its four corners at both ends of the move. */
    sp_vec2 rise = sp_scale2(orientation->up, head->bodies[SP_GUARD].radius);
    sp_vec2 guard_corners[8];
    sp_polygon swept_guard = {.corners = guard_corners};
    for (int end = 0; end < 2; end++)
        for (int side = -1; side <= 1; side += 2)
            for (int height = 0; height <= 1; height++)
                guard_corners[swept_guard.count++] =
                    sp_add_scaled2(sp_add_scaled2(move.corners[end], rise, height), sp_right2(rise), side);

    const sp_shadow_kind kinds[] = {SP_SHADOW_BLADE, SP_SHADOW_GUARD, SP_SHADOW_FLANGE, orientation->motor};
    for (size_t i = 0; i < head->obstacle_count; i++)
        for (size_t j = 0; j < SP_COUNT_OF(kinds); j++) {
            const sp_body *body = &head->bodies[body_of_shadow[kinds[j]]];
            if (!body->present)
                continue;
            /* A round body sweeps the move offset by its radius. */
            bool is_round = kinds[j] != SP_SHADOW_GUARD;
            sp_polygon swept = is_round ? move : swept_guard;
            double radius = is_round ? body->radius : 0;
            if (!clears_shadow(kerf, swept, radius, obstacle_shadow(kerf, i, kinds[j]), separation))
                return false;
        }
    return true;
}

/* Step 4. */
bool sp_kerf_move_is_clear(sp_kerf *kerf, const sp_head_orientation *orientation, sp_vec2 from, sp_vec2 to,
                           sp_vec2 *separation) {
    const sp_body *flange = &kerf->head->bodies[SP_FLANGE];
    const sp_body *motor = &kerf->head->bodies[SP_MOTOR];
    sp_polygon move = {.corners = (sp_vec2[]){from, to}, .count = 2};

    /* The limits are convex, so the two ends decide for the whole move. */
    if (!sp_within_hub_limits(&orientation->limits, from) || !sp_within_hub_limits(&orientation->limits, to))
        return false;
    if (!clears_shadow(kerf, move, flange->radius, sp_kerf_shadow(kerf, SP_SHADOW_FLANGE), separation))
        return false;
    if (motor->present &&
        !clears_shadow(kerf, move, motor->radius, sp_kerf_shadow(kerf, orientation->motor), separation))
        return false;
    return kerf->head->obstacle_count == 0 || clears_obstacles(kerf, orientation, move, separation);
}
