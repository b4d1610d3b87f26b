/* Plans the linking moves between cuts.
 *
 * 1. When a cut is planned, find a retract for its entry point and its exit point: straight up if that is
 *    clear, else sideways by the least distance from which it is.
 * 2. To link two cuts, start with the route that always works: up one retract, across at the safe height, and
 *    down the other.
 * 3. Try to cross between each pair of levels of the two retracts, and keep the quickest clear route. */
#include "link.h"

#include "fail.h"

#include <assert.h>

/* A crossing below the safe height keeps at least this far from everything, since it runs at rapid speed. */
#define CROSSING_GAP_MM 10.0

/* Sideways distances form a geometric series, from about 1 % of the longest that could be needed. */
#define SIDEWAYS_RATIO 0.7
enum { SIDEWAYS_STEPS = 12 };

/* Where a machine's rapids take no time, routes are compared at these speeds so that short ones still win. */
#define TYPICAL_RAPID_MM_MIN 15000.0
#define TYPICAL_ROTARY_DEG_MIN 1800.0

/* The levels of a retract: its start, the retract point, and even steps from there to the safe height. */
enum { START_LEVEL = 0, RETRACT_LEVEL = 1, SAFE_LEVEL = 7 };

sp_pose sp_home(const sp_head_model *head) {
    return (sp_pose){.center = {0, 0, head->safe_z}};
}

bool sp_home_is_clear(const sp_head_model *head, const sp_points *stone) {
    return !head->low_headroom || sp_air_move_is_clear(head, (sp_stone_bounds){.corners = stone},
                                                       sp_home(head), sp_home(head), head->margin);
}

static sp_pose pose_at_level(const sp_head_model *head, const sp_retract *retract, int level) {
    assert(level >= START_LEVEL && level <= SAFE_LEVEL);
    sp_pose pose = retract->start;
    if (level >= RETRACT_LEVEL)
        pose.center = retract->point;
    if (level > RETRACT_LEVEL && pose.center.z < head->safe_z) {
        double rise = head->safe_z - pose.center.z;
        pose.center.z = head->safe_z - rise * (SAFE_LEVEL - level) / (SAFE_LEVEL - RETRACT_LEVEL);
    }
    return pose;
}

static bool retract_is_clear(const sp_head_model *head, sp_stone_bounds stone, const sp_retract *retract) {
    /* A cut may end at exactly the margin from the stone, and that pose must still pass. */
    double gap = head->margin - 2 * SP_ROUNDING_MM;
    sp_pose point = pose_at_level(head, retract, RETRACT_LEVEL);
    sp_pose top = pose_at_level(head, retract, SAFE_LEVEL);
    if (!sp_air_move_is_clear(head, stone, point, top, gap) ||
        !sp_air_move_is_clear(head, stone, retract->start, point, gap))
        return false;
    /* With low headroom, crossing at the top is not safe by itself. Links then go through the home pose. */
    return !head->low_headroom || sp_air_move_is_clear(head, stone, sp_home(head), top, gap);
}

/* Step 1. */
bool sp_find_retract(const sp_head_model *head, sp_stone_bounds stone, sp_pose start, sp_vec3 outward,
                     sp_retract *retract) {
    *retract = (sp_retract){.start = start, .point = start.center};
    if (retract_is_clear(head, stone, retract))
        return true;

    /* Something is overhead. Try on along the exit, away from the stone, and along and across the blade. */
    sp_box bounds = sp_points_bounds(stone.corners);
    sp_vec3 away = sp_sub(start.center, sp_box_center(bounds));
    sp_vec3 along = sp_head_axes_of(0, start.rotation_deg).along;
    sp_vec3 across = {-along.y, along.x, 0};
    const sp_vec3 directions[] = {
        outward, sp_unit((sp_vec3){away.x, away.y, 0}), along, across, sp_negate(along), sp_negate(across)};
    double longest = sp_length(sp_box_size(bounds)) + 2 * head->swing_radius;
    for (int step = SIDEWAYS_STEPS; step >= 0; step--) {
        double distance = longest * pow(SIDEWAYS_RATIO, step);
        for (size_t i = 0; i < SP_COUNT_OF(directions); i++) {
            retract->point =
                sp_box_nearest(head->travel, sp_add_scaled(start.center, directions[i], distance));
            if (retract_is_clear(head, stone, retract))
                return true;
        }
    }
    return false;
}

static void add_pose(sp_route *route, sp_pose pose) {
    assert(route->count < SP_MAX_ROUTE_POSES);
    route->poses[route->count++] = pose;
}

static void add_ascent(sp_route *route, const sp_head_model *head, const sp_retract *retract, int level) {
    if (level > RETRACT_LEVEL)
        add_pose(route, pose_at_level(head, retract, RETRACT_LEVEL));
    add_pose(route, pose_at_level(head, retract, level));
}

static void add_descent(sp_route *route, const sp_head_model *head, const sp_retract *retract, int level) {
    add_pose(route, pose_at_level(head, retract, level));
    if (level > RETRACT_LEVEL)
        add_pose(route, pose_at_level(head, retract, RETRACT_LEVEL));
    add_pose(route, retract->start);
}

static double route_minutes(const sp_head_model *head, sp_pose from, const sp_route *route) {
    double rapid = isinf(head->rapid) ? TYPICAL_RAPID_MM_MIN : head->rapid;
    double rotary = isinf(head->rotary) ? TYPICAL_ROTARY_DEG_MIN : head->rotary;
    double minutes = 0;
    for (int i = 0; i < route->count; i++) {
        minutes += sp_move_minutes(from, route->poses[i], rapid, rotary);
        from = route->poses[i];
    }
    return minutes;
}

sp_route sp_link(const sp_head_model *head, sp_stone_bounds stone, const sp_retract *from,
                 const sp_retract *to) {
    /* Step 2. */
    sp_route best = {0};
    add_ascent(&best, head, from, SAFE_LEVEL);
    if (head->low_headroom)
        add_pose(&best, sp_home(head));
    add_descent(&best, head, to, SAFE_LEVEL);
    double best_minutes = route_minutes(head, from->start, &best);

    /* Step 3. Both retracts are known to be clear, so only the crossing needs a collision test. */
    double gap = sp_max(head->margin, CROSSING_GAP_MM);
    for (int up = START_LEVEL; up <= SAFE_LEVEL; up++)
        for (int down = START_LEVEL; down <= SAFE_LEVEL; down++) {
            sp_route route = {0};
            add_ascent(&route, head, from, up);
            add_descent(&route, head, to, down);
            double minutes = route_minutes(head, from->start, &route);
            if (minutes < best_minutes && sp_air_move_is_clear(head, stone, pose_at_level(head, from, up),
                                                               pose_at_level(head, to, down), gap)) {
                best = route;
                best_minutes = minutes;
            }
        }
    return best;
}

sp_route sp_route_in(const sp_head_model *head, const sp_retract *to) {
    sp_route route = {0};
    add_descent(&route, head, to, SAFE_LEVEL);
    return route;
}

sp_route sp_route_out(const sp_head_model *head, const sp_retract *from) {
    sp_route route = {0};
    add_ascent(&route, head, from, SAFE_LEVEL);
    return route;
}
