/* A job's defaults, and the names of a plan's enumerations. */
#include "table.h"

sp_job sp_job_default(void) {
    const sp_vec3 unset = {SP_NONE, SP_NONE, SP_NONE};
    return (sp_job){
        .blank = {.size_mm = unset,
                  .cylinder = {SP_NONE, SP_NONE},
                  .margin_mm = SP_NONE,
                  .scale = 1,
                  .density_kg_m3 = 2700},
        .target = {.sphere = {SP_NONE}, .ellipsoid = {unset}, .scale = 1, .allowance_mm = 3},
        .saw = {.diameter_mm = SP_NONE,
                .kerf_mm = SP_NONE,
                .rpm = SP_NONE,
                .feed_mm_min = SP_NONE,
                .flange_diameter_mm = SP_NONE,
                .flange_thickness_mm = 25,
                .clearance_mm = 5,
                .overrun_mm = 2,
                .max_pass_depth_mm = SP_NONE,
                .max_area_rate_mm2_min = SP_NONE},
        .machine = sp_machine_default(),
        .milling = {.diameter_mm = 30,
                    .depth_mm = 2,
                    .feed_mm_min = 4000,
                    .rpm = 6000,
                    .stepover_mm = SP_NONE,
                    .length_mm = 250,
                    .flute_mm = SP_NONE},
        .operations = {sp_operation_default(SP_OPERATION_BLOCK)},
        .operation_count = 1,
    };
}

void sp_job_complete(sp_job *job) {
    if (!sp_given(job->saw.flange_diameter_mm))
        job->saw.flange_diameter_mm = job->saw.diameter_mm / 4;
    if (!sp_given(job->milling.stepover_mm))
        job->milling.stepover_mm = job->milling.diameter_mm;
    if (job->milling.flute_mm == 0)
        job->milling.flute_mm = SP_NONE;
    if (!sp_given(job->machine.break_off_mm3_min) || job->machine.break_off_mm3_min == 0)
        job->machine.break_off_mm3_min = sp_machine_default().break_off_mm3_min;
    for (size_t i = 0; i < job->operation_count && i < SP_MAX_OPERATIONS; i++) {
        const sp_operation_kind *kind = sp_kind_of(job->operations[i].type);
        if (kind && kind->complete)
            kind->complete(&job->operations[i]);
    }
}

sp_runtime sp_runtime_default(void) {
    return (sp_runtime){.max_cuts = 200, .max_moves = 2000000, .max_length_mm = 20000};
}

const char *sp_cut_method_name(sp_cut_method method) {
    static const char *const names[] = {"plunge", "traverse", "steps", "two_sides"};
    return names[method];
}

const char *sp_offcut_fate_name(sp_offcut_fate fate) {
    static const char *const names[] = {"none",   "stands",         "falls_clear",
                                        "slides", "rests_on_blade", "hinged"};
    return names[fate];
}
