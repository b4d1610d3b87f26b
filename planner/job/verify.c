/* Setting a job up for the simulator, just as it is for planning. */
#include "fail.h"
#include "setup.h"
#include "simulation.h"

#include <stdlib.h>

/* The target as its file gives it. The simulator closes nothing, so it shares no such guess with the planner.
 */
static bool make_target_surface(const sp_placed_target *placed, const sp_target *target,
                                sp_surface *surface) {
    if (target->kind == SP_TARGET_MESH)
        return sp_surface_of_mesh(surface, target->mesh, &placed->linear, placed->shift);
    return sp_surface_of_ellipsoid(surface, &placed->shape.ellipsoid);
}

static sp_status set_up_and_simulate(sp_job *job, const sp_actions *actions, const sp_verify_options *options,
                                     const sp_runtime *runtime, sp_verification *result, sp_error *error) {
    sp_setup setup;
    sp_surface surface = {0};
    sp_status status = sp_set_up(&setup, job, runtime, error);
    if (status == SP_OK && !make_target_surface(&setup.target, &job->target, &surface))
        status = SP_NO_MEMORY;
    if (status == SP_OK) {
        const sp_placed_blank *blank = &setup.blank;
        const sp_scene_setup scene = {.job = job,
                                      .blank_bounds = sp_blank_bounds(blank),
                                      .blank_faces = blank->convex.planes,
                                      .blank_face_count = (size_t)blank->convex.solid.face_count,
                                      .target = &surface,
                                      .runtime = runtime,
                                      .blank_surface = blank->is_convex ? NULL : &blank->closed.surface};
        status = sp_simulate(&scene, actions, options, result);
    }
    if (status == SP_OK && options->wants_leftover) {
        /* The result takes over the mesh. */
        result->target = surface.mesh;
        result->target.triangle_count = surface.is_cloud ? 0 : surface.mesh.triangle_count;
        surface.mesh = (sp_mesh){0};
    }
    sp_surface_free(&surface);
    sp_setup_free(&setup);
    return status;
}

sp_status sp_verify_program(const sp_job *job, const char *text, size_t size,
                            const sp_verify_options *options, const sp_runtime *runtime,
                            sp_verification *result, sp_error *error) {
    const sp_runtime in_force = sp_runtime_completed(runtime);
    sp_job completed = *job;
    sp_actions actions = {0};
    *result = (sp_verification){0};
    sp_status status = sp_job_prepare(&completed, error);
    if (status == SP_OK)
        status = sp_gcode_read(text, size, &completed, options, &in_force, &actions, error);
    if (status == SP_OK)
        status = set_up_and_simulate(&completed, &actions, options ? options : &(sp_verify_options){0},
                                     &in_force, result, error);
    free(actions.items);
    if (status != SP_OK)
        sp_verification_free(result);
    return sp_name_failure(status, error);
}

void sp_verification_free(sp_verification *result) {
    free(result->findings);
    free(result->leftover_mm);
    sp_mesh_free(&result->stock);
    sp_mesh_free(&result->target);
    *result = (sp_verification){0};
}
