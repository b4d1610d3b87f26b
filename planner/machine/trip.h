/* One trip of the blade into the plane of a cut and out again, and the search for the quickest. The families
 * in plunge.c, sweep.c and steps.c only propose trips: sp_offer_trip alone decides what is safe. */
#ifndef SP_TRIP_H
#define SP_TRIP_H

#include "kerf.h"
#include "link.h"
#include "sawplan/plan.h"

/* A straight move of the hub. The feed is 0 for a rapid, which meets no uncut stone. */
typedef struct {
    sp_vec2 to;
    double feed;
} sp_leg;

/* The first leg only names the door by which the blade enters, and the last ends at the door it leaves by. */
typedef struct {
    sp_cut_method method;
    sp_leg *legs;
    int leg_count;
    double tilt_deg, rotation_deg;
    double minutes;        /* from door to door, and turning the head; infinite for no trip */
    sp_escape entry, exit; /* in an exact search only */
} sp_trip;

/* A side from which to come, with the depth of stone that must be sawn from there. */
typedef struct {
    sp_vec2 outward;
    double depth;
} sp_approach;

/* An estimate is for searches. It times only some of many passes and looks for no way
 * through the air, so its legs are not to be run. */
typedef struct {
    sp_kerf *kerf;
    bool exact;
    bool wide;        /* tries many more trips */
    sp_polygon uncut; /* holds all the stone that is still in the kerf */
    sp_polygon cover; /* the part of it that this trip must saw */
    sp_stance stance;
    double turn_minutes; /* to reach that stance */
    sp_trip *best;
    sp_trip draft; /* trades its legs with `best` */
    int leg_room;
    sp_vec2 *spare[2]; /* room for clipping polygons */
} sp_trip_search;

/* How far from the hub stone counts as sawn through. */
static inline double sp_reach(const sp_head_model *head) {
    return head->bodies[SP_BLADE].radius - sp_max(head->saw.overrun_mm, SP_ROUNDING_MM);
}

/* How far before the blade touches that feeding starts. */
static inline double sp_lead(const sp_head_model *head) {
    return sp_max(head->saw.clearance_mm, SP_ROUNDING_MM);
}

static inline bool sp_limits_breadth(const sp_head_model *head) {
    return !isinf(head->saw.max_pass_depth_mm) || !isinf(head->saw.max_area_rate_mm2_min);
}

/* Whether a trip with this stroke at full feed could be better than the best so far. */
static inline bool sp_stroke_could_win(const sp_trip_search *search, double stroke) {
    return stroke < (search->best->minutes - search->turn_minutes) * search->kerf->head->saw.feed_mm_min;
}

static inline void sp_add_leg(sp_trip_search *search, sp_vec2 to, double feed) {
    search->draft.legs[search->draft.leg_count++] = (sp_leg){to, feed};
}

/* The feed for new stone of this breadth, or 0 if that is too broad. */
double sp_feed_for(const sp_head_model *head, double breadth);

/* Where the blade is well clear of the stone when it leaves `hub` along the unit `outward`. */
sp_vec2 sp_door(sp_trip_search *search, sp_vec2 hub, sp_vec2 outward);

/* The shortest traverse, at `level` along `outward`, that covers the polygon. It is measured along
 * sp_right2(outward), and low is above high where one disc covers it all. */
sp_span sp_traverse_span(sp_polygon cover, double reach, sp_vec2 outward, double level);

static inline sp_vec2 sp_hub_at(sp_vec2 outward, double level, double along) {
    return sp_add_scaled2(sp_scale2(outward, level), sp_right2(outward), along);
}

/* Times the legs of the draft. */
double sp_draft_minutes(const sp_trip_search *search);

typedef enum { SP_TRIP_TAKEN, SP_TRIP_SLOWER, SP_TRIP_BLOCKED } sp_verdict;

/* Makes the draft the best trip if it is quicker and breaks no rule. `*apart` is as for sp_leg_is_clear. */
sp_verdict sp_offer_trip(sp_trip_search *search, sp_cut_method method, double minutes, sp_vec2 *apart);

/* Offers trips that feed in to `deep` and, if `end` differs, on to there. They never go back across the line
 * through `deep` that is square to `*apart`, if the saw leaves a hinge. */
sp_verdict sp_offer_entries(sp_trip_search *search, sp_vec2 deep, sp_vec2 end, sp_vec2 *apart);

/* False when no one disc covers everything in this stance, from whichever side. */
bool sp_try_plunge(sp_trip_search *search, sp_approach approach);
void sp_try_sweep(sp_trip_search *search, sp_approach approach);
void sp_try_steps(sp_trip_search *search, sp_approach approach);

/* The legs that one trip can need. */
int sp_leg_room(const sp_head_model *head, bool exact);

#endif
