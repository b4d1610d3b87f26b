#include "sawyer.h"

#include <stdlib.h>

enum { FEW_APPROACHES = 4, MANY_APPROACHES = 24, COMPASS_POINTS = 16, LEG_BUFFERS = 5 };

typedef struct {
    sp_approach all[MANY_APPROACHES + COMPASS_POINTS + 4];
    int count;
} approaches;

bool sp_sawyer_create(sp_sawyer *sawyer, const sp_head_model *head, int face_capacity, bool exact) {
    size_t corners = sp_projection_capacity(face_capacity), legs = (size_t)sp_leg_room(head, exact);
    *sawyer = (sp_sawyer){.polygons = malloc(4 * corners * sizeof(sp_vec2)),
                          .legs = malloc(LEG_BUFFERS * legs * sizeof(sp_leg))};
    if (!sawyer->polygons || !sawyer->legs)
        return false;
    sawyer->search = (sp_trip_search){.kerf = &sawyer->kerf, .exact = exact, .leg_room = (int)legs};
    sawyer->search.draft.legs = sawyer->legs + 4 * legs;
    for (size_t i = 0; i < 2; i++) {
        sawyer->halves_of[i] = sawyer->polygons + i * corners;
        sawyer->search.spare[i] = sawyer->polygons + (2 + i) * corners;
        sawyer->way.trips[i].legs = sawyer->legs + i * legs;
        sawyer->halves[i].legs = sawyer->legs + (2 + i) * legs;
    }
    return sp_kerf_create(&sawyer->kerf, head, face_capacity);
}

void sp_sawyer_free(sp_sawyer *sawyer) {
    sp_kerf_free(&sawyer->kerf);
    free(sawyer->polygons);
    free(sawyer->legs);
    *sawyer = (sp_sawyer){0};
}

double sp_usual_link_minutes(const sp_head_model *head) {
    return sp_max(head->saw.diameter_mm / head->rapid, 120 / head->rotary);
}

static sp_approach approach_from(const sp_trip_search *search, sp_vec2 outward) {
    sp_span span = sp_polygon_span(search->cover, outward);
    if (search->uncut.corners != search->cover.corners)
        span.high = sp_polygon_span(search->uncut, outward).high;
    return (sp_approach){outward, span.high - span.low};
}

/* Keeps the `room` shallowest, in order. */
static void rank(approaches *list, sp_approach approach, int room) {
    if (list->count == room && approach.depth >= list->all[room - 1].depth)
        return;
    int at = list->count < room ? list->count++ : room - 1;
    for (; at > 0 && approach.depth < list->all[at - 1].depth; at--)
        list->all[at] = list->all[at - 1];
    list->all[at] = approach;
}

/* Square to the edges, where the section is narrowest. With `up`, only those from the guard's side. */
static void list_edge_approaches(sp_trip_search *search, const sp_vec2 *up, approaches *list) {
    const sp_head_model *head = search->kerf->head;
    int room = search->wide ? MANY_APPROACHES : FEW_APPROACHES;
    bool hinged = head->saw.hinge_mm > 0;
    bool toward_edges = hinged || search->wide || head->bodies[SP_GUARD].present || head->on_table;
    list->count = 0;
    for (int i = 0; i < search->cover.count; i++) {
        sp_vec2 normal = sp_edge_normal(search->cover, i), opposite = sp_negate2(normal);
        /* A hinge holds best along an edge, which is then the far one. */
        if (!hinged && (!up || sp_dot2(normal, *up) > -0.1))
            rank(list, approach_from(search, normal), room);
        if (toward_edges && (!up || sp_dot2(opposite, *up) > -0.1))
            rank(list, approach_from(search, opposite), room);
    }
    search->kerf->work += (uint64_t)(search->cover.count * (4 + search->cover.count / 2));
}

static void list_compass_approaches(const sp_trip_search *search, approaches *list) {
    for (int i = 0; search->wide && i < COMPASS_POINTS; i++) {
        double angle = 2 * SP_PI * i / COMPASS_POINTS;
        list->all[list->count++] = approach_from(search, (sp_vec2){cos(angle), sin(angle)});
    }
}

