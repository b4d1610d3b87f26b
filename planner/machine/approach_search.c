/* Searches the head's orientations, the sides of the section and the cutting methods, by branch and bound.
 *
 * 1. List the orientations that put the blade in the plane. A sloping plane has two, with the motor on either
 *    side, or four if the head can turn over. In a level plane, any rotation serves.
 * 2. List the sides to come from, shallowest first. A convex polygon is narrowest square to one of its edges.
 * 3. From each side try a plunge, then a traverse and a step cut. Skip a side whose depth alone takes longer
 *    to feed through than the best approach so far. */
#include "approach_search.h"

#include "plunge.h"
#include "step_cut.h"
#include "traverse.h"
#include "work.h"

/* How many sides square to an edge are kept, and how many evenly spread ones a thorough search adds. */
enum { QUICK_SIDES = 4, THOROUGH_SIDES = 24, COMPASS_SIDES = 16 };

/* A guarded blade cannot come from below. Sides down to about 6° under the horizontal are still tried. */
#define LOWEST_GUARDED_SINE (-0.1)

/* A plane with a smaller slope than this has no uphill direction to speak of. */
#define LEVEL_SINE 1e-9

/* Stands in for an infinite rotary speed, so that the smaller turn still settles a tie. */
#define FASTEST_ROTARY_DEG_MIN 1e9

typedef struct {
    sp_entry_side sides[THOROUGH_SIDES + COMPASS_SIDES];
    int count;
} side_list;

bool sp_kerf_is_level(const sp_kerf *kerf) {
    return fabs(kerf->frame.v.z) < LEVEL_SINE;
}

static bool can_turn_over(const sp_head_model *head) {
    return head->tilt.min < -90 || head->tilt.max > 90;
}

static sp_entry_side side_toward(const sp_approach_search *search, sp_vec2 outward) {
    sp_span span = sp_polygon_span(search->to_cut, outward);
    /* The blade must also get through any other uncut stone that lies in front. */
    if (!sp_cuts_all_that_is_left(search))
        span.high = sp_polygon_span(search->uncut, outward).high;
    return (sp_entry_side){.outward = outward, .depth = span.high - span.low};
}

/* An insertion sort that keeps only the `capacity` shallowest sides. */
static void insert_by_depth(side_list *list, sp_entry_side side, int capacity) {
    if (list->count < capacity)
        list->count++;
    else if (side.depth >= list->sides[capacity - 1].depth)
        return;
    int at = list->count - 1;
    for (; at > 0 && side.depth < list->sides[at - 1].depth; at--)
        list->sides[at] = list->sides[at - 1];
    list->sides[at] = side;
}

/* Step 2. With `guard_up`, it lists only the sides that a guard in that direction allows. */
static void list_edge_sides(sp_approach_search *search, const sp_vec2 *guard_up, side_list *list) {
    const sp_head_model *head = search->kerf->head;
    int capacity = search->thorough ? THOROUGH_SIDES : QUICK_SIDES;
    bool hinged = head->saw.hinge_mm > 0;
    /* The blade can come in through an edge or feed toward it. The depth is the same, so a quick search tries
     * both only where something may rule one of them out. */
    bool toward_edges = hinged || search->thorough || head->bodies[SP_GUARD].present || head->on_table;
    list->count = 0;
    for (int i = 0; i < search->to_cut.count; i++) {
        sp_vec2 normal = sp_edge_normal(search->to_cut, i);
        sp_vec2 opposite = sp_negate2(normal);
        /* A hinge holds best along an edge, so with a hinge the edge must be on the far side. */
        if (!hinged && (!guard_up || sp_dot2(normal, *guard_up) > LOWEST_GUARDED_SINE))
            insert_by_depth(list, side_toward(search, normal), capacity);
        if (toward_edges && (!guard_up || sp_dot2(opposite, *guard_up) > LOWEST_GUARDED_SINE))
            insert_by_depth(list, side_toward(search, opposite), capacity);
    }
    sp_count_work(search->kerf, sp_width_work(search->to_cut.count));
}

static void add_compass_sides(const sp_approach_search *search, side_list *list) {
    if (!search->thorough)
        return;
    assert(list->count <= THOROUGH_SIDES);
    for (int i = 0; i < COMPASS_SIDES; i++) {
        double angle = 2 * SP_PI * i / COMPASS_SIDES;
        list->sides[list->count++] = side_toward(search, (sp_vec2){cos(angle), sin(angle)});
    }
}

sp_vec2 sp_shallowest_side(sp_approach_search *search) {
    side_list list = {0};
    list_edge_sides(search, NULL, &list);
    assert(list.count > 0);
    return list.sides[0].outward;
}

