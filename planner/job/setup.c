#include "setup.h"

#include "fail.h"
#include "placement.h"

sp_runtime sp_runtime_completed(const sp_runtime *given) {
    const sp_runtime usual = sp_runtime_default();
    sp_runtime runtime = given ? *given : usual;
    if (runtime.max_cuts == 0)
        runtime.max_cuts = usual.max_cuts;
    if (runtime.max_cuts > SP_MAX_CUTS)
        runtime.max_cuts = SP_MAX_CUTS;
    if (runtime.max_moves == 0)
        runtime.max_moves = usual.max_moves;
    if (!(runtime.max_length_mm > 0))
        runtime.max_length_mm = usual.max_length_mm;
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

/* A target's transform needs a mesh blank's frame, and a margin blank needs the target's size. */
static sp_status create_both(sp_setup *setup, sp_job *job, double max_length, sp_error *error) {
    sp_blank *blank = &job->blank;
    const bool blank_comes_first = blank->kind == SP_BLANK_MESH && sp_has_transform(&job->target);
    setup->blank.frame = (sp_affine){.linear = sp_identity()};
    sp_status status = blank_comes_first ? sp_blank_create(&setup->blank, blank, max_length, error) : SP_OK;
    if (status == SP_OK)
        status = sp_target_create(&setup->target, &job->target, &setup->blank.frame, max_length, error);
    if (status != SP_OK || blank_comes_first)
        return status;
    if (blank->kind == SP_BLANK_MARGIN) {
        blank->size_mm = sp_size_with_margin(&setup->target, blank->margin_mm, sp_stays_put(&job->target));
        blank->margin_mm = SP_NONE;
        blank->kind = SP_BLANK_BOX;
    }
    return sp_blank_create(&setup->blank, blank, max_length, error);
}

sp_status sp_set_up(sp_setup *setup, sp_job *job, const sp_runtime *runtime, sp_error *error) {
    sp_placed_target *target = &setup->target;
    *setup = (sp_setup){0};
    sp_status status = create_both(setup, job, runtime->max_length_mm, error);
    if (status == SP_OK)
        status = sp_target_place(target, &job->target, &setup->blank, runtime);
    if (status == SP_OK)
        status = sp_check_room(target, job, &setup->blank, &setup->room, error);
    if (status == SP_OK && target->envelope.hull && !sp_octree_create(&target->octree, &target->hull))
        return SP_NO_MEMORY;
    return status;
}

void sp_setup_free(sp_setup *setup) {
    sp_target_free(&setup->target);
    sp_blank_free(&setup->blank);
}

sp_status sp_name_failure(sp_status status, sp_error *error) {
    if (status == SP_CANCELLED)
        return sp_fail(error, status, "", "the job was cancelled");
    return status == SP_NO_MEMORY ? sp_fail_memory(error) : status;
}
