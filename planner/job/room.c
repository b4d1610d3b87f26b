#include "room.h"

#include "fail.h"
#include "placement.h"
#include "protrusion.h"
#include "stock.h"

#include <stdio.h>

/* A scale that is advised is this much smaller than the largest that fits, so that rounding it does no harm.
 */
#define ADVISED_SCALE_SHARE 0.9995

/* A target that must shrink to less than this share is likely in micrometres. */
#define MICROMETRE_SHRINK 0.01

/* An analytic target is measured against a cylinder in so many directions. */
enum { CYLINDER_DIRECTIONS = 3600 };

const char *sp_likely_units(const sp_target *target, sp_vec3 size, sp_vec3 room) {
    static const sp_units largest_first[] = {SP_UNITS_M, SP_UNITS_IN, SP_UNITS_CM, SP_UNITS_MM};
    static const char *const names[] = {
        [SP_UNITS_MM] = "mm", [SP_UNITS_CM] = "cm", [SP_UNITS_M] = "m", [SP_UNITS_IN] = "in"};
    if (sp_has_transform(target) || (target->kind == SP_TARGET_MESH && target->mesh->in_mm))
        return NULL;
    for (size_t i = 0; i < SP_COUNT_OF(largest_first); i++) {
        const sp_units units = largest_first[i];
        const sp_vec3 spare =
            sp_add_scaled(room, size, -sp_unit_length(units) / sp_unit_length(target->units));
        if (sp_min(spare.x, sp_min(spare.y, spare.z)) >= -2 * SP_FIT_TOLERANCE_MM)
            return units == target->units ? NULL : names[units];
    }
    return NULL;
}

static sp_status refuse(const sp_placed_target *placed, const sp_target *target, sp_box blank, double excess,
                        sp_error *error) {
    const sp_box bounds = sp_envelope_bounds(&placed->shape);
    const sp_vec3 size = sp_box_size(bounds);
    const sp_vec3 room = sp_box_size(blank);
    const sp_vec3 needed = {2 * sp_max(bounds.max.x, -bounds.min.x), 2 * sp_max(bounds.max.y, -bounds.min.y),
                            sp_stays_put(target) ? bounds.max.z : size.z};
    const double shrink = sp_min(room.x / size.x, sp_min(room.y / size.y, room.z / size.z));
    const char *units = sp_likely_units(target, size, room);
    char remedy[128] = "";
    if (sp_has_transform(target))
        snprintf(remedy, sizeof remedy, "; check that `transform` is that of the plan that left this blank");
    else if (units && shrink < 1)
        snprintf(remedy, sizeof remedy, ", and so would units \"%s\"", units);
    else if (shrink < 1)
        snprintf(remedy, sizeof remedy, ", and so would a scale of %.4g%s",
                 ADVISED_SCALE_SHARE * shrink * target->scale,
                 shrink < MICROMETRE_SHRINK ? "; the file may be in micrometres" : "");
    else if (target->placement != SP_PLACE_FIT)
        snprintf(remedy, sizeof remedy, ", and placement \"fit\" may find room in this one");
    return sp_fail(
        error, SP_DOES_NOT_FIT, "/target",
        "the target, %.6g × %.6g × %.6g mm, stands %.2f mm out of the blank%s; a box of %.0f × %.0f × %.0f "
        "mm would hold it%s",
        size.x, size.y, size.z, excess, target->placement == SP_PLACE_FIT ? " at best" : "", ceil(needed.x),
        ceil(needed.y), ceil(needed.z), remedy);
}

/* A cylinder is measured as itself, not as the prism that is planned round it. */
static double room_in_cylinder(const sp_envelope *shape, double radius) {
    double farthest = 0;
    if (shape->hull) {
        const sp_points *corners = &shape->hull->vertices;
        for (int i = 0; i < corners->count; i++)
            farthest = sp_max(farthest, hypot(corners->x[i], corners->y[i]));
        return radius - farthest;
    }
    for (int i = 0; i < CYLINDER_DIRECTIONS; i++) {
        const double angle = i * SP_PI / (CYLINDER_DIRECTIONS / 2.0);
        farthest = sp_max(farthest, sp_envelope_support(shape, (sp_vec3){cos(angle), sin(angle), 0}));
    }
    return radius - farthest;
}

/* The stock.stl of a plan that was not all block cuts is true only to the pitch of its rays. So a target that
 * an earlier plan placed may stand that far out of it. */
static double forgiven_mm(const sp_job *job, const sp_placed_blank *blank) {
    if (blank->is_convex || !sp_has_transform(&job->target))
        return SP_FIT_TOLERANCE_MM;
    return sp_max(sp_pitch_for(sp_blank_bounds(blank), 0), SP_FIT_TOLERANCE_MM);
}

static bool stands_on(const sp_target *target, sp_plane face, double gap) {
    const double facing_down = -1 + 1e-9;
    return face.normal.z <= facing_down &&
           (sp_has_transform(target) ? gap <= SP_FIT_TOLERANCE_MM : target->placement == SP_PLACE_BASE);
}

sp_status sp_check_room(const sp_placed_target *target, const sp_job *job, const sp_placed_blank *blank,
                        sp_room *room, sp_error *error) {
    double least = INFINITY;
    if (job->blank.kind == SP_BLANK_CYLINDER)
        least = room_in_cylinder(&target->shape, job->blank.cylinder.diameter_mm / 2);
    *room = (sp_room){.room_mm = least};
    for (int face = 0; face < blank->convex.solid.face_count; face++) {
        const sp_plane plane = blank->convex.planes[face];
        const double gap = plane.offset - sp_envelope_support(&target->shape, plane.normal);
        least = sp_min(least, gap);
        if (!stands_on(&job->target, plane, gap))
            room->room_mm = sp_min(room->room_mm, gap);
    }
    if (!(least >= -forgiven_mm(job, blank)))
        return refuse(target, &job->target, sp_blank_bounds(blank), -least, error);
    if (least < -SP_FIT_TOLERANCE_MM)
        room->proud_mm = -least;
    return SP_OK;
}

sp_status sp_check_hollows(const sp_placed_target *target, const sp_job *job, const sp_placed_blank *blank,
                           sp_room *room, sp_error *error) {
    /* What lies under the overhangs of a cloud that goes round a figure is in its solid, but is no target. */
    if (job->target.kind == SP_TARGET_MESH && job->target.mesh->triangle_count == 0 &&
        !target->closed.is_relief)
        return SP_OK;
    const sp_box bounds = sp_blank_bounds(blank);
    const sp_lattice lattice = sp_lattice_in(bounds, sp_pitch_for(bounds, 0));
    sp_protrusion worst;
    const sp_status status = sp_find_protrusion(sp_target_solid(target), &blank->closed, &lattice, &worst);
    if (status != SP_OK || worst.depth_mm <= SP_FIT_TOLERANCE_MM)
        return status;
    if (worst.depth_mm > forgiven_mm(job, blank))
        return sp_fail(
            error, SP_DOES_NOT_FIT, "/target",
            "the target stands %.2f mm out of the blank at [%.1f, %.1f, %.1f], where the blank is hollow; %s",
            worst.depth_mm, worst.point.x, worst.point.y, worst.point.z,
            sp_has_transform(&job->target) ? "check that `transform` is that of the plan that left this blank"
                                           : "for an earlier plan's stock.stl, give that plan's `transform`");
    room->proud_mm = sp_max(room->proud_mm, worst.depth_mm);
    room->room_mm = sp_min(room->room_mm, -worst.depth_mm);
    return SP_OK;
}