/* Step 3, in the present orientation. */
static void try_sides(sp_approach_search *search, const sp_entry_side *sides, int count) {
    const sp_head_model *head = search->kerf->head;
    double hinge = head->saw.hinge_mm;
    double minutes_before = search->best->minutes;
    double extra_stroke = sp_lead_in(head) + (hinge > 0 ? -hinge : head->saw.overrun_mm);

    /* A plunge that covers the section leaves no hinge. */
    if (hinge == 0) {
        for (int i = 0; i < count; i++) {
            if (!sp_stroke_could_win(search, sides[i].depth + extra_stroke))
                continue;
            if (!sp_try_plunge(search, sides[i]))
                break;
        }
    }

    /* A plunge at full feed is seldom beaten, so a quick search stops at one. */
    if (search->best->minutes < minutes_before && !sp_limits_engagement(head) && !search->thorough)
        return;
    for (int i = 0; i < count; i++) {
        if (!sp_stroke_could_win(search, sides[i].depth + extra_stroke))
            continue;
        if (sides[i].depth - hinge <= head->saw.max_pass_depth_mm)
            sp_try_traverse(search, sides[i]);
        if (sp_limits_engagement(head))
            sp_try_step_cut(search, sides[i]);
    }
}

/* As sp_orient_head, but also false when the hub's limits keep some corner out of the blade's reach. */
static bool set_orientation(sp_approach_search *search, const sp_pose *from, int motor_side, sp_vec2 up) {
    const sp_head_model *head = search->kerf->head;
    sp_head_orientation *orientation = &search->orientation;
    if (!sp_orient_head(search->kerf, motor_side, up, orientation))
        return false;
    double reach = head->bodies[SP_BLADE].radius + head->saw.hinge_mm;
    for (int i = 0; i < orientation->limits.count; i++) {
        const sp_half_plane *limit = &orientation->limits.planes[i];
        if (sp_polygon_span(search->to_cut, limit->normal).high > limit->limit + reach)
            return false;
    }

    search->turn_minutes = 0;
    if (from) {
        /* The centre stays where it is, so the linear speed plays no part. */
        sp_pose turned = {.center = from->center,
                          .tilt_deg = orientation->tilt_deg,
                          .rotation_deg = orientation->rotation_deg};
        sp_wrap_angle_into(head->rotation, from->rotation_deg, &turned.rotation_deg);
        search->turn_minutes =
            sp_move_minutes(*from, turned, 1, sp_min(head->rotary, FASTEST_ROTARY_DEG_MIN));
    }
    return true;
}

static void search_level_plane(sp_approach_search *search, const sp_pose *from) {
    const sp_head_model *head = search->kerf->head;
    const sp_plane_frame *frame = &search->kerf->frame;
    side_list list = {0};
    list_edge_sides(search, NULL, &list);
    add_compass_sides(search, &list);
    for (int motor_side = 1; motor_side >= -1; motor_side -= 2) {
        /* Any rotation serves, so the guard is turned to the side that the blade comes from. */
        for (int i = 0; i < list.count; i++)
            if (set_orientation(search, from, motor_side, list.sides[i].outward))
                try_sides(search, &list.sides[i], 1);

        /* A head that does not turn all the way round may face none of them, so try its two end stops. */
        if (head->rotation.max - head->rotation.min >= 360)
            continue;
        const double end_stops[] = {head->rotation.min, head->rotation.max};
        for (int i = 0; i < 2; i++) {
            sp_vec3 guard = sp_head_axes_of(90 * motor_side * frame->plane.normal.z, end_stops[i]).guard;
            if (set_orientation(search, from, motor_side, sp_unit2(sp_to_plane(frame, guard))))
                try_sides(search, list.sides, list.count);
        }
    }
}

/* Returns whether the head has any orientation in which it can reach every corner. */
static bool search_sloping_plane(sp_approach_search *search, const sp_pose *from) {
    const sp_head_model *head = search->kerf->head;
    bool guarded = head->bodies[SP_GUARD].present;
    bool in_reach = false;
    int orientations = can_turn_over(head) ? 4 : 2;
    for (int i = 0; i < orientations; i++) {
        int motor_side = i % 2 ? -1 : 1;
        sp_vec2 up = {0, i < 2 ? 1 : -1};
        if (!set_orientation(search, from, motor_side, up))
            continue;
        in_reach = true;
        side_list list = {0};
        list_edge_sides(search, guarded ? &up : NULL, &list);
        try_sides(search, list.sides, list.count);

        /* Then come straight from the guard's side, and from round the compass. These leave a hinge at a
         * corner, so with a hinge they are a last resort. */
        if (isinf(search->best->minutes) || (search->thorough && head->saw.hinge_mm == 0)) {
            list.sides[0] = side_toward(search, up);
            list.count = 1;
            add_compass_sides(search, &list);
            try_sides(search, list.sides, list.count);
        }

        /* A bare blade is the same whichever way round it is. */
        if (!guarded && !head->bodies[SP_MOTOR].present && !from)
            break;
    }
    return in_reach;
}

bool sp_search_approaches(sp_approach_search *search, sp_polygon uncut, sp_polygon to_cut,
                          const sp_pose *from, sp_approach *best) {
    assert(to_cut.count >= 3);
    search->uncut = uncut;
    search->to_cut = to_cut;
    search->best = best;
    best->minutes = INFINITY;
    if (sp_kerf_is_level(search->kerf)) {
        search_level_plane(search, from);
        return true;
    }
    /* A head that turns over may reach from below the corners that it cannot reach from above. */
    bool in_reach = search_sloping_plane(search, from);
    return in_reach || can_turn_over(search->kerf->head);
}
