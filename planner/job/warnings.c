#include "warnings.h"

#include "fail.h"
#include "offcut.h"

#include <stdarg.h>
#include <stdio.h>

/* Diamond blades are made for rim speeds between these, in m/s. */
#define SLOWEST_RIM 20.0
#define FASTEST_RIM 70.0

/* A target this many times smaller than its blank on every axis is probably in other units. */
#define SUSPICIOUS_RATIO 8.0

void sp_warn(sp_warner *warner, const char *code, const char *format, ...) {
    sp_plan *plan = warner->plan;
    sp_warning *warnings =
        sp_grow(plan->warnings, &warner->capacity, plan->warning_count + 1, sizeof *warnings);
    if (!warnings) {
        warner->out_of_memory = true;
        return;
    }
    plan->warnings = warnings;
    sp_warning *added = &warnings[plan->warning_count++];
    *added = (sp_warning){.code = code};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(added->detail, sizeof added->detail, format, arguments);
    va_end(arguments);
}

static void pass_on(sp_warner *warner, const char *whose, const sp_mesh *mesh) {
    for (size_t i = 0; i < mesh->warning_count; i++)
        sp_warn(warner, mesh->warnings[i].code, "the %s's file: %s", whose, mesh->warnings[i].detail);
}

static void warn_of_size(sp_warner *warner, const sp_placed_target *target) {
    const sp_plan *plan = warner->plan;
    sp_vec3 size = sp_box_size(sp_envelope_bounds(&target->shape)), room = sp_box_size(plan->blank_bounds);
    double ratio = sp_min(room.x / size.x, sp_min(room.y / size.y, room.z / size.z));
    if (ratio < SUSPICIOUS_RATIO)
        return;
    const char *units = sp_likely_units(&plan->job.target, size, room);
    sp_warn(warner, "target_too_small",
            "the target, %.4g × %.4g × %.4g mm, is %.0f times smaller than the blank: %s%s%s", size.x, size.y,
            size.z, ratio, units ? "its units are likely \"" : "check its scale", units ? units : "",
            units ? "\"" : "");
}

static void warn_of_room(sp_warner *warner, const sp_placed_target *target) {
    const sp_plan *plan = warner->plan;
    if (plan->room_mm < plan->job.target.allowance_mm - SP_FIT_TOLERANCE)
        sp_warn(warner, "thin_allowance",
                "a face of the blank is %.2f mm from the target, which is less than the allowance of %g mm",
                sp_max(plan->room_mm, 0), plan->job.target.allowance_mm);
    double excess = 0;
    for (size_t face = 0; !target->envelope.hull && face < plan->blank_face_count; face++)
        excess = sp_max(excess, sp_envelope_support(&target->envelope, plan->blank_faces[face].normal) -
                                    plan->blank_faces[face].offset);
    if (excess > SP_FIT_TOLERANCE)
        sp_warn(warner, "envelope_outside_blank",
                "the envelope stands %.1f mm out of the blank, so `removal` overstates the share of the "
                "waste that "
                "is gone; the envelope \"hull\" or a larger blank avoids this",
                excess);
}

void sp_warn_of_setup(sp_warner *warner, const sp_placed_target *target, const sp_head_model *head) {
    const sp_job *job = &warner->plan->job;
    if (job->target.kind == SP_TARGET_MESH)
        pass_on(warner, "target", job->target.mesh);
    if (job->blank.kind == SP_BLANK_MESH)
        pass_on(warner, "blank", job->blank.mesh);
    warn_of_size(warner, target);
    warn_of_room(warner, target);
    double rim = SP_PI * job->saw.diameter_mm * job->saw.rpm / 60000;
    if (rim < SLOWEST_RIM || rim > FASTEST_RIM)
        sp_warn(warner, "rim_speed",
                "the rim runs at %.1f m/s, outside the usual %g to %g m/s: check the blade's rating", rim,
                SLOWEST_RIM, FASTEST_RIM);
    if (head->low_headroom)
        sp_warn(warner, "low_headroom",
                "at the top of Z the head does not clear everything in every pose: start the program from X0 "
                "Y0 A0 C0");
    if (head->on_table && fabs(warner->plan->blank_bounds.min.z) > SP_FIT_TOLERANCE)
        sp_warn(warner, "blank_off_table",
                "the blank's underside is at z = %.2f mm, not at 0; it is taken to be held there",
                warner->plan->blank_bounds.min.z);
}

void sp_warn_of_operation(sp_warner *warner, const sp_operation_result *result, size_t number) {
    if (result->type != SP_OPERATION_BLOCK) {
        if (result->advice[0])
            sp_warn(warner, result->path_mm > 0 ? "stone_left" : "no_passes", "operation %zu: %s", number,
                    result->advice);
    } else if (!result->goal_met)
        sp_warn(warner, "goal_not_met", "operation %zu is stopped by %s: %s", number, result->stopped_because,
                result->advice);
    else if (result->cut_count == 0)
        sp_warn(warner, "no_cuts",
                "operation %zu makes no cut: its goal is met already, or milling is quicker", number);
    /* Without a table there is no gravity to speak of. */
    for (size_t i = 0; sp_given(warner->plan->job.machine.floor_mm) && i < result->cut_count; i++) {
        const sp_cut *cut = &result->cuts[i];
        if (cut->offcut_fate == SP_OFFCUT_SLIDES || cut->offcut_fate == SP_OFFCUT_RESTS_ON_BLADE)
            sp_warn(warner, cut->offcut_fate == SP_OFFCUT_SLIDES ? "offcut_slides" : "offcut_rests_on_blade",
                    "cut %lu: the offcut of %.1f kg %s", (unsigned long)cut->number, cut->offcut_kg,
                    sp_offcut_caution(cut->offcut_fate));
    }
}
