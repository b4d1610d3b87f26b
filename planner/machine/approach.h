/* An approach takes the blade into the plane of a cut, through the stone and out again, with the head at
 * fixed angles. plunge.c, traverse.c and step_cut.c only propose approaches: sp_offer_approach alone decides
 * what is safe. Points are positions of the hub in the kerf's frame. */
#ifndef SP_APPROACH_H
#define SP_APPROACH_H

#include "kerf.h"
#include "link.h"
#include "sawplan/plan.h"

#include <assert.h>

/* The feed of a rapid move, which meets no uncut stone. */
#define SP_RAPID 0.0

/* A straight move of the hub. */
typedef struct {
    sp_vec2 to;
    double feed; /* in mm/min, or SP_RAPID */
} sp_kerf_move;

/* The first move only names the entry point, and the last ends at the exit point. */
typedef struct {
    sp_cut_method method;
    sp_kerf_move *moves;
    int move_count;
    double tilt_deg, rotation_deg;
    double minutes;         /* from entry to exit, and for turning the head; infinite while none is found */
    sp_retract entry, exit; /* set by an exact search only */
} sp_approach;

/* A side of the section from which the blade can come. */
typedef struct {
    sp_vec2 outward; /* of length 1, from the stone toward the blade */
    double depth;    /* of the stone that must be sawn from there */
} sp_entry_side;

/* The state of a search for the quickest approach. One that is not exact only estimates the time: it lays out
 * a sample of a step cut's passes and looks for no retracts, so its moves must not be run. */
typedef struct {
    sp_kerf *kerf;
    bool exact;
    bool thorough;     /* tries many more approaches */
    sp_polygon uncut;  /* encloses all the stone that is still in the kerf */
    sp_polygon to_cut; /* the part of it that this approach must saw */
    sp_head_orientation orientation;
    double turn_minutes; /* to reach that orientation */
    sp_approach *best;
    sp_approach candidate; /* swaps its array of moves with `best` when it wins */
    int move_capacity;
    sp_vec2 *scratch[2]; /* for clipped polygons, each of sp_projection_capacity */
} sp_approach_search;

/* What came of an offer, from the best outcome to the worst. */
typedef enum { SP_OFFER_TAKEN, SP_OFFER_SLOWER, SP_OFFER_BLOCKED } sp_offer_result;

/* How far from the hub stone counts as sawn through: the blade's radius less the overrun. */
static inline double sp_blade_reach(const sp_head_model *head) {
    return head->bodies[SP_BLADE].radius - sp_max(head->saw.overrun_mm, SP_ROUNDING_MM);
}

/* How far before the blade touches stone the feed starts. */
static inline double sp_lead_in(const sp_head_model *head) {
    return sp_max(head->saw.clearance_mm, SP_ROUNDING_MM);
}

/* Whether the saw limits the engagement, which is the extent of new stone that the blade meets, measured
 * square to the feed. In a level pass that is the depth of cut. */
static inline bool sp_limits_engagement(const sp_head_model *head) {
    return !isinf(head->saw.max_pass_depth_mm) || !isinf(head->saw.max_area_rate_mm2_min);
}

/* The bound that prunes the search: whether feeding this far at full feed is quicker than the best so far. */
static inline bool sp_stroke_could_win(const sp_approach_search *search, double stroke) {
    return stroke < (search->best->minutes - search->turn_minutes) * search->kerf->head->saw.feed_mm_min;
}

/* False for the first half of a cut from two sides. */
static inline bool sp_cuts_all_that_is_left(const sp_approach_search *search) {
    return search->to_cut.corners == search->uncut.corners;
}

/* Appends a move to the candidate. */
static inline void sp_add_move(sp_approach_search *search, sp_vec2 to, double feed) {
    sp_approach *candidate = &search->candidate;
    assert(candidate->move_count < search->move_capacity);
    candidate->moves[candidate->move_count++] = (sp_kerf_move){.to = to, .feed = feed};
}

/* The point at `level` along `outward` and at `along` to the right of it. */
static inline sp_vec2 sp_hub_at(sp_vec2 outward, double level, double along) {
    return sp_add_scaled2(sp_scale2(outward, level), sp_right2(outward), along);
}

/* The highest feed that the saw allows at this engagement, or 0 if it allows none. */
double sp_feed_for(const sp_head_model *head, double engagement);

/* Where the blade is well clear of the stone when it leaves `hub` along the unit `outward`. Such a point
 * serves for both entry and exit. */
sp_vec2 sp_entry_point(sp_approach_search *search, sp_vec2 hub, sp_vec2 outward);

/* The shortest traverse, at `level` along `outward`, that covers the polygon. It is measured along
 * sp_right2(outward), and low is above high where one disc covers it all. */
sp_span sp_traverse_span(sp_polygon polygon, double reach, sp_vec2 outward, double level);

double sp_candidate_minutes(const sp_approach_search *search);

/* Makes the candidate the best approach if it is quicker and collides with nothing. `*separation` is as for
 * sp_kerf_move_is_clear. */
sp_offer_result sp_offer_approach(sp_approach_search *search, sp_cut_method method, double minutes,
                                  sp_vec2 *separation);

#endif
