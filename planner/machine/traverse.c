/* Cuts a section that is too long for one disc, or down to a hinge, with a plunge and a traverse. The only
 * free choice is the hub's level along the entry side: deeper means a longer plunge and a shorter traverse.
 *
 * 1. With a hinge the level is fixed, since the rim must stop at the hinge.
 * 2. Otherwise try the deepest level that is worth having.
 * 3. If that collides and the shallowest level that cuts through does not, bisect between the two. */
#include "traverse.h"

#include "plunge.h"
#include "work.h"

enum { QUICK_BISECTIONS = 2, THOROUGH_BISECTIONS = 8 };

/* A limit whose normal is this near to opposite the entry side is parallel to the traverse. */
#define OPPOSITE_COSINE (-1 + 1e-12)

/* The hub stays this far inside such a limit, so that rounding cannot put it outside. */
#define LIMIT_INSET_MM 1e-6

/* Offers the traverse at `level` in both directions, and returns the better outcome. */
static sp_offer_result offer_level(sp_approach_search *search, sp_polygon to_cut, sp_vec2 outward,
                                   double level) {
    sp_span span = sp_traverse_span(to_cut, sp_blade_reach(search->kerf->head), outward, level);
    sp_count_work(search->kerf, sp_scan_work(to_cut.count));
    if (span.low > span.high) {
        /* One disc covers everything, so the traverse shrinks to a point. */
        double middle = (span.low + span.high) / 2;
        span = (sp_span){middle, middle};
    }
    sp_vec2 left = sp_hub_at(outward, level, span.low);
    sp_vec2 right = sp_hub_at(outward, level, span.high);
    sp_vec2 separation = outward;
    if (!sp_kerf_move_is_clear(search->kerf, &search->orientation, left, right, &separation))
        return SP_OFFER_BLOCKED;

    separation = outward;
    sp_offer_result rightward = sp_offer_plunges(search, left, right, &separation);
    if (!(span.low < span.high))
        return rightward;
    separation = outward;
    sp_offer_result leftward = sp_offer_plunges(search, right, left, &separation);
    return rightward < leftward ? rightward : leftward;
}

/* `bottom` is the level of the section's far side. */
static double deepest_level(sp_approach_search *search, sp_vec2 outward, double bottom) {
    /* With the hub at h over the bottom, the traverse is shortened by 2 √(reach² − h²). Below h = reach ÷ √5,
     * going deeper adds more to the plunge than it takes off the traverse. */
    double level = bottom + sp_blade_reach(search->kerf->head) / sqrt(5);
    level = sp_max(level, sp_clear_level(search->kerf, &search->orientation, outward));

    /* A limit that is parallel to the traverse bounds the level directly. The bisection finds others. */
    const sp_hub_limits *limits = &search->orientation.limits;
    for (int i = 0; i < limits->count; i++)
        if (sp_dot2(limits->planes[i].normal, outward) < OPPOSITE_COSINE)
            level = sp_max(level, -limits->planes[i].limit + LIMIT_INSET_MM);
    return level;
}

void sp_try_traverse(sp_approach_search *search, sp_entry_side side) {
    const sp_head_model *head = search->kerf->head;
    sp_vec2 outward = side.outward;
    double bottom = sp_polygon_span(search->to_cut, outward).low;
    double hinge = head->saw.hinge_mm;

    /* Step 1. */
    if (hinge > 0) {
        sp_polygon above_hinge =
            sp_polygon_clip(search->to_cut, sp_negate2(outward), -bottom - hinge, search->scratch[0]);
        if (side.depth > hinge + SP_ROUNDING_MM)
            offer_level(search, above_hinge, outward, bottom + hinge + head->bodies[SP_BLADE].radius);
        return;
    }

    /* Step 2. */
    double shallow = bottom + sp_blade_reach(head);
    double deep = deepest_level(search, outward, bottom);
    if (deep > shallow)
        return;
    if (offer_level(search, search->to_cut, outward, deep) != SP_OFFER_BLOCKED)
        return;

    /* Step 3. Invariant: `deep` is blocked and `shallow` is not. */
    if (offer_level(search, search->to_cut, outward, shallow) == SP_OFFER_BLOCKED)
        return;
    int bisections = search->thorough ? THOROUGH_BISECTIONS : QUICK_BISECTIONS;
    for (int i = 0; i < bisections; i++) {
        double level = (deep + shallow) / 2;
        if (offer_level(search, search->to_cut, outward, level) == SP_OFFER_BLOCKED)
            deep = level;
        else
            shallow = level;
    }
}
