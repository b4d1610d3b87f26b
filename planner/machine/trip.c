#include "trip.h"

/* Between the blade at a door and the section, beyond the saw's clearance, in mm. */
#define STAND_OFF 20.0

double sp_feed_for(const sp_head_model *head, double breadth) {
    if (breadth > head->saw.max_pass_depth_mm + 1e-9)
        return 0;
    double feed = sp_min(head->saw.feed_mm_min, head->saw.max_area_rate_mm2_min / sp_max(breadth, 1e-9));
    /* Down to the last digit that a program gives. */
    return floor(feed * 1000 + 1e-6) / 1000;
}

sp_vec2 sp_door(sp_trip_search *search, sp_vec2 hub, sp_vec2 outward) {
    sp_kerf *kerf = search->kerf;
    double radius = kerf->head->bodies[SP_BLADE].radius + kerf->head->margin;
    /* Where the plane grazes a face, stone lies close beside the blade far beyond the section. */
    sp_polygon near = search->exact ? sp_kerf_shadow(kerf, SP_SHADOW_BLADE) : kerf->section;
    kerf->work += (uint64_t)(2 * near.count);
    return sp_add_scaled2(hub, outward, sp_max(sp_disc_exit(near, hub, radius, outward), 0) + STAND_OFF);
}

sp_span sp_traverse_span(sp_polygon cover, double reach, sp_vec2 outward, double level) {
    sp_span span = {INFINITY, -INFINITY};
    for (int i = 0; i < cover.count; i++) {
        double below = level - sp_dot2(cover.corners[i], outward);
        double half = sqrt(sp_max(reach * reach - below * below, 0));
        double at = sp_dot2(cover.corners[i], sp_right2(outward));
        span = (sp_span){sp_min(span.low, at + half), sp_max(span.high, at - half)};
    }
    return span;
}

double sp_draft_minutes(const sp_trip_search *search) {
    const sp_leg *legs = search->draft.legs;
    double minutes = 0, rapid = search->kerf->head->rapid;
    for (int i = 1; i < search->draft.leg_count; i++)
        minutes +=
            sp_distance2(legs[i - 1].to, legs[i].to) / (legs[i].feed ? sp_min(legs[i].feed, rapid) : rapid);
    return minutes;
}

static bool find_escape(sp_trip_search *search, sp_vec2 door, sp_vec2 inside, sp_escape *escape) {
    const sp_kerf *kerf = search->kerf;
    sp_pose pose = {sp_from_plane(&kerf->view, door), search->stance.tilt_deg, search->stance.rotation_deg};
    return sp_find_escape(kerf->head, &kerf->stone->vertices, pose,
                          sp_direction_from_plane(&kerf->view, sp_unit2(sp_sub2(door, inside))), escape);
}

static bool same_point(sp_vec2 a, sp_vec2 b) {
    return a.x == b.x && a.y == b.y;
}

static bool draft_is_safe(sp_trip_search *search, sp_cut_method method, sp_vec2 *apart) {
    sp_trip *draft = &search->draft;
    const sp_leg *legs = draft->legs;
    int last = draft->leg_count - 1;
    /* From the end, where the blade is deepest. A plunge's last leg runs back over the others. */
    for (int i = last; i > (method == SP_CUT_PLUNGE ? last - 1 : 0); i--)
        if (!sp_leg_is_clear(search->kerf, &search->stance, legs[i - 1].to, legs[i].to, apart))
            return false;
    if (!search->exact)
        return true;
    if (!find_escape(search, legs[0].to, legs[1].to, &draft->entry))
        return false;
    draft->exit = draft->entry;
    return same_point(legs[0].to, legs[last].to) ||
           find_escape(search, legs[last].to, legs[last - 1].to, &draft->exit);
}

sp_verdict sp_offer_trip(sp_trip_search *search, sp_cut_method method, double minutes, sp_vec2 *apart) {
    sp_trip *draft = &search->draft;
    minutes += search->turn_minutes;
    if (!(minutes < search->best->minutes))
        return SP_TRIP_SLOWER;
    if (!draft_is_safe(search, method, apart))
        return SP_TRIP_BLOCKED;
    sp_leg *spent = search->best->legs;
    draft->method = method;
    draft->minutes = minutes;
    draft->tilt_deg = search->stance.tilt_deg;
    draft->rotation_deg = search->stance.rotation_deg;
    *search->best = *draft;
    draft->legs = spent;
    return SP_TRIP_TAKEN;
}