static void try_approaches(sp_trip_search *search, const sp_approach *list, int count) {
    const sp_head_model *head = search->kerf->head;
    double hinge = head->saw.hinge_mm, before = search->best->minutes;
    double extra = sp_lead(head) + (hinge > 0 ? -hinge : head->saw.overrun_mm);
    for (int i = 0; i < count && hinge == 0; i++)
        if (sp_stroke_could_win(search, list[i].depth + extra) && !sp_try_plunge(search, list[i]))
            break;
    if (search->best->minutes < before && !sp_limits_breadth(head) && !search->wide)
        return;
    for (int i = 0; i < count; i++) {
        if (!sp_stroke_could_win(search, list[i].depth + extra))
            continue;
        if (list[i].depth - hinge <= head->saw.max_pass_depth_mm)
            sp_try_sweep(search, list[i]);
        if (sp_limits_breadth(head))
            sp_try_steps(search, list[i]);
    }
}

/* False too when some corner is beyond the blade's reach from every place that the fences allow. */
static bool take_stance(sp_sawyer *sawyer, int side, sp_vec2 up) {
    sp_trip_search *search = &sawyer->search;
    const sp_head_model *head = sawyer->kerf.head;
    sp_stance *stance = &search->stance;
    if (!sp_take_stance(&sawyer->kerf, side, up, stance))
        return false;
    double reach = head->bodies[SP_BLADE].radius + head->saw.hinge_mm;
    for (int i = 0; i < stance->fences.count; i++)
        if (sp_polygon_span(search->cover, stance->fences.all[i].normal).high >
            stance->fences.all[i].limit + reach)
            return false;
    search->turn_minutes = 0;
    if (sawyer->from) {
        sp_pose pose = {sawyer->from->center, stance->tilt_deg, stance->rotation_deg};
        sp_wrap_angle_into(head->rotation, sawyer->from->rotation_deg, &pose.rotation_deg);
        /* Even where turning takes no time, less of it settles a tie. */
        search->turn_minutes = sp_move_minutes(*sawyer->from, pose, 1, sp_min(head->rotary, 1e9));
    }
    return true;
}

static bool is_level(const sp_kerf *kerf) {
    return fabs(kerf->view.v.z) < 1e-9;
}

static bool turns_over(const sp_head_model *head) {
    return head->tilt.min < -90 || head->tilt.max > 90;
}

/* Any C serves, so the guard is turned to the side that the blade comes from. */
static void search_level_plane(sp_sawyer *sawyer) {
    sp_trip_search *search = &sawyer->search;
    const sp_head_model *head = sawyer->kerf.head;
    approaches list = {0};
    list_edge_approaches(search, NULL, &list);
    list_compass_approaches(search, &list);
    for (int side = 1; side >= -1; side -= 2) {
        for (int i = 0; i < list.count; i++)
            if (take_stance(sawyer, side, list.all[i].outward))
                try_approaches(search, &list.all[i], 1);
        const double ends[] = {head->rotation.min, head->rotation.max};
        for (int i = 0; i < 2 && ends[1] - ends[0] < 360; i++) {
            sp_vec3 guard = sp_head_axes_of(90 * side * sawyer->kerf.view.plane.normal.z, ends[i]).guard;
            if (take_stance(sawyer, side, sp_unit2(sp_to_plane(&sawyer->kerf.view, guard))))
                try_approaches(search, list.all, list.count);
        }
    }
}

/* Returns whether the head can take any stance in which the fences leave it in reach of every corner. */
static bool search_sloping_plane(sp_sawyer *sawyer) {
    sp_trip_search *search = &sawyer->search;
    const sp_head_model *head = sawyer->kerf.head;
    bool guarded = head->bodies[SP_GUARD].present, in_reach = false;
    for (int turn = 0; turn < (turns_over(head) ? 4 : 2); turn++) {
        sp_vec2 up = {0, turn < 2 ? 1 : -1};
        if (!take_stance(sawyer, turn % 2 ? -1 : 1, up))
            continue;
        in_reach = true;
        approaches list = {0};
        list_edge_approaches(search, guarded ? &up : NULL, &list);
        try_approaches(search, list.all, list.count);
        if (isinf(search->best->minutes) || (search->wide && head->saw.hinge_mm == 0)) {
            list.all[0] = approach_from(search, up);
            list.count = 1;
            list_compass_approaches(search, &list);
            try_approaches(search, list.all, list.count);
        }
        /* A bare blade is the same whichever way round it is. */
        if (!guarded && !head->bodies[SP_MOTOR].present && !sawyer->from)
            break;
    }
    return in_reach;
}

