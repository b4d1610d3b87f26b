/* Cuts a section with one straight feed. After Shao, Liu and Gao, "Material Removal Optimization Strategy of
 * 3D Block Cutting Based on Geometric Computation Method", section 5.
 *
 * The stroke is the blade's radius less the hub's final distance from the section, so the best plunge ends as
 * far from the section as covering it allows. That accounts for both the section's width and the extra stroke
 * that the blade's curve needs.
 *
 * 1. Find the hub position farthest toward the entry side from which the blade covers the section.
 * 2. Feed to it along the line from the nearest stone, which is the shortest stroke.
 * 3. If that collides, try a few other feed directions to the same position.
 * 4. Turn the entry side toward that line, or away from the collision, and repeat until it settles. */
#include "plunge.h"

#include "fail.h"
#include "work.h"

/* How often step 4 may repeat. */
enum { QUICK_ROUNDS = 2, THOROUGH_ROUNDS = 6 };

/* A side that turns by less than 0.8° has settled: another round would find nearly the same plunge. */
#define SETTLED_COSINE 0.9999

/* The feed for a move along `direction`, on the assumption that it meets the section's full extent. */
static double feed_along(const sp_approach_search *search, sp_vec2 direction) {
    const sp_head_model *head = search->kerf->head;
    if (!sp_limits_engagement(head))
        return sp_feed_for(head, 0);
    sp_span span = sp_polygon_span(search->uncut, sp_right2(direction));
    return sp_feed_for(head, sp_min(span.high - span.low, head->saw.diameter_mm));
}

/* Offers the plunge that comes from `outward`. `stroke` is from the blade's first touch to `bottom`. */
static sp_offer_result offer_plunge(sp_approach_search *search, sp_vec2 bottom, sp_vec2 end, sp_vec2 outward,
                                    double stroke, sp_vec2 *separation) {
    const sp_head_model *head = search->kerf->head;
    double traverse = sp_distance2(bottom, end);
    stroke = sp_max(stroke, 0) + sp_lead_in(head);
    if (!sp_stroke_could_win(search, stroke + traverse))
        return SP_OFFER_SLOWER;
    double feed = feed_along(search, outward);
    double traverse_feed = traverse > 0 ? feed_along(search, sp_unit2(sp_sub2(end, bottom))) : feed;
    if (feed == 0 || traverse_feed == 0)
        return SP_OFFER_BLOCKED;

    /* Rapid from the entry point to the lead-in, and feed to the bottom. */
    sp_vec2 entry = sp_entry_point(search, bottom, outward);
    search->candidate.move_count = 0;
    sp_add_move(search, entry, SP_RAPID);
    sp_add_move(search, sp_add_scaled2(bottom, outward, stroke), SP_RAPID);
    sp_add_move(search, bottom, feed);
    if (traverse == 0) {
        sp_add_move(search, entry, SP_RAPID);
        *separation = outward;
        return sp_offer_approach(search, SP_CUT_PLUNGE, sp_candidate_minutes(search), separation);
    }

    /* Once the whole section is sawn, the blade can leave straight from the end of the traverse. */
    sp_add_move(search, end, traverse_feed);
    if (sp_cuts_all_that_is_left(search)) {
        sp_add_move(search, sp_entry_point(search, end, *separation), SP_RAPID);
        sp_offer_result result =
            sp_offer_approach(search, SP_CUT_TRAVERSE, sp_candidate_minutes(search), separation);
        if (result != SP_OFFER_BLOCKED)
            return result;
        search->candidate.move_count--;
    }

    /* Otherwise the only path that is known to be free is the one that the blade came by. */
    sp_add_move(search, bottom, SP_RAPID);
    sp_add_move(search, entry, SP_RAPID);
    return sp_offer_approach(search, SP_CUT_TRAVERSE, sp_candidate_minutes(search), separation);
}

sp_offer_result sp_offer_plunges(sp_approach_search *search, sp_vec2 bottom, sp_vec2 end,
                                 sp_vec2 *separation) {
    sp_kerf *kerf = search->kerf;
    double radius = kerf->head->bodies[SP_BLADE].radius;
    bool hinged = kerf->head->saw.hinge_mm > 0;
    sp_vec2 side = *separation;
    sp_vec2 away = sp_sub2(bottom, sp_polygon_nearest(search->uncut, bottom));
    double distance = sp_length2(away);
    sp_count_work(kerf, sp_scan_work(search->uncut.count));

    /* The flange would be in the stone, or the blade would come through the hinge. */
    if (distance <= kerf->head->bodies[SP_FLANGE].radius || (hinged && sp_dot2(away, side) < 0))
        return SP_OFFER_BLOCKED;

    /* Step 2. */
    sp_offer_result result =
        offer_plunge(search, bottom, end, sp_scale2(away, 1 / distance), radius - distance, separation);
    if (result != SP_OFFER_BLOCKED)
        return result;

    /* Step 3. Another direction can help only if the head is clear at the bottom and on the traverse. */
    if (!sp_kerf_move_is_clear(kerf, &search->orientation, bottom, end, separation))
        return SP_OFFER_BLOCKED;
    sp_vec2 up = search->orientation.up;
    const sp_vec2 directions[] = {side, up, sp_right2(up), sp_negate2(sp_right2(up))};
    for (size_t i = 0; i < SP_COUNT_OF(directions); i++) {
        sp_vec2 outward = directions[i];
        if (sp_dot2(outward, away) < 0 || (hinged && sp_dot2(outward, side) < 0))
            continue;
        sp_vec2 guess = side;
        double stroke = sp_disc_exit(search->uncut, bottom, radius, outward);
        if (offer_plunge(search, bottom, end, outward, stroke, &guess) == SP_OFFER_TAKEN)
            result = SP_OFFER_TAKEN;
    }
    return result;
}

bool sp_try_plunge(sp_approach_search *search, sp_entry_side side) {
    double reach = sp_blade_reach(search->kerf->head);
    int rounds = search->thorough ? THOROUGH_ROUNDS : QUICK_ROUNDS;
    sp_vec2 outward = side.outward;
    for (int round = 0; round < rounds; round++) {
        /* Step 1. After the first round a position is known to exist, so only rounding can lose it. */
        sp_vec2 hub;
        sp_count_work(search->kerf, sp_scan_work(search->to_cut.count));
        if (!sp_farthest_hub(search->to_cut, reach, &search->orientation.limits, outward, &hub))
            return round > 0;

        /* Steps 2 to 4. The offer turns `turned` toward the hub, from the nearest stone or the collision. */
        sp_vec2 turned = outward;
        sp_offer_result result = sp_offer_plunges(search, hub, hub, &turned);
        if (result == SP_OFFER_SLOWER || sp_dot2(turned, outward) > SETTLED_COSINE)
            break;
        outward = turned;
    }
    return true;
}
