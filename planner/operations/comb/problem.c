#include "problem.h"

#include "pedestal.h"

/* Covers the rounding of a program's numbers, and of the limits that are kept in single precision. In mm. */
#define ALLOWANCE_SLACK_MM 0.01

/* Any point of a cube is within a diagonal of any point on its edges. */
#define CUBE_DIAGONAL 1.7320508075688772

/* A kerf in thick stone is about as broad as this share of the side of a cube of the stone's volume. */
#define USUAL_BREADTH_SHARE 0.7

sp_comb_problem sp_comb_figures_of(const sp_operation_context *context, const sp_comb_options *options,
                                   const sp_convex_stone *convex) {
    const sp_job *job = context->job;
    const sp_head_model *head = context->head;
    const sp_surface *target = &context->target->closed.surface;
    const sp_box bounds = sp_points_bounds(&convex->solid.vertices);
    const sp_lattice lattice = context->stock->is_convex
                                   ? sp_lattice_in(bounds, sp_pitch_for(bounds, job->saw.kerf_mm))
                                   : context->stock->dexels.lattice;
    return (sp_comb_problem){
        .context = context,
        .head = head,
        .radius = job->saw.diameter_mm / 2,
        .kerf = job->saw.kerf_mm,
        .spacing = options->fin_mm + job->saw.kerf_mm - SP_GAP_SLACK_MM,
        .allowance = job->target.allowance_mm + target->slack + ALLOWANCE_SLACK_MM,
        .doubt = CUBE_DIAGONAL * sp_greatest_pitch(&lattice),
        .feed = sp_min(job->saw.feed_mm_min, head->rapid),
        .rapid = head->rapid,
        .pass_depth = sp_or(job->saw.max_pass_depth_mm, INFINITY),
        .area_rate = sp_or(job->saw.max_area_rate_mm2_min, INFINITY),
        .mill_price = 1 / sp_nominal_milling_rate(&job->milling),
        .hand_price = 1 / job->machine.break_off_mm3_min,
        .tilt = sp_given(options->tilt_deg) ? (sp_range){options->tilt_deg, options->tilt_deg} : head->tilt,
        .convex = convex,
        .bounds = bounds,
        .lattice = lattice};
}

sp_status sp_comb_problem_create(sp_comb_problem *problem, const sp_operation_context *context,
                                 const sp_comb_options *options, const sp_convex_stone *convex) {
    *problem = sp_comb_figures_of(context, options, convex);
    problem->kept[0] = &context->target->closed.surface;
    problem->kept[1] = &problem->pedestal;
    const sp_status status =
        sp_cast_rays(sp_target_solid(context->target), &problem->lattice, 2, &problem->target_rays);
    return status == SP_OK
               ? sp_make_pedestal(context, &problem->lattice, &problem->target_rays, 1, &problem->pedestal)
               : status;
}

sp_status sp_widen_pedestal(sp_comb_problem *problem, double widening) {
    sp_surface_free(&problem->pedestal);
    return sp_make_pedestal(problem->context, &problem->lattice, &problem->target_rays, widening,
                            &problem->pedestal);
}

double sp_usual_fin_price(const sp_comb_problem *problem) {
    const double breadth = sp_min(USUAL_BREADTH_SHARE * cbrt(problem->convex->solid.volume),
                                  sp_min(problem->radius, problem->pass_depth));
    const double area_rate = sp_min(breadth * problem->feed, problem->area_rate);
    return 1 / (area_rate * problem->spacing) + problem->hand_price * (1 - problem->kerf / problem->spacing);
}

void sp_comb_problem_free(sp_comb_problem *problem) {
    sp_ray_hits_free(&problem->target_rays);
    sp_surface_free(&problem->pedestal);
}
