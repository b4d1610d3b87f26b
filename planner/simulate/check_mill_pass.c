/* The mill's load, depth of cut and ramp angle, at any attitude.
 *
 * 1. Split the move into parts of about a second, and cut each out of the engagement grid.
 * 2. The depth of cut is how far above its tip the mill meets stone.
 * 3. The load is the volume removed in the last six seconds, over that of a full slot in that time.
 * 4. A move that advances along the spindle at more than the ramp angle is a plunge. The stone that plunges
 *    remove is summed until gentler moves have made up for them, so that small steps are found too. */
#include "simulator.h"

#include "fail.h"

#include <string.h>

/* About fifty rays lie under the mill. */
#define RAYS_PER_DIAMETER 8

#define LOAD_WINDOW_MIN 0.1
#define PARTS_PER_WINDOW 6
#define MOST_PARTS 1e4

/* The rays measure a load to a few per cent. */
#define LOAD_WARNING 1.1
#define LOAD_ERROR 1.25

/* A shank cannot cut at all, so a flute length has only the margin of a graze. Without one, depth_mm is a
 * working figure and not the tool's limit, and it has these shares more. */
#define DEPTH_MARGIN_MM 0.1
#define DEPTH_WARNING_SHARE 0.1
#define DEPTH_ERROR_SHARE 0.25

#define RAMP_DEG 10.0
#define RAMP_WARNING_DEG 10.2
#define RAMP_ERROR_DEG 11.0

/* A plunge may touch down by this much over the mill's whole face, or over a few rays if that is more. */
#define TOUCH_DOWN_MM 0.25
#define TOUCH_DOWN_RAYS 4

/* A program's three decimals can make a very short move of a sound ramp steeper by this much. */
#define ROUNDED_DESCENT_MM 0.002

/* Much of a long plunge may be in air, so no more than this has to be made up for. */
#define MOST_EXCESS_DESCENT_MM 1.0

typedef struct {
    const sp_swept_volume *swept;
    double volume;
    double depth;  /* the greatest height above the tip at which it met stone, */
    sp_vec3 point; /* and where */
} engagement;

/* Step 2. Seen from the mill, the stone comes along a line, and is met where that enters the flank. */
static void include_chip(void *context, sp_vec3 end) {
    engagement *cut = context;
    const sp_swept_volume *swept = cut->swept;
    const sp_vec3 start = sp_apply(&swept->from.axes, sp_sub(end, swept->from.origin));
    const sp_vec3 motion = sp_sub(sp_apply(&swept->to.axes, sp_sub(end, swept->to.origin)), start);
    const double radius = swept->shape.half.x + swept->shape.rounding;
    const double a = motion.x * motion.x + motion.z * motion.z;
    const double half_b = start.x * motion.x + start.z * motion.z;
    const double c = start.x * start.x + start.z * start.z - radius * radius;
    double share = 0;
    if (c > 0 && a > 0)
        share = sp_clamp((-half_b - sqrt(sp_max(half_b * half_b - a * c, 0))) / a, 0, 1);
    const double height = start.y + share * motion.y;
    if (height > cut->depth) {
        cut->depth = height;
        cut->point = end;
    }
}

static void check_depth(sp_simulator *sim, const engagement *cut) {
    const sp_milling *mill = &sim->job->milling;
    const bool has_flutes = mill->flute_mm > 0;
    const double limit = has_flutes ? mill->flute_mm : mill->depth_mm + mill->corner_radius_mm;
    const double working_depth = has_flutes ? 0 : mill->depth_mm;
    const sp_program_fault fault = {.kind = SP_FOUND_FLUTE_LENGTH,
                                    .severity = sp_severity_of(cut->depth - limit - DEPTH_MARGIN_MM,
                                                               DEPTH_WARNING_SHARE * working_depth,
                                                               DEPTH_ERROR_SHARE * working_depth),
                                    .point = cut->point,
                                    .depth_mm = cut->depth - limit};
    sp_sim_report(sim, fault, "the mill cuts %.1f mm above its tip, and %s %g", cut->depth,
                  has_flutes ? "its flutes reach" : "a pass may take", limit);
}

/* Adds to the queue, and returns the volume within the window that ends with it. */
static double volume_in_window(sp_simulator *sim, sp_milled_volume latest) {
    sp_mill_watch *mill = &sim->mill;
    if (mill->first > mill->count / 2) {
        mill->count -= mill->first;
        memmove(mill->recent, mill->recent + mill->first, mill->count * sizeof *mill->recent);
        mill->first = 0;
    }
    sp_milled_volume *recent = sp_grow(mill->recent, &mill->room, mill->count + 1, sizeof *recent);
    if (!recent) {
        sp_bsp_out_of_memory(&sim->stock->main);
        return 0;
    }
    mill->recent = recent;
    recent[mill->count++] = latest;
    mill->recent_mm3 += latest.volume;
    const double opens_min = latest.end_min - LOAD_WINDOW_MIN;
    while (recent[mill->first].end_min < opens_min)
        mill->recent_mm3 -= recent[mill->first++].volume;
    /* The oldest part may have begun before the window. Its volume is spread evenly over its time. */
    const sp_milled_volume oldest = recent[mill->first];
    if (oldest.start_min >= opens_min)
        return mill->recent_mm3;
    return mill->recent_mm3 -
           oldest.volume * (opens_min - oldest.start_min) / (oldest.end_min - oldest.start_min);
}

