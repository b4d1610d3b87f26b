#include "fail.h"
#include "setup.h"

#include <stdio.h>

/* Below this, in mm, the program's three decimals cannot tell a shape from a point. */
#define SMALLEST_LENGTH 1e-6

double sp_unit_length(sp_units units) {
    static const double lengths[] = {1, 10, 1000, 25.4};
    return lengths[units];
}

sp_mat3 sp_file_to_mm(const sp_mesh *mesh, sp_units units, double scale, sp_up up) {
    double k = scale * (mesh && mesh->in_mm ? 1 : sp_unit_length(units));
    return up == SP_UP_Y ? (sp_mat3){{{k, 0, 0}, {0, 0, -k}, {0, k, 0}}}
                         : (sp_mat3){{{k, 0, 0}, {0, k, 0}, {0, 0, k}}};
}

static double longest(sp_vec3 size) {
    return sp_max(fabs(size.x), sp_max(fabs(size.y), fabs(size.z)));
}

static sp_status check_length(double length, const char *pointer, double max_length, sp_error *error) {
    if (!(length <= max_length))
        return sp_fail(error, SP_LIMIT_EXCEEDED, pointer,
                       "the %s is %.6g mm long, and the limit on lengths is %g mm: check its units and scale",
                       pointer + 1, length, max_length);
    if (length > 0 && length < SMALLEST_LENGTH)
        return sp_fail(error, SP_INVALID_JOB, pointer,
                       "the %s is only %.3g mm long: check its units and scale", pointer + 1, length);
    return SP_OK;
}

sp_status sp_scaled_hull(sp_hull *hull, const sp_mesh *mesh, const sp_mat3 *linear, const char *pointer,
                         double max_length, sp_error *error) {
    *hull = (sp_hull){0};
    if (!mesh)
        return sp_fail(error, SP_INVALID_JOB, pointer, "the %s's mesh is missing", pointer + 1);
    sp_status status =
        check_length(longest(sp_apply(linear, sp_box_size(mesh->bounds))), pointer, max_length, error);
    if (status != SP_OK)
        return status;
    status =
        sp_hull_create(hull, mesh->vertices, mesh->vertex_count, sp_box_center(mesh->bounds), linear, error);
    if (status == SP_INVALID_MESH && error)
        snprintf(error->pointer, sizeof error->pointer, "%s/mesh", pointer);
    return status;
}

static sp_ellipsoid analytic_shape(const sp_target *target, const sp_mat3 *linear) {
    double radius = target->sphere.radius_mm;
    sp_vec3 radii = sp_apply(linear, target->kind == SP_TARGET_SPHERE ? (sp_vec3){radius, radius, radius}
                                                                      : target->ellipsoid.radii_mm);
    return (sp_ellipsoid){.axes = sp_identity(), .radii = {fabs(radii.x), fabs(radii.y), fabs(radii.z)}};
}

sp_status sp_target_create(sp_placed_target *placed, const sp_target *target, double max_length,
                           sp_error *error) {
    const sp_mesh *mesh = target->kind == SP_TARGET_MESH ? target->mesh : NULL;
    *placed = (sp_placed_target){.linear = sp_file_to_mm(mesh, target->units, target->scale, target->up)};
    if (target->kind != SP_TARGET_MESH) {
        placed->shape.ellipsoid = analytic_shape(target, &placed->linear);
        placed->envelope = placed->shape;
        return check_length(longest(sp_box_size(sp_envelope_bounds(&placed->shape))), "/target", max_length,
                            error);
    }
    sp_status status = sp_scaled_hull(&placed->hull, mesh, &placed->linear, "/target", max_length, error);
    if (status != SP_OK || !mesh)
        return status;
    placed->shift = sp_negate(sp_apply(&placed->linear, sp_box_center(mesh->bounds)));
    placed->shape = (sp_envelope){.hull = &placed->hull, .octree = &placed->octree};
    if (target->envelope == SP_ENVELOPE_HULL)
        placed->envelope = placed->shape;
    else if (target->envelope == SP_ENVELOPE_SPHERE)
        placed->envelope.ellipsoid = sp_enclosing_sphere(&placed->hull.vertices);
    else
        placed->envelope.ellipsoid = sp_enclosing_ellipsoid(&placed->hull.vertices);
    return SP_OK;
}

void sp_target_free(sp_placed_target *placed) {
    sp_hull_free(&placed->hull);
    sp_octree_free(&placed->octree);
}

static void move_ellipsoid(sp_ellipsoid *shape, const sp_mat3 *rotation, sp_vec3 shift) {
    shape->center = sp_add(sp_apply(rotation, shape->center), shift);
    for (int axis = 0; axis < 3; axis++)
        shape->axes.row[axis] = sp_apply(rotation, shape->axes.row[axis]);
}

