/* Cutting in passes of limited depth, back and forth. The blade steps down beyond the end of the stone. */
#include "trip.h"

enum { MAX_PASSES = 20000, ESTIMATED_PASSES = 4, LEGS_PER_PASS = 3 };

/* The blade rises by this much, in mm, as it runs out of a pass, so that it does not rub at rapid speed. */
#define LIFT 0.5

/* The deepest pass that can run at full feed. */
static double full_feed_depth(const sp_head_model *head) {
    return sp_min(head->saw.max_pass_depth_mm, head->saw.max_area_rate_mm2_min / head->saw.feed_mm_min);
}

int sp_leg_room(const sp_head_model *head, bool exact) {
    double passes = exact ? sp_min(head->bodies[SP_BLADE].radius / full_feed_depth(head) + 2, MAX_PASSES)
                          : ESTIMATED_PASSES;
    return LEGS_PER_PASS * (int)passes + 8;
}

typedef struct {
    sp_vec2 outward;
    double top, step; /* of the stone, and of the rim from pass to pass */
    double feed;
} staircase;

/* Adds the pass that takes the rim `steps` steps below the top. */
static void add_pass(sp_trip_search *search, const staircase *stairs, double steps, double heading) {
    const sp_head_model *head = search->kerf->head;
    sp_vec2 outward = stairs->outward, back = sp_scale2(sp_right2(outward), -heading);
    double radius = head->bodies[SP_BLADE].radius, rim = stairs->top - steps * stairs->step,
           level = rim + radius;
    /* What the last pass cleared by less than the overrun still counts. */
    sp_polygon standing =
        sp_polygon_clip(search->uncut, outward, rim + stairs->step + head->saw.overrun_mm, search->spare[0]);
    sp_polygon strip = sp_polygon_clip(standing, sp_negate2(outward), -rim, search->spare[1]);
    search->kerf->work += (uint64_t)(20 + 6 * search->uncut.count);
    if (strip.count == 0)
        return;
    sp_span span = sp_traverse_span(strip, sp_reach(head), outward, level);
    /* The span only brings the hub over the strip's lowest corner, so the overrun there is added. */
    sp_vec2 end =
        sp_hub_at(outward, level, (heading > 0 ? span.high : span.low) + heading * head->saw.overrun_mm);
    double stroke = sp_max(sp_disc_exit(strip, end, radius, back), 0) + sp_lead(head);
    sp_vec2 start = sp_add_scaled2(end, back, stroke);
    if (search->draft.leg_count == 0) {
        sp_add_leg(search, sp_door(search, start, outward), 0);
    } else {
        double before = sp_dot2(search->draft.legs[search->draft.leg_count - 1].to, outward);
        sp_add_leg(search, sp_add_scaled2(start, outward, before - level + LIFT), 0);
    }
    sp_add_leg(search, start, 0);
    sp_add_leg(search, end, stairs->feed);
}

static void offer_passes(sp_trip_search *search, sp_vec2 outward, double top, double depth, double passes) {
    const sp_head_model *head = search->kerf->head;
    staircase stairs = {outward, top, depth / passes, sp_feed_for(head, depth / passes)};
    double drawn = search->exact ? passes : sp_min(passes, ESTIMATED_PASSES);
    if (!stairs.feed || LEGS_PER_PASS * drawn + 1 > search->leg_room || passes > MAX_PASSES)
        return;
    for (int heading = 1; heading >= -1; heading -= 2) {
        search->draft.leg_count = 0;
        for (int pass = 0; pass < (int)drawn; pass++)
            add_pass(search, &stairs, drawn > 1 ? 1 + pass * (passes - 1) / (drawn - 1) : 1,
                     pass % 2 ? -heading : heading);
        if (search->draft.leg_count == 0)
            return;
        sp_add_leg(search, sp_door(search, search->draft.legs[search->draft.leg_count - 1].to, outward), 0);
        sp_vec2 apart = outward;
        sp_offer_trip(search, passes > 1 ? SP_CUT_STEPS : SP_CUT_TRAVERSE,
                      sp_draft_minutes(search) * passes / drawn, &apart);
    }
}

void sp_try_steps(sp_trip_search *search, sp_approach approach) {
    const sp_head_model *head = search->kerf->head;
    double radius = head->bodies[SP_BLADE].radius,
           top = sp_polygon_span(search->uncut, approach.outward).high;
    double depth = approach.depth + (head->saw.hinge_mm > 0 ? -head->saw.hinge_mm : radius - sp_reach(head));
    if (depth <= SP_ROUNDING_MM ||
        top - depth + radius < sp_clear_level(search->kerf, &search->stance, approach.outward))
        return;
    /* Rounding may deepen a pass, so each is a little short of its limit. */
    double fewest = sp_max(ceil(depth / (head->saw.max_pass_depth_mm - SP_ROUNDING_MM)), 1);
    double at_full_feed = ceil(depth / full_feed_depth(head));
    offer_passes(search, approach.outward, top, depth, fewest);
    if (at_full_feed > fewest)
        offer_passes(search, approach.outward, top, depth, at_full_feed);
}