/* Step 3. */
static void check_load(sp_simulator *sim, sp_milled_volume latest, sp_vec3 tip) {
    const sp_milling *mill = &sim->job->milling;
    const double full_slot = mill->diameter_mm * mill->depth_mm * mill->feed_mm_min * LOAD_WINDOW_MIN;
    const double load = volume_in_window(sim, latest) / full_slot;
    const sp_program_fault fault = {.kind = SP_FOUND_MILL_LOAD,
                                    .severity = sp_severity_of(load, LOAD_WARNING, LOAD_ERROR),
                                    .point = tip,
                                    .depth_mm = (load - 1) * mill->depth_mm};
    sp_sim_report(sim, fault, "in 6 seconds the mill removes %.2f times what a full slot would", load);
}

/* Step 4. */
static void check_ramp(sp_simulator *sim, const engagement *cut) {
    sp_mill_watch *mill = &sim->mill;
    const sp_swept_volume *swept = cut->swept;
    const sp_vec3 travel = sp_apply(&swept->from.axes, sp_sub(swept->to.origin, swept->from.origin));
    const double descent = -travel.y;
    const double run = sqrt(travel.x * travel.x + travel.z * travel.z);
    const double excess = descent - run * tan(RAMP_WARNING_DEG * SP_DEGREE);
    if (excess <= 0) {
        mill->excess_descent_mm = sp_max(mill->excess_descent_mm + excess, 0);
        if (mill->excess_descent_mm == 0)
            mill->plunged_mm3 = 0;
        return;
    }
    if (cut->volume == 0)
        return;
    mill->excess_descent_mm = sp_min(mill->excess_descent_mm + excess, MOST_EXCESS_DESCENT_MM);
    mill->plunged_mm3 += cut->volume;
    const double radius = sim->job->milling.diameter_mm / 2;
    const double face =
        sp_max(SP_PI * radius * radius, TOUCH_DOWN_RAYS * sp_engagement_ray_area(&sim->engagement));
    if (mill->plunged_mm3 <= TOUCH_DOWN_MM * face || mill->excess_descent_mm <= ROUNDED_DESCENT_MM)
        return;
    const double angle = atan2(descent, run) / SP_DEGREE;
    const sp_program_fault fault = {.kind = SP_FOUND_RAMP_ANGLE,
                                    .severity = sp_severity_of(angle, RAMP_WARNING_DEG, RAMP_ERROR_DEG),
                                    .point = swept->to.origin,
                                    .depth_mm = mill->plunged_mm3 / face};
    sp_sim_report(sim, fault, "the mill goes into stone at %.1f degrees, and the limit is %g", angle,
                  RAMP_DEG);
}

/* Step 1. Parts shorter than the mill is wide would only visit the same rays again. */
static double part_count(const sp_simulator *sim, const sp_simulated_move *move) {
    const double by_time = move->minutes * PARTS_PER_WINDOW / LOAD_WINDOW_MIN;
    const double by_length =
        sp_distance(move->motion.from.center, move->motion.to.center) / sim->job->milling.diameter_mm;
    return sp_max(ceil(sp_min(sp_min(by_time, by_length), MOST_PARTS)),
                  sp_screw_count(move->motion, SP_TOUCH_MM));
}

bool sp_sim_check_mill_pass(sp_simulator *sim, const sp_simulated_move *move) {
    sp_sim_need_engagement(sim, sim->job->milling.diameter_mm / RAYS_PER_DIAMETER);
    const double parts = part_count(sim, move);
    bool has_cut = false;
    for (int part = 0; part < parts && parts <= SP_MOST_SCREWS_IN_A_MOVE && sp_sim_ok(sim); part++) {
        const double from = part / parts;
        const double to = (part + 1) / parts;
        const sp_swept_volume swept =
            sp_sweep_body(&sp_sim_tool(sim)->shape, sp_motion_part(move->motion, from, to));
        engagement cut = {.swept = &swept};
        cut.volume = sp_engagement_grid_cut(&sim->engagement, &swept, include_chip, &cut);
        check_ramp(sim, &cut);
        if (cut.volume == 0)
            continue;
        has_cut = true;
        check_depth(sim, &cut);
        const sp_milled_volume milled = {.start_min = move->start_min + from * move->minutes,
                                         .end_min = move->start_min + to * move->minutes,
                                         .volume = cut.volume};
        check_load(sim, milled, swept.to.origin);
    }
    return has_cut;
}
