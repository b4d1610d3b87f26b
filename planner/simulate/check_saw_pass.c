/* The blade's pass depth and area rate.
 *
 * 1. Cut the move out of the engagement grid, and find the breadth of the new stone, square to the feed.
 * 2. The area rate is that breadth × the feed.
 * 3. A breadth over the limit is too deep a pass, with one exception: the blade steps down to its next pass
 *    along a long chord, but by no more than a pass. So broad moves may follow each other for about that far.
 */
#include "simulator.h"

/* With two rays to the kerf, each square of the kerf's wall has some. */
#define RAYS_PER_KERF 2

/* A pass is an error once it is too deep by the lesser of the last two. */
#define DEPTH_WARNING_MM 0.1
#define DEPTH_ERROR_MM 1.0
#define DEPTH_ERROR_SHARE 0.25

/* Broad moves may advance by so many pass depths, on average over their breadth. */
#define STEP_DOWN_PASSES 1.2

#define RATE_WARNING_SHARE 0.02
#define RATE_ERROR_SHARE 0.1

typedef struct {
    sp_vec3 across; /* in the blade's plane, square to the feed */
    double least, most;
    sp_vec3 lowest_point;
    double chip_length; /* summed over the chips on the rays; grazes do not count */
    size_t chip_ends;
    bool is_vertical; /* the feed runs along the rays */
} engagement;

static void include_chip(void *context, sp_vec3 end) {
    engagement *cut = context;
    const double side = sp_dot(cut->across, end);
    if (cut->least > cut->most || end.z < cut->lowest_point.z)
        cut->lowest_point = end;
    /* A chip's lower end comes first, and then its upper end. */
    cut->chip_length += cut->chip_ends % 2 == 0 ? -end.z : end.z;
    cut->chip_ends++;
    cut->least = sp_min(cut->least, side);
    cut->most = sp_max(cut->most, side);
}

/* Step 1. */
static engagement cut_grid(sp_simulator *sim, sp_motion motion) {
    const sp_vec3 travel = sp_sub(motion.to.center, motion.from.center);
    const sp_vec3 across = sp_cross(sp_frame_at(motion.from).axes.row[1], travel);
    engagement cut = {.across = sp_unit(across),
                      .least = INFINITY,
                      .most = -INFINITY,
                      .is_vertical = hypot(travel.x, travel.y) <= SP_ON_PLANE_MM};
    /* A blade that does not advance in its plane has no breadth. If it cuts, that is a side load. */
    sp_chip_visitor *visit = sp_length(across) > SP_ON_PLANE_MM ? include_chip : NULL;
    const double parts = sp_screw_count(motion, SP_TOUCH_MM);
    for (int part = 0; part < parts && parts <= SP_MOST_SCREWS_IN_A_MOVE && sp_sim_ok(sim); part++) {
        const sp_swept_volume swept =
            sp_sweep_body(&sp_sim_tool(sim)->shape, sp_motion_part(motion, part / parts, (part + 1) / parts));
        sp_engagement_grid_cut(&sim->engagement, &swept, visit, &cut);
    }
    return cut;
}

/* Step 2. */
static void check_area_rate(sp_simulator *sim, const engagement *cut, double breadth, double feed) {
    const double limit = sim->job->saw.max_area_rate_mm2_min;
    if (!sp_given(limit) || breadth * feed <= limit)
        return;
    const sp_program_fault fault = {
        .kind = SP_FOUND_AREA_RATE,
        .severity = sp_severity_of(breadth * feed / limit - 1, RATE_WARNING_SHARE, RATE_ERROR_SHARE),
        .point = cut->lowest_point,
        .depth_mm = breadth - limit / feed};
    sp_sim_report(sim, fault, "the blade cuts %.0f mm2/min, and the limit is %g", breadth * feed, limit);
}

/* How far the blade advances through stone, on average over the breadth. */
static double mean_advance(const sp_simulator *sim, const engagement *cut, double breadth) {
    /* Each ray measures a plunge directly, which is better than a ratio of two estimates from a few rays. */
    if (cut->is_vertical)
        return 2 * cut->chip_length / (double)cut->chip_ends;
    const double wall_area =
        cut->chip_length * sp_engagement_ray_area(&sim->engagement) / sim->job->saw.kerf_mm;
    return wall_area / breadth;
}

/* Step 3. */
static void check_pass_depth(sp_simulator *sim, const engagement *cut, double breadth) {
    const double limit = sim->job->saw.max_pass_depth_mm;
    if (!sp_given(limit))
        return;
    const double error_above = sp_min(DEPTH_ERROR_MM, DEPTH_ERROR_SHARE * limit);
    const sp_severity severity = sp_severity_of(breadth - limit, DEPTH_WARNING_MM, error_above);
    if (severity == SP_HARMLESS) {
        sim->broad_advance_mm = 0;
        return;
    }
    sim->broad_advance_mm += mean_advance(sim, cut, breadth);
    if (sim->broad_advance_mm <= STEP_DOWN_PASSES * limit)
        return;
    const sp_program_fault fault = {.kind = SP_FOUND_PASS_DEPTH,
                                    .severity = severity,
                                    .point = cut->lowest_point,
                                    .depth_mm = breadth - limit};
    sp_sim_report(sim, fault, "the blade takes a pass of %.1f mm, and the limit is %g", breadth, limit);
}

void sp_sim_check_saw_pass(sp_simulator *sim, const sp_simulated_move *move) {
    const sp_saw *saw = &sim->job->saw;
    if (!sp_given(saw->max_pass_depth_mm) && !sp_given(saw->max_area_rate_mm2_min))
        return;
    sp_sim_need_engagement(sim, saw->kerf_mm / RAYS_PER_KERF);
    const engagement cut = cut_grid(sim, move->motion);
    const double breadth = sp_max(cut.most - cut.least, 0);
    check_area_rate(sim, &cut, breadth, move->feed_mm_min);
    check_pass_depth(sim, &cut, breadth);
}
