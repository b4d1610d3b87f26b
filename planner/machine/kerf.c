#include "kerf.h"

#include "air.h"
#include "gap.h"

#include <stdlib.h>

bool sp_kerf_create(sp_kerf *kerf, const sp_rig *rig, int face_room) {
    size_t room = sp_shadow_room(face_room);
    *kerf = (sp_kerf){.rig = rig, .section.corners = malloc((SP_SHADOW_COUNT + 1) * room * sizeof(sp_vec2))};
    if (!kerf->section.corners)
        return false;
    for (size_t kind = 0; kind < SP_SHADOW_COUNT; kind++)
        kerf->shadows[kind].corners = kerf->section.corners + (kind + 1) * room;
    return sp_lamp_create(&kerf->lamp, face_room);
}

void sp_kerf_free(sp_kerf *kerf) {
    free(kerf->section.corners);
    sp_lamp_free(&kerf->lamp);
    *kerf = (sp_kerf){0};
}

bool sp_kerf_open(sp_kerf *kerf, const sp_polytope *stone, sp_plane plane) {
    double half = kerf->rig->saw.kerf_mm / 2;
    kerf->stone = stone;
    kerf->view = sp_view_of((sp_plane){plane.normal, plane.offset + half});
    kerf->section = sp_outline(&kerf->lamp, stone, &kerf->view, -half, half, kerf->section.corners);
    for (int kind = 0; kind < SP_SHADOW_COUNT; kind++)
        kerf->shadows[kind].count = -1;
    kerf->work += (uint64_t)(stone->vertices.count + 12 * kerf->section.count);
    return kerf->section.count >= 3;
}

sp_polygon sp_kerf_shadow(sp_kerf *kerf, sp_shadow_kind kind) {
    static const sp_body_kind casters[] = {SP_FLANGE, SP_GUARD, SP_MOTOR, SP_MOTOR, SP_BLADE};
    sp_polygon *shadow = &kerf->shadows[kind];
    if (shadow->count >= 0)
        return *shadow;
    const sp_body *body = &kerf->rig->bodies[casters[kind]];
    double low = (kind == SP_SHADOW_MOTOR_INSIDE ? -body->high : body->low) - kerf->rig->margin;
    double high = (kind == SP_SHADOW_MOTOR_INSIDE ? -body->low : body->high) + kerf->rig->margin;
    *shadow = (kind == SP_SHADOW_DOOR ? sp_outline : sp_shadow)(&kerf->lamp, kerf->stone, &kerf->view, low,
                                                                high, shadow->corners);
    kerf->work += (uint64_t)(kerf->stone->vertices.count + 3 * shadow->count);
    return *shadow;
}

/* Keeps the hub where outward · p is at most `limit`, in space. False if no point of the plane is. */
static bool add_fence(const sp_kerf *kerf, sp_fences *fences, sp_vec3 outward, double limit) {
    if (isinf(limit))
        return true;
    const sp_view *view = &kerf->view;
    sp_vec2 normal = sp_flatten(view, outward);
    double length = sp_length2(normal);
    limit -= SP_ROUNDING + sp_dot(outward, view->plane.normal) * view->plane.offset;
    if (length < 1e-9)
        return limit >= 0;
    fences->all[fences->count++] = (sp_fence){sp_scale2(normal, 1 / length), limit / length};
    return true;
}

static bool fence_in(sp_kerf *kerf, sp_stance *stance) {
    const sp_rig *rig = kerf->rig;
    sp_fences *fences = &stance->fences;
    fences->count = 0;
    /* The guard is longer than the blade, so it is over the stone whenever the blade cuts. */
    if (rig->bodies[SP_GUARD].present) {
        double top = sp_polygon_span(sp_kerf_shadow(kerf, SP_SHADOW_GUARD), stance->up).high;
        top = sp_max(top, sp_polygon_span(kerf->section, stance->up).high);
        fences->all[fences->count++] = (sp_fence){sp_negate2(stance->up), -top - rig->margin};
    }
    sp_box travel = rig->travel;
    travel.min.z = sp_max(travel.min.z, sp_lowest_center(rig, &stance->axes));
    for (int face = 0; face < SP_BOX_FACES; face++) {
        sp_plane wall = sp_box_face(travel, face);
        if (!add_fence(kerf, fences, wall.normal, wall.offset))
            return false;
    }
    return true;
}

