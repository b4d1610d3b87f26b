#include "kerf.h"

#include "gjk.h"

#include <stdlib.h>

/* A box's shadow has at most its 8 corners and two points on each of its 12 edges. */
enum { BOX_SHADOW_ROOM = 34 };

/* The body that meets each kind of shadow. */
static const sp_body_kind bodies_of[SP_SHADOW_COUNT] = {SP_FLANGE, SP_GUARD, SP_MOTOR, SP_MOTOR, SP_BLADE};

bool sp_kerf_create(sp_kerf *kerf, const sp_head_model *head, int face_capacity) {
    size_t room = sp_projection_capacity(face_capacity),
           of_obstacles = head->obstacle_count * SP_SHADOW_COUNT;
    size_t points = (SP_SHADOW_COUNT + 1) * room + of_obstacles * BOX_SHADOW_ROOM;
    *kerf = (sp_kerf){.head = head,
                      .section.corners = malloc(points * sizeof(sp_vec2)),
                      .obstacle_shadows = malloc((of_obstacles + 1) * sizeof(sp_polygon))};
    if (!kerf->section.corners || !kerf->obstacle_shadows)
        return false;
    sp_vec2 *next = kerf->section.corners + room;
    for (size_t kind = 0; kind < SP_SHADOW_COUNT; kind++, next += room)
        kerf->shadows[kind].corners = next;
    for (size_t i = 0; i < of_obstacles; i++, next += BOX_SHADOW_ROOM)
        kerf->obstacle_shadows[i].corners = next;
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

static void cast(sp_kerf *kerf, const sp_polytope *solid, sp_shadow_kind kind, sp_polygon *shadow) {
    const sp_body *body = &kerf->head->bodies[bodies_of[kind]];
    double low = (kind == SP_SHADOW_MOTOR_INSIDE ? -body->high : body->low) - kerf->head->margin;
    double high = (kind == SP_SHADOW_MOTOR_INSIDE ? -body->low : body->high) + kerf->head->margin;
    *shadow = (kind == SP_SHADOW_BLADE ? sp_slab_outline : sp_project_slab)(
        &kerf->projection_buffer, solid, &kerf->view, low, high, shadow->corners);
    kerf->work += (uint64_t)solid->vertices.count + 3 * (uint64_t)shadow->count;
}

static sp_polygon obstacle_shadow(sp_kerf *kerf, size_t obstacle, sp_shadow_kind kind) {
    sp_polygon *shadow = &kerf->obstacle_shadows[obstacle * SP_SHADOW_COUNT + kind];
    if (shadow->count < 0) {
        sp_polytope_set_box(&kerf->obstacle, kerf->head->obstacles[obstacle]);
        cast(kerf, &kerf->obstacle, kind, shadow);
        kerf->work += 20;
    }
    return *shadow;
}

/* Spoils `*apart` only if the answer is no. */
static bool keeps_off(sp_kerf *kerf, sp_polygon mover, double radius, sp_polygon shadow, sp_vec2 *apart) {
    sp_vec2 direction = *apart;
    int rounds = 0;
    bool clear =
        !shadow.count || sp_gjk_keeps_gap2(mover, shadow, radius + kerf->head->margin, &direction, &rounds);
    kerf->work += (uint64_t)rounds * (uint64_t)(6 + (mover.count + shadow.count) / 2);
    *apart = clear ? *apart : direction;
    return clear;
}

bool sp_kerf_open(sp_kerf *kerf, const sp_polytope *stone, sp_plane plane) {
    const sp_head_model *head = kerf->head;
    double half = head->saw.kerf_mm / 2;
    kerf->stone = stone;
    kerf->view = sp_plane_frame_of((sp_plane){plane.normal, plane.offset + half});
    kerf->section =
        sp_slab_outline(&kerf->projection_buffer, stone, &kerf->view, -half, half, kerf->section.corners);
    for (int kind = 0; kind < SP_SHADOW_COUNT; kind++)
        kerf->shadows[kind].count = -1;
    for (size_t i = 0; i < head->obstacle_count * SP_SHADOW_COUNT; i++)
        kerf->obstacle_shadows[i].count = -1;
    kerf->work += (uint64_t)stone->vertices.count + 12 * (uint64_t)kerf->section.count;
    bool open = kerf->section.count >= 3;
    for (size_t i = 0; open && i < head->obstacle_count && head->saw.hinge_mm == 0; i++)
        open = keeps_off(kerf, kerf->section, 0, obstacle_shadow(kerf, i, SP_SHADOW_BLADE), &(sp_vec2){0, 1});
    return open;
}

sp_polygon sp_kerf_shadow(sp_kerf *kerf, sp_shadow_kind kind) {
    if (kerf->shadows[kind].count < 0)
        cast(kerf, kerf->stone, kind, &kerf->shadows[kind]);
    return kerf->shadows[kind];
}

/* Keeps the hub where outward · p is at most `limit`, in space. False if no point of the plane is. */
static bool add_fence(const sp_kerf *kerf, sp_fences *fences, sp_vec3 outward, double limit) {
    if (isinf(limit))
        return true;
    const sp_plane_frame *view = &kerf->view;
    sp_vec2 normal = sp_to_plane(view, outward);
    double length = sp_length2(normal);
    limit -= SP_ROUNDING_MM + sp_dot(outward, view->plane.normal) * view->plane.offset;
    if (length < 1e-9)
        return limit >= 0;
    fences->all[fences->count++] = (sp_fence){sp_scale2(normal, 1 / length), limit / length};
    return true;
}

static bool fence_in(sp_kerf *kerf, sp_stance *stance) {
    const sp_head_model *head = kerf->head;
    sp_fences *fences = &stance->fences;
    fences->count = 0;
    /* The guard is longer than the blade, so it is over the stone whenever the blade cuts. */
    if (head->bodies[SP_GUARD].present) {
        double top = sp_polygon_span(sp_kerf_shadow(kerf, SP_SHADOW_GUARD), stance->up).high;
        top = sp_max(top, sp_polygon_span(kerf->section, stance->up).high);
        fences->all[fences->count++] = (sp_fence){sp_negate2(stance->up), -top - head->margin};
    }
    sp_box travel = head->travel;
    travel.min.z = sp_max(travel.min.z, sp_lowest_center(head, &stance->axes));
    for (int face = 0; face < SP_BOX_FACES; face++) {
        sp_plane wall = sp_box_face(travel, face);
        if (!add_fence(kerf, fences, wall.normal, wall.offset))
            return false;
    }
    return true;
}

bool sp_take_stance(sp_kerf *kerf, int side, sp_vec2 up, sp_stance *stance) {
    const sp_head_model *head = kerf->head;
    sp_head_axes *axes = &stance->axes;
    axes->spindle = sp_scale(kerf->view.plane.normal, side);
    axes->guard = sp_direction_from_plane(&kerf->view, up);
    axes->along = sp_cross(axes->spindle, axes->guard);
    kerf->work += 20;
    stance->tilt_deg = atan2(axes->spindle.z, axes->guard.z) / SP_DEGREE;
    if (!sp_wrap_angle_into(head->tilt, 0, &stance->tilt_deg))
        return false;
    stance->rotation_deg = atan2(axes->along.y, axes->along.x) / SP_DEGREE;
    stance->up = up;
    stance->motor = side > 0 ? SP_SHADOW_MOTOR_OUTSIDE : SP_SHADOW_MOTOR_INSIDE;
    return sp_wrap_angle_into(head->rotation, 0, &stance->rotation_deg) && fence_in(kerf, stance);
}

double sp_clear_level(sp_kerf *kerf, const sp_stance *stance, sp_vec2 direction) {
    const sp_body *bodies = kerf->head->bodies;
    double level =
        sp_polygon_span(sp_kerf_shadow(kerf, SP_SHADOW_FLANGE), direction).high + bodies[SP_FLANGE].radius;
    if (bodies[SP_MOTOR].present)
        level = sp_max(level, sp_polygon_span(sp_kerf_shadow(kerf, stance->motor), direction).high +
                                  bodies[SP_MOTOR].radius);
    return level + kerf->head->margin + SP_ROUNDING_MM;
}

static bool misses_obstacles(sp_kerf *kerf, const sp_stance *stance, sp_polygon leg, sp_vec2 *apart) {
    const sp_head_model *head = kerf->head;
    sp_vec2 rise = sp_scale2(stance->up, head->bodies[SP_GUARD].radius), swept_guard[8];
    for (int i = 0; i < 8; i++)
        swept_guard[i] =
            sp_add_scaled2(sp_add_scaled2(leg.corners[i / 4], rise, i & 1), sp_right2(rise), i & 2 ? 1 : -1);
    const sp_shadow_kind kinds[] = {SP_SHADOW_BLADE, SP_SHADOW_GUARD, SP_SHADOW_FLANGE, stance->motor};
    for (size_t i = 0; i < head->obstacle_count; i++)
        for (size_t j = 0; j < sizeof kinds / sizeof *kinds; j++) {
            const sp_body *body = &head->bodies[bodies_of[kinds[j]]];
            bool round = kinds[j] != SP_SHADOW_GUARD;
            if (body->present &&
                !keeps_off(kerf, round ? leg : (sp_polygon){swept_guard, 8}, round ? body->radius : 0,
                           obstacle_shadow(kerf, i, kinds[j]), apart))
                return false;
        }
    return true;
}

bool sp_leg_is_clear(sp_kerf *kerf, const sp_stance *stance, sp_vec2 from, sp_vec2 to, sp_vec2 *apart) {
    const sp_body *flange = &kerf->head->bodies[SP_FLANGE], *motor = &kerf->head->bodies[SP_MOTOR];
    sp_polygon leg = {(sp_vec2[]){from, to}, 2};
    return sp_within_fences(&stance->fences, from) && sp_within_fences(&stance->fences, to) &&
           keeps_off(kerf, leg, flange->radius, sp_kerf_shadow(kerf, SP_SHADOW_FLANGE), apart) &&
           (!motor->present ||
            keeps_off(kerf, leg, motor->radius, sp_kerf_shadow(kerf, stance->motor), apart)) &&
           (!kerf->head->obstacle_count || misses_obstacles(kerf, stance, leg, apart));
}
