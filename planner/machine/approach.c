/* The geometry that the cutting methods share, and the test that every proposed approach must pass:
 *
 * 1. It is quicker than the best so far. This is the cheapest test, so it comes first.
 * 2. Each of its moves in the plane is clear.
 * 3. In an exact search, its entry and exit points each have a retract to the safe height. */
#include "approach.h"

#include "work.h"

/* Between the section and the blade at an entry point, beyond the saw's clearance. The spindle starts and
 * stops there, and offcuts are cleared. */
#define STAND_OFF_MM 20.0

/* A pass of exactly the greatest depth must be allowed, whichever way its depth was rounded. */
#define ENGAGEMENT_TOLERANCE_MM 1e-9

/* A program gives feeds to three decimals. The tolerance, in units of the last digit, keeps a feed that
 * already has only three from being rounded down. */
#define FEED_STEPS_PER_MM_MIN 1000
#define FEED_STEP_TOLERANCE 1e-6

double sp_feed_for(const sp_head_model *head, double engagement) {
    if (engagement > head->saw.max_pass_depth_mm + ENGAGEMENT_TOLERANCE_MM)
        return 0;
    double at_area_rate = head->saw.max_area_rate_mm2_min / sp_max(engagement, ENGAGEMENT_TOLERANCE_MM);
    double feed = sp_min(head->saw.feed_mm_min, at_area_rate);
    /* Rounding down keeps the posted feed within the limits. */
    return floor(feed * FEED_STEPS_PER_MM_MIN + FEED_STEP_TOLERANCE) / FEED_STEPS_PER_MM_MIN;
}

sp_vec2 sp_entry_point(sp_approach_search *search, sp_vec2 hub, sp_vec2 outward) {
    sp_kerf *kerf = search->kerf;
    double radius = kerf->head->bodies[SP_BLADE].radius + kerf->head->margin;
    /* Where the plane grazes a face, stone lies close beside the blade far beyond the section. */
    sp_polygon nearby = search->exact ? sp_kerf_shadow(kerf, SP_SHADOW_BLADE) : kerf->section;
    sp_count_work(kerf, SP_WORK_PER_SCANNED_CORNER * nearby.count);
    double until_clear = sp_max(sp_disc_exit(nearby, hub, radius, outward), 0);
    return sp_add_scaled2(hub, outward, until_clear + STAND_OFF_MM);
}

sp_span sp_traverse_span(sp_polygon polygon, double reach, sp_vec2 outward, double level) {
    /* The blade covers a corner while the hub is on one chord of its line. The traverse must touch every
     * chord, so it runs from the earliest end of one to the latest start of one. */
    sp_span span = {INFINITY, -INFINITY};
    for (int i = 0; i < polygon.count; i++) {
        double below = level - sp_dot2(polygon.corners[i], outward);
        double half_chord = sqrt(sp_max(reach * reach - below * below, 0));
        double middle = sp_dot2(polygon.corners[i], sp_right2(outward));
        span.low = sp_min(span.low, middle + half_chord);
        span.high = sp_max(span.high, middle - half_chord);
    }
    return span;
}

double sp_candidate_minutes(const sp_approach_search *search) {
    const sp_kerf_move *moves = search->candidate.moves;
    double rapid = search->kerf->head->rapid;
    double minutes = 0;
    for (int i = 1; i < search->candidate.move_count; i++) {
        double speed = moves[i].feed == SP_RAPID ? rapid : sp_min(moves[i].feed, rapid);
        minutes += sp_distance2(moves[i - 1].to, moves[i].to) / speed;
    }
    return minutes;
}

/* `inner` is the point of the approach that is next to its entry or exit point, `end`. */
static bool find_retract(sp_approach_search *search, sp_vec2 end, sp_vec2 inner, sp_retract *retract) {
    const sp_kerf *kerf = search->kerf;
    sp_pose pose = {.center = sp_from_plane(&kerf->frame, end),
                    .tilt_deg = search->orientation.tilt_deg,
                    .rotation_deg = search->orientation.rotation_deg};
    sp_vec3 outward = sp_direction_from_plane(&kerf->frame, sp_unit2(sp_sub2(end, inner)));
    return sp_find_retract(kerf->head, (sp_stone_bounds){.corners = &kerf->stone->vertices}, pose, outward,
                           retract);
}

static bool same_point(sp_vec2 a, sp_vec2 b) {
    return a.x == b.x && a.y == b.y;
}

static bool candidate_is_safe(sp_approach_search *search, sp_cut_method method, sp_vec2 *separation) {
    sp_approach *candidate = &search->candidate;
    const sp_kerf_move *moves = candidate->moves;
    int last = candidate->move_count - 1;

    /* Step 2 starts from the end, where the blade is deepest and a collision likeliest. A plunge's last move
     * runs back over all its others, so it is the only one to test. */
    int first = method == SP_CUT_PLUNGE ? last : 1;
    for (int i = last; i >= first; i--)
        if (!sp_kerf_move_is_clear(search->kerf, &search->orientation, moves[i - 1].to, moves[i].to,
                                   separation))
            return false;

    /* Step 3. */
    if (!search->exact)
        return true;
    if (!find_retract(search, moves[0].to, moves[1].to, &candidate->entry))
        return false;
    if (same_point(moves[0].to, moves[last].to)) {
        candidate->exit = candidate->entry;
        return true;
    }
    return find_retract(search, moves[last].to, moves[last - 1].to, &candidate->exit);
}

sp_offer_result sp_offer_approach(sp_approach_search *search, sp_cut_method method, double minutes,
                                  sp_vec2 *separation) {
    sp_approach *candidate = &search->candidate;
    assert(candidate->move_count >= 2);
    assert(candidate->moves != search->best->moves);

    /* Step 1. */
    minutes += search->turn_minutes;
    if (!(minutes < search->best->minutes))
        return SP_OFFER_SLOWER;
    if (!candidate_is_safe(search, method, separation))
        return SP_OFFER_BLOCKED;

    /* The winner keeps its array of moves, and the next candidate reuses the loser's. */
    sp_kerf_move *free_moves = search->best->moves;
    candidate->method = method;
    candidate->minutes = minutes;
    candidate->tilt_deg = search->orientation.tilt_deg;
    candidate->rotation_deg = search->orientation.rotation_deg;
    *search->best = *candidate;
    candidate->moves = free_moves;
    return SP_OFFER_TAKEN;
}
