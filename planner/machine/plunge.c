/* Cutting with one straight feed: Shao, section 5. The stroke is the blade's radius less the hub's final
 * distance from the section, so the best plunge ends as far from the section as covering it allows. That
 * takes in both the section's width and the extra stroke that the blade's curve needs. */
#include "trip.h"

static double feed_across(const sp_trip_search *search, sp_vec2 heading) {
    const sp_head_model *head = search->kerf->head;
    if (!sp_limits_breadth(head))
        return sp_feed_for(head, 0);
    sp_span span = sp_polygon_span(search->uncut, sp_right2(heading));
    return sp_feed_for(head, sp_min(span.high - span.low, head->saw.diameter_mm));
}

/* `stroke` is from the blade's first touch to `deep`. */
static sp_verdict offer_entry(sp_trip_search *search, sp_vec2 deep, sp_vec2 end, sp_vec2 outward,
                              double stroke, sp_vec2 *apart) {
    const sp_head_model *head = search->kerf->head;
    double traverse = sp_distance2(deep, end);
    stroke = sp_max(stroke, 0) + sp_lead(head);
    if (!sp_stroke_could_win(search, stroke + traverse))
        return SP_TRIP_SLOWER;
    double feed = feed_across(search, outward);
    double traverse_feed = traverse > 0 ? feed_across(search, sp_unit2(sp_sub2(end, deep))) : feed;
    if (!feed || !traverse_feed)
        return SP_TRIP_BLOCKED;
    sp_vec2 door = sp_door(search, deep, outward), side = *apart;
    search->draft.leg_count = 0;
    sp_add_leg(search, door, 0);
    sp_add_leg(search, sp_add_scaled2(deep, outward, stroke), 0);
    sp_add_leg(search, deep, feed);
    if (traverse == 0) {
        sp_add_leg(search, door, 0);
        *apart = outward;
        return sp_offer_trip(search, SP_CUT_PLUNGE, sp_draft_minutes(search), apart);
    }
    sp_add_leg(search, end, traverse_feed);
    /* While the other side of the section stands, the only way known to be free is the way in. */
    if (search->cover.corners == search->uncut.corners) {
        sp_add_leg(search, sp_door(search, end, side), 0);
        sp_verdict verdict = sp_offer_trip(search, SP_CUT_TRAVERSE, sp_draft_minutes(search), apart);
        if (verdict != SP_TRIP_BLOCKED)
            return verdict;
        search->draft.leg_count--;
    }
    sp_add_leg(search, deep, 0);
    sp_add_leg(search, door, 0);
    return sp_offer_trip(search, SP_CUT_TRAVERSE, sp_draft_minutes(search), apart);
}

sp_verdict sp_offer_entries(sp_trip_search *search, sp_vec2 deep, sp_vec2 end, sp_vec2 *apart) {
    sp_kerf *kerf = search->kerf;
    double radius = kerf->head->bodies[SP_BLADE].radius;
    bool hinged = kerf->head->saw.hinge_mm > 0;
    sp_vec2 side = *apart, away = sp_sub2(deep, sp_polygon_nearest(search->uncut, deep)),
            up = search->stance.up;
    double distance = sp_length2(away);
    kerf->work += (uint64_t)(10 + 2 * search->uncut.count);
    if (distance <= kerf->head->bodies[SP_FLANGE].radius || (hinged && sp_dot2(away, side) < 0))
        return SP_TRIP_BLOCKED;
    sp_verdict verdict =
        offer_entry(search, deep, end, sp_scale2(away, 1 / distance), radius - distance, apart);
    /* Straight in is the shortest. Another heading can help only if the end itself is free. */
    if (verdict != SP_TRIP_BLOCKED || !sp_leg_is_clear(kerf, &search->stance, deep, end, apart))
        return verdict;
    const sp_vec2 headings[] = {side, up, sp_right2(up), sp_negate2(sp_right2(up))};
    for (size_t i = 0; i < sizeof headings / sizeof *headings; i++) {
        sp_vec2 guess = side;
        if (sp_dot2(headings[i], away) >= 0 && !(hinged && sp_dot2(headings[i], side) < 0) &&
            offer_entry(search, deep, end, headings[i],
                        sp_disc_exit(search->uncut, deep, radius, headings[i]), &guess) == SP_TRIP_TAKEN)
            verdict = SP_TRIP_TAKEN;
    }
    return verdict;
}

bool sp_try_plunge(sp_trip_search *search, sp_approach approach) {
    sp_vec2 outward = approach.outward, hub;
    for (int round = 0; round < (search->wide ? 6 : 2); round++) {
        search->kerf->work += (uint64_t)(10 + 2 * search->cover.count);
        if (!sp_farthest_hub(search->cover, sp_reach(search->kerf->head), &search->stance.fences, outward,
                             &hub))
            return round > 0;
        /* This turns toward the hub from the nearest stone, or from whatever blocked the trip. */
        sp_vec2 better = outward;
        if (sp_offer_entries(search, hub, hub, &better) == SP_TRIP_SLOWER ||
            sp_dot2(better, outward) > 0.9999)
            break;
        outward = better;
    }
    return true;
}