bool sp_take_stance(sp_kerf *kerf, int side, sp_vec2 up, sp_stance *stance) {
    const sp_rig *rig = kerf->rig;
    sp_head_axes *axes = &stance->axes;
    axes->spindle = sp_scale(kerf->view.plane.normal, side);
    axes->guard = sp_raise_direction(&kerf->view, up);
    axes->along = sp_cross(axes->spindle, axes->guard);
    kerf->work += 20;
    stance->tilt_deg = atan2(axes->spindle.z, axes->guard.z) / SP_DEGREE;
    if (!sp_wind_into(rig->tilt, 0, &stance->tilt_deg))
        return false;
    stance->rotation_deg = atan2(axes->along.y, axes->along.x) / SP_DEGREE;
    stance->up = up;
    stance->motor = side > 0 ? SP_SHADOW_MOTOR_OUTSIDE : SP_SHADOW_MOTOR_INSIDE;
    return sp_wind_into(rig->rotation, 0, &stance->rotation_deg) && fence_in(kerf, stance);
}

double sp_clear_level(sp_kerf *kerf, const sp_stance *stance, sp_vec2 direction) {
    const sp_body *bodies = kerf->rig->bodies;
    double level =
        sp_polygon_span(sp_kerf_shadow(kerf, SP_SHADOW_FLANGE), direction).high + bodies[SP_FLANGE].radius;
    if (bodies[SP_MOTOR].present)
        level = sp_max(level, sp_polygon_span(sp_kerf_shadow(kerf, stance->motor), direction).high +
                                  bodies[SP_MOTOR].radius);
    return level + kerf->rig->margin + SP_ROUNDING;
}

typedef struct {
    sp_vec2 from, to;
    sp_polygon shadow;
    uint64_t *work;
} passing;

static sp_vec3 passing_support(const void *sets, sp_vec3 toward) {
    const passing *pass = sets;
    sp_vec2 direction = {toward.x, toward.y};
    const sp_vec2 *corners = pass->shadow.corners;
    int lowest = 0;
    double least = INFINITY;
    for (int i = 0; i < pass->shadow.count; i++) {
        double height = sp_dot2(corners[i], direction);
        lowest = height < least ? i : lowest;
        least = sp_min(least, height);
    }
    *pass->work += (uint64_t)(16 + pass->shadow.count / 2);
    sp_vec2 end = sp_dot2(pass->from, direction) > sp_dot2(pass->to, direction) ? pass->from : pass->to;
    return (sp_vec3){end.x - corners[lowest].x, end.y - corners[lowest].y, 0};
}

static bool passes(sp_kerf *kerf, sp_shadow_kind kind, sp_body_kind body, sp_vec2 from, sp_vec2 to,
                   sp_vec2 *apart) {
    passing pass = {from, to, sp_kerf_shadow(kerf, kind), &kerf->work};
    sp_vec3 direction = {apart->x, apart->y, 0};
    if (pass.shadow.count == 0 ||
        sp_keeps_gap(passing_support, &pass, kerf->rig->bodies[body].radius + kerf->rig->margin, &direction))
        return true;
    *apart = (sp_vec2){direction.x, direction.y};
    return false;
}

bool sp_leg_is_clear(sp_kerf *kerf, const sp_stance *stance, sp_vec2 from, sp_vec2 to, sp_vec2 *apart) {
    const sp_rig *rig = kerf->rig;
    if (!sp_within_fences(&stance->fences, from) || !sp_within_fences(&stance->fences, to) ||
        !passes(kerf, SP_SHADOW_FLANGE, SP_FLANGE, from, to, apart) ||
        (rig->bodies[SP_MOTOR].present && !passes(kerf, stance->motor, SP_MOTOR, from, to, apart)))
        return false;
    kerf->work += 150 * rig->obstacle_count;
    return !rig->obstacle_count || sp_slide_misses_obstacles(rig, &stance->axes, sp_raise(&kerf->view, from),
                                                             sp_raise(&kerf->view, to));
}
