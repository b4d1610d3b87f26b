#include "warnings.h"

#include "table.h"

/* Diamond blades are made for rim speeds between these, in m/s. */
#define SLOWEST_RIM 20.0
#define FASTEST_RIM 70.0
#define MM_MIN_PER_M_S 60000.0

/* A target this many times smaller than its blank on every axis is probably in other units. */
#define SUSPICIOUS_RATIO 8.0

/* A blank's hull may be this many times its volume before the difference is worth a warning. */
#define LARGE_HULL_RATIO 1.02

/* An operation that loses less than this, in minutes, would be said to lose 0.0. */
#define LEAST_LOSS_MIN 0.05

#define MM3_PER_LITRE 1e6

static void pass_on(sp_warner *warner, const char *whose, const sp_mesh *mesh) {
    for (size_t i = 0; i < mesh->warning_count; i++)
        sp_warn(warner, mesh->warnings[i].code, "the %s's file: %s", whose, mesh->warnings[i].detail);
}

static void warn_of_size(sp_warner *warner, const sp_placed_target *target) {
    const sp_plan *plan = warner->plan;
    const sp_vec3 size = sp_box_size(sp_envelope_bounds(&target->shape));
    const sp_vec3 room = sp_box_size(plan->blank_bounds);
    const double ratio = sp_min(room.x / size.x, sp_min(room.y / size.y, room.z / size.z));
    if (ratio < SUSPICIOUS_RATIO)
        return;
    const char *units = sp_likely_units(&plan->job.target, size, room);
    sp_warn(warner, "target_too_small",
            "the target, %.4g × %.4g × %.4g mm, is %.0f times smaller than the blank: %s%s%s", size.x, size.y,
            size.z, ratio, units ? "its units are likely \"" : "check its scale", units ? units : "",
            units ? "\"" : "");
}

static void warn_of_room(sp_warner *warner, const sp_setup *setup) {
    const sp_plan *plan = warner->plan;
    const sp_envelope *envelope = &setup->target.envelope;
    if (setup->room.proud_mm > 0)
        sp_warn(warner, "thin_allowance",
                "the target stands up to %.2f mm out of the blank's mesh, which is within the precision of a "
                "stock.stl",
                setup->room.proud_mm);
    else if (plan->room_mm < plan->job.target.allowance_mm - SP_FIT_TOLERANCE_MM)
        sp_warn(warner, "thin_allowance",
                "a face of the blank is %.2f mm from the target, which is less than the allowance of %g mm",
                sp_max(plan->room_mm, 0), plan->job.target.allowance_mm);
    double excess = 0;
    for (size_t face = 0; !envelope->hull && face < plan->blank_face_count; face++)
        excess = sp_max(excess, sp_envelope_support(envelope, plan->blank_faces[face].normal) -
                                    plan->blank_faces[face].offset);
    if (excess > SP_FIT_TOLERANCE_MM)
        sp_warn(warner, "envelope_outside_blank",
                "the envelope stands %.1f mm out of the blank, so `removal` overstates the share of the "
                "waste that "
                "is gone; the envelope \"hull\" or a larger blank avoids this",
                excess);
}

static void warn_of_machine(sp_warner *warner, const sp_head_model *head) {
    const sp_plan *plan = warner->plan;
    const double rim = SP_PI * plan->job.saw.diameter_mm * plan->job.saw.rpm / MM_MIN_PER_M_S;
    if (rim < SLOWEST_RIM || rim > FASTEST_RIM)
        sp_warn(warner, "rim_speed",
                "the rim runs at %.1f m/s, outside the usual %g to %g m/s: check the blade's rating", rim,
                SLOWEST_RIM, FASTEST_RIM);
    if (head->low_headroom)
        sp_warn(warner, "low_headroom",
                "at the top of Z the head does not clear everything in every pose: start the program from X0 "
                "Y0 A0 C0");
    if (head->on_table && fabs(plan->blank_bounds.min.z) > SP_FIT_TOLERANCE_MM)
        sp_warn(warner, "blank_off_table",
                "the blank's underside is at z = %.2f mm, not at 0; it is taken to be held there",
                plan->blank_bounds.min.z);
}

void sp_warn_of_setup(sp_warner *warner, const sp_setup *setup, const sp_head_model *head) {
    const sp_job *job = &warner->plan->job;
    if (job->target.kind == SP_TARGET_MESH)
        pass_on(warner, "target", job->target.mesh);
    if (job->blank.kind == SP_BLANK_MESH)
        pass_on(warner, "blank", job->blank.mesh);
    if (setup->blank.is_convex && setup->blank.hull_ratio > LARGE_HULL_RATIO)
        sp_warn(warner, "blank_hull",
                "the blank is taken as its convex hull, which adds %.0f %% to its mesh; the shape \"exact\" "
                "takes a closed "
                "mesh as it is",
                100 * (setup->blank.hull_ratio - 1));
    if (setup->target.closed.outliers)
        sp_warn(warner, "outliers_dropped",
                "%zu points of the cloud float alone: they do not count as target, and only block cuts keep "
                "clear of them",
                setup->target.closed.outliers);
    warn_of_size(warner, &setup->target);
    warn_of_room(warner, setup);
    warn_of_machine(warner, head);
}

void sp_warn_of_operation(sp_warner *warner, const sp_operation_result *result, size_t number) {
    const sp_operation_kind *kind = sp_kind_of(result->type);
    kind->warn(warner, result, number);
    const double minutes = result->cycle_min + result->hand_min;
    const double milling_min = result->removed_mm3 / sp_nominal_milling_rate(&warner->plan->job.milling);
    if (kind->is_sawing && minutes - milling_min >= LEAST_LOSS_MIN)
        sp_warn(warner, "slower_than_milling",
                "operation %zu, %s, takes %.1f min to remove %.2f L. That is %.1f min longer than the %.1f "
                "min of milling "
                "the same stone at the nominal rate",
                number, kind->name, minutes, result->removed_mm3 / MM3_PER_LITRE, minutes - milling_min,
                milling_min);
}
