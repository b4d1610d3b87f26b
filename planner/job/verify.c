/* Setting a job up for the simulator, just as it is for planning. */
#include "fail.h"
#include "setup.h"
#include "simulation.h"

#include <stdlib.h>

static sp_status set_up_and_simulate(sp_job *job, const sp_actions *actions, const sp_verify_options *options,
                                     const sp_runtime *runtime, sp_verification *result, sp_error *error) {
    sp_placed_target target;
    sp_convex_stone blank = {0};
    sp_surface surface = {0}, blank_surface = {0};
    double room = 0;
    sp_status status = sp_set_up(job, runtime, 0, &target, &blank, &room, error);
    if (status == SP_OK && !sp_target_surface(&target, &job->target, &surface))
        status = SP_NO_MEMORY;
    const bool is_exact = job->blank.kind == SP_BLANK_MESH && job->blank.shape == SP_SHAPE_EXACT;
    if (status == SP_OK && is_exact) {
        const sp_mesh *mesh = job->blank.mesh;
        const sp_mat3 linear = sp_file_to_mm(mesh, job->blank.units, job->blank.scale, job->blank.up);
        const sp_vec3 shift = sp_sub(sp_box_center(sp_points_bounds(&blank.solid.vertices)),
                                     sp_apply(&linear, sp_box_center(mesh->bounds)));
        status = sp_surface_of_mesh(&blank_surface, mesh, &linear, shift) ? SP_OK : SP_NO_MEMORY;
    }
    if (status == SP_OK)
        status = sp_simulate(&(sp_scene_setup){job, sp_points_bounds(&blank.solid.vertices), blank.planes,
                                               (size_t)blank.solid.face_count, &surface, runtime,
                                               is_exact ? &blank_surface : NULL},
                             actions, options, result);
    if (status == SP_OK && options->wants_leftover) {
        result->target = surface.mesh;
        result->target.triangle_count = surface.is_cloud ? 0 : surface.mesh.triangle_count;
        surface.mesh = (sp_mesh){0};
    }
    sp_surface_free(&surface);
    sp_surface_free(&blank_surface);
    sp_convex_stone_free(&blank);
    sp_target_free(&target);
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
