/* The slice operation's row in the table. */
#include "planes.h"
#include "slice.h"

/* Below this, a program would have too many planes to be of use. */
#define LEAST_STEP_MM 0.05

#define USUAL_TOLERANCE_MM 0.1
#define GREATEST_TOLERANCE_MM 100

static void set_defaults(sp_operation *operation) {
    operation->slice = (sp_slice_options){
        .step_mm = SP_NONE, .cusp_mm = SP_NONE, .direction_deg = SP_NONE, .tolerance_mm = USUAL_TOLERANCE_MM};
}

static void check_options(sp_checker *check, const sp_job *job, const sp_operation *operation) {
    const sp_slice_options *slice = &operation->slice;
    sp_check_optional(check, "/step_mm", slice->step_mm, LEAST_STEP_MM);
    sp_require(check, sp_given(slice->step_mm) || !(job->saw.kerf_mm < LEAST_STEP_MM), "/step_mm",
               "is needed for a blade with no kerf");
    sp_check_optional(check, "/cusp_mm", slice->cusp_mm, LEAST_STEP_MM);
    sp_require(check, !sp_given(slice->cusp_mm) || !sp_given(slice->step_mm), "/cusp_mm",
               "cannot go with step_mm");
    sp_check_optional(check, "/direction_deg", slice->direction_deg, -SP_LARGEST);
    sp_require_within(check, "/tolerance_mm", slice->tolerance_mm, SP_LEAST_SLICE_TOLERANCE_MM,
                      GREATEST_TOLERANCE_MM);
    sp_require_within(check, "/to_z_mm", slice->to_z_mm, -SP_LARGEST, SP_LARGEST);
}

static sp_status plan_slice(const sp_operation_context *context, const sp_operation *operation,
                            sp_operation_result *result) {
    sp_height_map map;
    sp_status status = SP_NO_MEMORY;
    if (sp_height_map_create(&map, context->stock, &context->target->closed.surface)) {
        const sp_workpiece work = sp_workpiece_of(context, &map);
        status = sp_run_slice(&work, &operation->slice, result);
    }
    sp_height_map_free(&map);
    return status;
}

const sp_operation_kind sp_slice_operation = {.name = "slice",
                                              .is_sawing = true,
                                              .follows_surface = true,
                                              .set_defaults = set_defaults,
                                              .check = check_options,
                                              .plan = plan_slice,
                                              .warn = sp_warn_of_passes};
