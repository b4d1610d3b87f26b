#include "placement.h"

#include "fit.h"

/* An analytic target has its own axes, which `linear` turns and scales. */
static sp_ellipsoid analytic_shape(const sp_target *target, const sp_mat3 *linear) {
    const double radius = target->sphere.radius_mm;
    const sp_vec3 radii =
        target->kind == SP_TARGET_SPHERE ? (sp_vec3){radius, radius, radius} : target->ellipsoid.radii_mm;
    sp_ellipsoid shape = {.axes = sp_identity()};
    for (int axis = 0; axis < 3; axis++) {
        if (sp_has_transform(target)) {
            const sp_vec3 image = sp_apply(linear, sp_axis_vector(axis));
            shape.axes.row[axis] = sp_unit(image);
            shape.radii[axis] = sp_length(image) * sp_component(radii, axis);
        } else {
            /* Units, scale and `up` only swap the axes, so they stay those of the job frame. */
            shape.radii[axis] = fabs(sp_component(sp_apply(linear, radii), axis));
        }
    }
    return shape;
}

static sp_status create_from_mesh(sp_placed_target *placed, const sp_target *target, double max_length,
                                  sp_error *error) {
    const sp_status status =
        sp_scaled_hull(&placed->hull, target->mesh, &placed->linear, "/target", max_length, error);
    if (status != SP_OK)
        return status;
    placed->shift = sp_negate(sp_apply(&placed->linear, sp_box_center(target->mesh->bounds)));
    placed->shape = (sp_envelope){.hull = &placed->hull, .octree = &placed->octree};
    if (target->envelope == SP_ENVELOPE_HULL)
        placed->envelope = placed->shape;
    else if (target->envelope == SP_ENVELOPE_SPHERE)
        placed->envelope.ellipsoid = sp_enclosing_sphere(&placed->hull.vertices);
    else
        placed->envelope.ellipsoid = sp_enclosing_ellipsoid(&placed->hull.vertices);
    return SP_OK;
}

sp_status sp_target_create(sp_placed_target *placed, const sp_target *target, const sp_affine *blank_frame,
                           double max_length, sp_error *error) {
    const sp_mesh *mesh = target->kind == SP_TARGET_MESH ? target->mesh : NULL;
    sp_affine from_file = {.linear = sp_file_to_mm(mesh, target->units, target->scale, target->up)};
    if (sp_has_transform(target)) {
        /* The transform leads into the blank's file, and the target goes on from there as the blank does. */
        const sp_affine into_blank = sp_transform_of(target);
        from_file.linear = sp_compose(&blank_frame->linear, &into_blank.linear);
        from_file.shift = sp_add(sp_apply(&blank_frame->linear, into_blank.shift), blank_frame->shift);
    }
    *placed = (sp_placed_target){.linear = from_file.linear};
    sp_status status;
    if (target->kind == SP_TARGET_MESH) {
        status = create_from_mesh(placed, target, max_length, error);
    } else {
        placed->shape.ellipsoid = analytic_shape(target, &placed->linear);
        placed->envelope = placed->shape;
        status = sp_check_size(sp_box_size(sp_envelope_bounds(&placed->shape)), "/target", max_length, error);
    }
    const sp_mat3 unturned = sp_identity();
    if (status == SP_OK && sp_stays_put(target))
        sp_target_move(placed, &unturned, sp_sub(from_file.shift, placed->shift));
    return status;
}

sp_status sp_target_place(sp_placed_target *placed, const sp_target *target, const sp_placed_blank *blank,
                          const sp_runtime *runtime) {
    const sp_box bounds = sp_envelope_bounds(&placed->envelope);
    sp_mat3 rotation = sp_identity();
    sp_vec3 shift = sp_negate(sp_box_center(bounds));
    sp_status status = SP_OK;
    if (target->placement == SP_PLACE_BASE)
        shift.z = -bounds.min.z;
    else if (target->placement == SP_PLACE_CENTER)
        shift.z += sp_box_center(sp_blank_bounds(blank)).z;
    else if (target->placement == SP_PLACE_FIT)
        status = sp_fit(&placed->shape, &blank->convex, runtime, &rotation, &shift);
    if (status == SP_OK && !sp_stays_put(target))
        sp_target_move(placed, &rotation, shift);
    return status;
}
