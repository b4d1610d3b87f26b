/* Step cutting: the blade runs back and forth, and steps down beyond the end of the stone, never in it.
 *
 * 1. Divide the depth into equal passes. Try the fewest that the pass depth allows, and also the number at
 *    which the area rate allows full feed.
 * 2. For each pass, clip the section to the strip that it removes, and feed just far enough to cover that.
 * 3. Offer the passes starting from either end.
 *
 * An estimate lays out only a few evenly spread passes, and scales their time up. */
#include "step_cut.h"

#include "work.h"

enum {
    MAX_PASSES = 20000, /* bounds the memory for moves; a cut that needs more is not offered */
    ESTIMATED_PASSES = 4,
    MOVES_PER_PASS = 3, /* run out, step down and feed */
    EXTRA_MOVES = 8     /* covers the exit, and any plunge or traverse */
};

/* The blade rises by this much as it runs out of a pass, so that it does not rub at rapid speed. */
#define LIFT_MM 0.5

/* Levels are measured along `outward`. */
typedef struct {
    sp_vec2 outward;
    double top; /* the level of the stone's near side */
    double step_down;
    double feed;
} pass_layout;

/* The deepest pass that can run at full feed. */
static double full_feed_depth(const sp_head_model *head) {
    return sp_min(head->saw.max_pass_depth_mm, head->saw.max_area_rate_mm2_min / head->saw.feed_mm_min);
}

int sp_approach_move_capacity(const sp_head_model *head, bool exact) {
    /* No cut is deeper than the blade's radius. */
    double passes = ESTIMATED_PASSES;
    if (exact)
        passes = sp_min(head->bodies[SP_BLADE].radius / full_feed_depth(head) + 2, MAX_PASSES);
    return MOVES_PER_PASS * (int)passes + EXTRA_MOVES;
}

static sp_vec2 last_point(const sp_approach *approach) {
    assert(approach->move_count > 0);
    return approach->moves[approach->move_count - 1].to;
}

/* Step 2: adds the pass that takes the rim `steps` step-downs below the top. `heading` is 1 to feed to the
 * right of `outward`, and -1 to feed to the left. */
static void add_pass(sp_approach_search *search, const pass_layout *layout, double steps, double heading) {
    const sp_head_model *head = search->kerf->head;
    sp_vec2 outward = layout->outward;
    sp_vec2 backward = sp_scale2(sp_right2(outward), -heading);
    double radius = head->bodies[SP_BLADE].radius;
    double rim_level = layout->top - steps * layout->step_down;
    double hub_level = rim_level + radius;

    /* Stone that the pass before cleared by less than the overrun still counts as standing. */
    double strip_top = rim_level + layout->step_down + head->saw.overrun_mm;
    sp_polygon standing = sp_polygon_clip(search->uncut, outward, strip_top, search->scratch[0]);
    sp_polygon strip = sp_polygon_clip(standing, sp_negate2(outward), -rim_level, search->scratch[1]);
    sp_count_work(search->kerf, SP_WORK_PER_PASS + SP_WORK_PER_PASS_CORNER * search->uncut.count);
    if (strip.count == 0)
        return;

    /* The span only brings the hub over the strip's lowest corner, so the overrun there is added. */
    sp_span span = sp_traverse_span(strip, sp_blade_reach(head), outward, hub_level);
    double span_end = heading > 0 ? span.high : span.low;
    sp_vec2 end = sp_hub_at(outward, hub_level, span_end + heading * head->saw.overrun_mm);
    double stroke = sp_max(sp_disc_exit(strip, end, radius, backward), 0) + sp_lead_in(head);
    sp_vec2 start = sp_add_scaled2(end, backward, stroke);

    /* Come over the start, from the entry point or by running out of the pass before. Then step down. */
    if (search->candidate.move_count == 0) {
        sp_add_move(search, sp_entry_point(search, start, outward), SP_RAPID);
    } else {
        double level_before = sp_dot2(last_point(&search->candidate), outward);
        sp_add_move(search, sp_add_scaled2(start, outward, level_before - hub_level + LIFT_MM), SP_RAPID);
    }
    sp_add_move(search, start, SP_RAPID);
    sp_add_move(search, end, layout->feed);
}

/* Step 3. `passes` is a whole number, but may be too large for an int. */
static void offer_passes(sp_approach_search *search, sp_vec2 outward, double top, double depth,
                         double passes) {
    pass_layout layout = {.outward = outward,
                          .top = top,
                          .step_down = depth / passes,
                          .feed = sp_feed_for(search->kerf->head, depth / passes)};
    double laid_out = search->exact ? passes : sp_min(passes, ESTIMATED_PASSES);
    if (layout.feed == 0 || MOVES_PER_PASS * laid_out + 1 > search->move_capacity || passes > MAX_PASSES)
        return;
    sp_cut_method method = passes > 1 ? SP_CUT_STEPS : SP_CUT_TRAVERSE;
    for (int heading = 1; heading >= -1; heading -= 2) {
        search->candidate.move_count = 0;
        for (int pass = 0; pass < (int)laid_out; pass++) {
            /* An estimate's sample always includes the first pass and the last. */
            double steps = laid_out > 1 ? 1 + pass * (passes - 1) / (laid_out - 1) : 1;
            add_pass(search, &layout, steps, pass % 2 ? -heading : heading);
        }
        if (search->candidate.move_count == 0)
            return;
        sp_add_move(search, sp_entry_point(search, last_point(&search->candidate), outward), SP_RAPID);
        sp_vec2 separation = outward;
        sp_offer_approach(search, method, sp_candidate_minutes(search) * passes / laid_out, &separation);
    }
}

void sp_try_step_cut(sp_approach_search *search, sp_entry_side side) {
    const sp_head_model *head = search->kerf->head;
    double radius = head->bodies[SP_BLADE].radius;
    double top = sp_polygon_span(search->uncut, side.outward).high;

    /* The rim stops short of the far side by the hinge, or else passes it by the overrun. */
    double beyond = head->saw.hinge_mm > 0 ? -head->saw.hinge_mm : radius - sp_blade_reach(head);
    double depth = side.depth + beyond;
    if (depth <= SP_ROUNDING_MM)
        return;
    /* The flange and the motor must pass over the stone on the last pass. */
    if (top - depth + radius < sp_clear_level(search->kerf, &search->orientation, side.outward))
        return;

    /* Step 1. Rounding may deepen a pass, so each is a little short of its limit. */
    double fewest = sp_max(ceil(depth / (head->saw.max_pass_depth_mm - SP_ROUNDING_MM)), 1);
    double at_full_feed = ceil(depth / full_feed_depth(head));
    offer_passes(search, side.outward, top, depth, fewest);
    if (at_full_feed > fewest)
        offer_passes(search, side.outward, top, depth, at_full_feed);
}
