/* The steps that planning and verifying share. */
#include "setup.h"

#include "fail.h"

sp_runtime sp_runtime_completed(const sp_runtime *given) {
    sp_runtime usual = sp_runtime_default(), runtime = given ? *given : usual;
    runtime.max_cuts = !runtime.max_cuts                ? usual.max_cuts
                       : runtime.max_cuts < SP_MAX_CUTS ? runtime.max_cuts
                                                        : SP_MAX_CUTS;
    runtime.max_moves = runtime.max_moves ? runtime.max_moves : usual.max_moves;
    runtime.max_length_mm = runtime.max_length_mm > 0 ? runtime.max_length_mm : usual.max_length_mm;
    return runtime;
}

static void keep_first_fault(void *context, const char *pointer, const char *detail) {
    sp_error *error = context;
    if (error->status == SP_OK)
        sp_describe_error(error, SP_INVALID_JOB, pointer, "%s %s", pointer, detail);
}

sp_status sp_job_prepare(sp_job *job, sp_error *error) {
    sp_error fault = {0};
    sp_job_complete(job);
    if (sp_job_check(job, keep_first_fault, &fault) && error)
        *error = fault;
    return fault.status;
}

sp_status sp_set_up(sp_job *job, const sp_runtime *runtime, int cuts, sp_placed_target *target,
                    sp_convex_stone *blank, double *room, sp_error *error) {
    sp_status status = sp_target_create(target, &job->target, runtime->max_length_mm, error);
    if (status == SP_OK)
        status = sp_blank_create(blank, job, target, cuts, runtime->max_length_mm, error);
    return status == SP_OK ? sp_target_place(target, job, blank, runtime, room, error) : status;
}

bool sp_target_surface(const sp_placed_target *placed, const sp_target *target, sp_surface *surface) {
    return target->kind == SP_TARGET_MESH
               ? sp_surface_of_mesh(surface, target->mesh, &placed->linear, placed->shift)
               : sp_surface_of_ellipsoid(surface, &placed->shape.ellipsoid);
}

sp_status sp_name_failure(sp_status status, sp_error *error) {
    if (status == SP_CANCELLED)
        return sp_fail(error, status, "", "the job was cancelled");
    return status == SP_NO_MEMORY ? sp_fail_memory(error) : status;
}
