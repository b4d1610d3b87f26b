/* Cutting a section that is too long for one disc, or down to a hinge: a plunge at one end, then a traverse
 * to the other. */
#include "trip.h"

static sp_verdict offer_level(sp_trip_search *search, sp_polygon cover, sp_vec2 outward, double level) {
    sp_span span = sp_traverse_span(cover, sp_reach(search->kerf->head), outward, level);
    search->kerf->work += (uint64_t)(10 + 2 * cover.count);
    if (span.low > span.high)
        span.low = span.high = (span.low + span.high) / 2;
    sp_vec2 left = sp_hub_at(outward, level, span.low), right = sp_hub_at(outward, level, span.high);
    sp_vec2 apart = outward;
    if (!sp_leg_is_clear(search->kerf, &search->stance, left, right, &apart))
        return SP_TRIP_BLOCKED;
    apart = outward;
    sp_verdict first = sp_offer_entries(search, left, right, &apart);
    apart = outward;
    sp_verdict second = span.low < span.high ? sp_offer_entries(search, right, left, &apart) : first;
    return first < second ? first : second;
}

/* The lowest level worth trying. Below reach ÷ √5, going deeper costs more than it takes off the traverse. */
static double deepest_level(sp_trip_search *search, sp_vec2 outward, double bottom) {
    double level = sp_max(bottom + sp_reach(search->kerf->head) / sqrt(5),
                          sp_clear_level(search->kerf, &search->stance, outward));
    const sp_fences *fences = &search->stance.fences;
    for (int i = 0; i < fences->count; i++)
        if (sp_dot2(fences->all[i].normal, outward) < -1 + 1e-12)
            level = sp_max(level, -fences->all[i].limit + 1e-6);
    return level;
}

void sp_try_sweep(sp_trip_search *search, sp_approach approach) {
    const sp_head_model *head = search->kerf->head;
    sp_vec2 outward = approach.outward;
    double bottom = sp_polygon_span(search->cover, outward).low, hinge = head->saw.hinge_mm;
    if (hinge > 0) {
        sp_polygon above =
            sp_polygon_clip(search->cover, sp_negate2(outward), -bottom - hinge, search->spare[0]);
        if (approach.depth > hinge + SP_ROUNDING_MM)
            offer_level(search, above, outward, bottom + hinge + head->bodies[SP_BLADE].radius);
        return;
    }
    double high = bottom + sp_reach(head), low = deepest_level(search, outward, bottom);
    if (low > high || offer_level(search, search->cover, outward, low) != SP_TRIP_BLOCKED ||
        offer_level(search, search->cover, outward, high) == SP_TRIP_BLOCKED)
        return;
    for (int halving = 0; halving < (search->wide ? 8 : 2); halving++) {
        double level = (low + high) / 2;
        *(offer_level(search, search->cover, outward, level) == SP_TRIP_BLOCKED ? &low : &high) = level;
    }
}
