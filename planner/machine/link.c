#include "link.h"

/* A short cut below the safe height keeps at least this far from everything, in mm. */
#define SHORT_CUT_GAP 10.0

/* The door, the knee, and heights from there to the top. */
enum { RUNGS = 8 };

static double escape_gap(const sp_head_model *head) {
    return head->margin - 2 * SP_ROUNDING_MM;
}

sp_pose sp_home(const sp_head_model *head) {
    return (sp_pose){.center = {0, 0, head->safe_z}};
}

bool sp_home_is_clear(const sp_head_model *head, const sp_points *stone) {
    return !head->low_headroom ||
           sp_air_move_is_clear(head, stone, sp_home(head), sp_home(head), head->margin);
}

static sp_pose rung(const sp_head_model *head, const sp_escape *escape, int index) {
    sp_pose pose = escape->door;
    if (index > 0)
        pose.center = escape->knee;
    if (index > 1 && pose.center.z < head->safe_z)
        pose.center.z = head->safe_z - (head->safe_z - pose.center.z) * (RUNGS - 1 - index) / (RUNGS - 2);
    return pose;
}

static bool is_open(const sp_head_model *head, const sp_points *stone, const sp_escape *escape) {
    sp_pose knee = rung(head, escape, 1), top = rung(head, escape, RUNGS - 1);
    return sp_air_move_is_clear(head, stone, knee, top, escape_gap(head)) &&
           sp_air_move_is_clear(head, stone, escape->door, knee, escape_gap(head)) &&
           (!head->low_headroom || sp_air_move_is_clear(head, stone, sp_home(head), top, escape_gap(head)));
}

bool sp_find_escape(const sp_head_model *head, const sp_points *stone, sp_pose door, sp_vec3 outward,
                    sp_escape *escape) {
    *escape = (sp_escape){door, door.center};
    if (is_open(head, stone, escape))
        return true;
    sp_box bounds = sp_points_bounds(stone);
    sp_vec3 away = sp_sub(door.center, sp_box_center(bounds));
    sp_vec3 along = sp_head_axes_of(0, door.rotation_deg).along, across = {-along.y, along.x, 0};
    const sp_vec3 directions[] = {
        outward, sp_unit((sp_vec3){away.x, away.y, 0}), along, across, sp_negate(along), sp_negate(across)};
    double farthest = sp_length(sp_box_size(bounds)) + 2 * head->swing_radius;
    for (int halvings = 12; halvings >= 0; halvings--)
        for (size_t i = 0; i < sizeof directions / sizeof *directions; i++) {
            sp_vec3 knee = sp_add_scaled(door.center, directions[i], farthest * pow(0.7, halvings));
            escape->knee = sp_box_nearest(head->travel, knee);
            if (is_open(head, stone, escape))
                return true;
        }
    return false;
}

static void climb(sp_route *route, const sp_head_model *head, const sp_escape *escape, int top) {
    if (top > 1)
        route->poses[route->count++] = rung(head, escape, 1);
    route->poses[route->count++] = rung(head, escape, top);
}

static void descend(sp_route *route, const sp_head_model *head, const sp_escape *escape, int top) {
    route->poses[route->count++] = rung(head, escape, top);
    if (top > 1)
        route->poses[route->count++] = rung(head, escape, 1);
    route->poses[route->count++] = escape->door;
}

/* Where moves take no time, the speeds of a usual machine still choose short ones. */
static double effort(const sp_head_model *head, sp_pose from, const sp_route *route) {
    double minutes = 0;
    for (int i = 0; i < route->count; from = route->poses[i++])
        minutes += sp_move_minutes(from, route->poses[i], isinf(head->rapid) ? 15000 : head->rapid,
                                   isinf(head->rotary) ? 1800 : head->rotary);
    return minutes;
}

sp_route sp_link(const sp_head_model *head, const sp_points *stone, const sp_escape *from,
                 const sp_escape *to) {
    sp_route best = {0};
    climb(&best, head, from, RUNGS - 1);
    if (head->low_headroom)
        best.poses[best.count++] = sp_home(head);
    descend(&best, head, to, RUNGS - 1);
    for (int up = 0; up < RUNGS; up++)
        for (int down = 0; down < RUNGS; down++) {
            sp_route route = {0};
            climb(&route, head, from, up);
            descend(&route, head, to, down);
            if (effort(head, from->door, &route) < effort(head, from->door, &best) &&
                sp_air_move_is_clear(head, stone, rung(head, from, up), rung(head, to, down),
                                     sp_max(head->margin, SHORT_CUT_GAP)))
                best = route;
        }
    return best;
}

sp_route sp_route_in(const sp_head_model *head, const sp_escape *to) {
    sp_route route = {0};
    descend(&route, head, to, RUNGS - 1);
    return route;
}

sp_route sp_route_out(const sp_head_model *head, const sp_escape *from) {
    sp_route route = {0};
    climb(&route, head, from, RUNGS - 1);
    return route;
}