static void move_target(sp_placed_target *placed, const sp_mat3 *rotation, sp_vec3 shift) {
    sp_hull_move(&placed->hull, rotation, shift);
    move_ellipsoid(&placed->shape.ellipsoid, rotation, shift);
    move_ellipsoid(&placed->envelope.ellipsoid, rotation, shift);
    placed->linear = sp_compose(rotation, &placed->linear);
    placed->shift = sp_add(sp_apply(rotation, placed->shift), shift);
}

const char *sp_likely_units(const sp_target *target, sp_vec3 size, sp_vec3 room) {
    static const sp_units largest_first[] = {SP_UNITS_M, SP_UNITS_IN, SP_UNITS_CM, SP_UNITS_MM};
    static const char *const names[] = {"mm", "cm", "m", "in"};
    if (target->kind == SP_TARGET_MESH && target->mesh->in_mm)
        return NULL;
    for (size_t i = 0; i < SP_COUNT_OF(largest_first); i++) {
        sp_units units = largest_first[i];
        sp_vec3 spare = sp_add_scaled(room, size, -sp_unit_length(units) / sp_unit_length(target->units));
        if (sp_min(spare.x, sp_min(spare.y, spare.z)) >= -2 * SP_FIT_TOLERANCE)
            return units == target->units ? NULL : names[units];
    }
    return NULL;
}

static sp_status refuse(const sp_placed_target *placed, const sp_target *target, sp_box blank, double excess,
                        sp_error *error) {
    sp_box bounds = sp_envelope_bounds(&placed->shape);
    sp_vec3 size = sp_box_size(bounds), room = sp_box_size(blank);
    sp_vec3 needed = {2 * sp_max(bounds.max.x, -bounds.min.x), 2 * sp_max(bounds.max.y, -bounds.min.y),
                      target->placement == SP_PLACE_AS_IS ? bounds.max.z : size.z};
    double shrink = sp_min(room.x / size.x, sp_min(room.y / size.y, room.z / size.z));
    const char *units = sp_likely_units(target, size, room);
    char remedy[128] = "";
    if (units && shrink < 1)
        snprintf(remedy, sizeof remedy, ", and so would units \"%s\"", units);
    else if (shrink < 1)
        snprintf(remedy, sizeof remedy, ", and so would a scale of %.4g%s", 0.9995 * shrink * target->scale,
                 shrink < 0.01 ? "; the file may be in micrometres" : "");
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
    for (int i = 0; shape->hull && i < shape->hull->vertices.count; i++)
        farthest = sp_max(farthest, hypot(shape->hull->vertices.x[i], shape->hull->vertices.y[i]));
    for (int i = 0; !shape->hull && i < 3600; i++)
        farthest = sp_max(
            farthest, sp_envelope_support(shape, (sp_vec3){cos(i * SP_PI / 1800), sin(i * SP_PI / 1800), 0}));
    return radius - farthest;
}

static sp_status check_room(const sp_placed_target *placed, const sp_job *job, const sp_convex_stone *blank,
                            double *room, sp_error *error) {
    double least = job->blank.kind == SP_BLANK_CYLINDER
                       ? room_in_cylinder(&placed->shape, job->blank.cylinder.diameter_mm / 2)
                       : INFINITY;
    *room = least;
    for (int face = 0; face < blank->solid.face_count; face++) {
        sp_plane plane = blank->planes[face];
        double gap = plane.offset - sp_envelope_support(&placed->shape, plane.normal);
        least = sp_min(least, gap);
        if (job->target.placement != SP_PLACE_BASE || plane.normal.z > -1 + 1e-9)
            *room = sp_min(*room, gap);
    }
    if (least >= -SP_FIT_TOLERANCE)
        return SP_OK;
    return refuse(placed, &job->target, sp_points_bounds(&blank->solid.vertices), -least, error);
}

sp_status sp_target_place(sp_placed_target *placed, const sp_job *job, const sp_convex_stone *blank,
                          const sp_runtime *runtime, double *room, sp_error *error) {
    sp_box bounds = sp_envelope_bounds(&placed->envelope), around = sp_points_bounds(&blank->solid.vertices);
    sp_mat3 rotation = sp_identity();
    sp_vec3 shift = sp_negate(sp_box_center(bounds));
    sp_status status = SP_OK;
    if (job->target.placement == SP_PLACE_BASE)
        shift.z = -bounds.min.z;
    else if (job->target.placement == SP_PLACE_CENTER)
        shift.z += sp_box_center(around).z;
    else if (job->target.placement == SP_PLACE_AS_IS)
        shift = sp_negate(placed->shift);
    else
        status = sp_fit(&placed->shape, blank, runtime, &rotation, &shift);
    if (status != SP_OK)
        return status;
    move_target(placed, &rotation, shift);
    status = check_room(placed, job, blank, room, error);
    if (status == SP_OK && placed->envelope.hull && !sp_octree_create(&placed->octree, &placed->hull))
        return SP_NO_MEMORY;
    return status;
}
