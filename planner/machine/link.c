#include "link.h"

/* A short cut below the safe height keeps at least this far from everything, in mm. */
#define SHORT_CUT_GAP 10.0

/* The door, the knee, and heights from there to the top. */
enum { RUNGS = 8 };

static double escape_gap(const sp_rig *rig) {
    return rig->margin - 2 * SP_ROUNDING;
}

sp_pose sp_home(const sp_rig *rig) {
    return (sp_pose){.center = {0, 0, rig->safe_z}};
}

bool sp_home_is_clear(const sp_rig *rig, const sp_points *stone) {
    return !rig->cramped || sp_air_move_is_clear(rig, stone, sp_home(rig), sp_home(rig), rig->margin);
}

static sp_pose rung(const sp_rig *rig, const sp_escape *escape, int index) {
    sp_pose pose = escape->door;
    if (index > 0)
        pose.center = escape->knee;
    if (index > 1 && pose.center.z < rig->safe_z)
        pose.center.z = rig->safe_z - (rig->safe_z - pose.center.z) * (RUNGS - 1 - index) / (RUNGS - 2);
    return pose;
}

static bool is_open(const sp_rig *rig, const sp_points *stone, const sp_escape *escape) {
    sp_pose knee = rung(rig, escape, 1), top = rung(rig, escape, RUNGS - 1);
    return sp_air_move_is_clear(rig, stone, knee, top, escape_gap(rig)) &&
           sp_air_move_is_clear(rig, stone, escape->door, knee, escape_gap(rig)) &&
           (!rig->cramped || sp_air_move_is_clear(rig, stone, sp_home(rig), top, escape_gap(rig)));
}

bool sp_find_escape(const sp_rig *rig, const sp_points *stone, sp_pose door, sp_vec3 outward,
                    sp_escape *escape) {
    *escape = (sp_escape){door, door.center};
    if (is_open(rig, stone, escape))
        return true;
    sp_box bounds = sp_points_bounds(stone);
    sp_vec3 away = sp_sub(door.center, sp_box_center(bounds));
    sp_vec3 along = sp_head_axes_of(0, door.rotation_deg).along, across = {-along.y, along.x, 0};
    const sp_vec3 directions[] = {
        outward, sp_unit((sp_vec3){away.x, away.y, 0}), along, across, sp_negate(along), sp_negate(across)};
    double farthest = sp_length(sp_box_size(bounds)) + 2 * rig->swing;
    for (int halvings = 12; halvings >= 0; halvings--)
        for (size_t i = 0; i < sizeof directions / sizeof *directions; i++) {
            sp_vec3 knee = sp_advance(door.center, directions[i], farthest * pow(0.7, halvings));
            escape->knee = sp_box_nearest(rig->travel, knee);
            if (is_open(rig, stone, escape))
                return true;
        }
    return false;
}

static void climb(sp_route *route, const sp_rig *rig, const sp_escape *escape, int top) {
    if (top > 1)
        route->poses[route->count++] = rung(rig, escape, 1);
    route->poses[route->count++] = rung(rig, escape, top);
}

static void descend(sp_route *route, const sp_rig *rig, const sp_escape *escape, int top) {
    route->poses[route->count++] = rung(rig, escape, top);
    if (top > 1)
        route->poses[route->count++] = rung(rig, escape, 1);
    route->poses[route->count++] = escape->door;
}

/* Where moves take no time, the speeds of a usual machine still choose short ones. */
static double effort(const sp_rig *rig, sp_pose from, const sp_route *route) {
    double minutes = 0;
    for (int i = 0; i < route->count; from = route->poses[i++])
        minutes += sp_move_minutes(from, route->poses[i], isinf(rig->rapid) ? 15000 : rig->rapid,
                                   isinf(rig->rotary) ? 1800 : rig->rotary);
    return minutes;
}

sp_route sp_link(const sp_rig *rig, const sp_points *stone, const sp_escape *from, const sp_escape *to) {
    sp_route best = {0};
    climb(&best, rig, from, RUNGS - 1);
    if (rig->cramped)
        best.poses[best.count++] = sp_home(rig);
    descend(&best, rig, to, RUNGS - 1);
    for (int up = 0; up < RUNGS; up++)
        for (int down = 0; down < RUNGS; down++) {
            sp_route route = {0};
            climb(&route, rig, from, up);
            descend(&route, rig, to, down);
            if (effort(rig, from->door, &route) < effort(rig, from->door, &best) &&
                sp_air_move_is_clear(rig, stone, rung(rig, from, up), rung(rig, to, down),
                                     sp_max(rig->margin, SHORT_CUT_GAP)))
                best = route;
        }
    return best;
}

sp_route sp_route_in(const sp_rig *rig, const sp_escape *to) {
    sp_route route = {0};
    descend(&route, rig, to, RUNGS - 1);
    return route;
}

sp_route sp_route_out(const sp_rig *rig, const sp_escape *from) {
    sp_route route = {0};
    climb(&route, rig, from, RUNGS - 1);
    return route;
}