/* Returns whether splitting the polygon could help where no trip was found. */
static bool search_trip(sp_sawyer *sawyer, sp_polygon uncut, sp_polygon cover, sp_trip *best) {
    sawyer->search.uncut = uncut;
    sawyer->search.cover = cover;
    sawyer->search.best = best;
    best->minutes = INFINITY;
    if (!is_level(&sawyer->kerf))
        return search_sloping_plane(sawyer) || turns_over(sawyer->kerf.head);
    search_level_plane(sawyer);
    return true;
}

static void try_split(sp_sawyer *sawyer, sp_vec2 across, double share) {
    sp_polygon section = sawyer->kerf.section;
    sp_span span = sp_polygon_span(section, across);
    double split = span.low + share * (span.high - span.low);
    sp_polygon first = sp_polygon_clip(section, across, split, sawyer->halves_of[0]);
    sp_polygon second = sp_polygon_clip(section, sp_negate2(across), -split, sawyer->halves_of[1]);
    if (first.count < 3 || second.count < 3)
        return;
    search_trip(sawyer, section, first, &sawyer->halves[0]);
    if (!(sawyer->halves[0].minutes < sawyer->way.minutes))
        return;
    search_trip(sawyer, second, second, &sawyer->halves[1]);
    double minutes = sawyer->halves[0].minutes + sawyer->halves[1].minutes;
    if (!(minutes < sawyer->way.minutes))
        return;
    sawyer->way.minutes = minutes;
    for (int i = 0; i < 2; i++) {
        sp_trip spent = sawyer->way.trips[i];
        sawyer->way.trips[i] = sawyer->halves[i];
        sawyer->halves[i] = spent;
    }
}

static void search_two_sides(sp_sawyer *sawyer) {
    const sp_head_model *head = sawyer->kerf.head;
    bool from_above = head->bodies[SP_GUARD].present && !is_level(&sawyer->kerf);
    approaches list = {0};
    sawyer->search.wide = false;
    list_edge_approaches(&sawyer->search, NULL, &list);
    const sp_vec2 splits[] = {from_above ? (sp_vec2){1, 0} : list.all[0].outward,
                              from_above ? list.all[0].outward : (sp_vec2){1, 0},
                              sp_right2(list.all[0].outward)};
    static const double shares[] = {0.5, 0.35, 0.65};
    int tries = sawyer->search.exact ? 3 : 1;
    for (int split = 0; split < tries; split++)
        for (int share = 0; share < tries; share++)
            try_split(sawyer, splits[split], shares[share]);
}

const sp_way *sp_find_way(sp_sawyer *sawyer, const sp_polytope *stone, sp_plane plane, const sp_pose *from) {
    sp_kerf *kerf = &sawyer->kerf;
    sp_way *way = &sawyer->way;
    if (!sp_kerf_open(kerf, stone, plane))
        return NULL;
    sawyer->from = from;
    sawyer->search.wide = sawyer->search.exact;
    bool could_split = search_trip(sawyer, kerf->section, kerf->section, &way->trips[0]);
    way->view = kerf->view;
    way->method = way->trips[0].method;
    way->minutes = way->trips[0].minutes;
    way->trip_count = 1;
    if (isinf(way->minutes) && could_split && kerf->head->saw.hinge_mm == 0) {
        search_two_sides(sawyer);
        way->method = SP_CUT_TWO_SIDES;
        way->trip_count = 2;
    }
    way->minutes += way->trip_count * sp_usual_link_minutes(kerf->head);
    return isinf(way->minutes) ? NULL : way;
}
