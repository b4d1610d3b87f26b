/* Plans one cut.
 *
 * 1. Find the section that the plane makes with the stone (kerf.c).
 * 2. Search for the quickest single approach that saws all of it (approach_search.c).
 * 3. If there is none, split the section along a few lines, and search for an approach to each part. */
#include "cut_planner.h"

#include "approach_search.h"
#include "step_cut.h"

#include <stdlib.h>

/* Polygons: two halves and two for scratch. Arrays of moves: the path's two, two halves and the candidate. */
enum { POLYGON_BUFFERS = 4, MOVE_BUFFERS = 5 };

/* An exact planner tries this many directions to split a section in, and as many positions for each. */
enum { SPLIT_CHOICES = 3 };

/* A typical link is taken to move by one blade diameter while it turns the head by this much. */
#define TYPICAL_LINK_TURN_DEG 120

bool sp_cut_planner_create(sp_cut_planner *planner, const sp_head_model *head, int face_capacity,
                           bool exact) {
    size_t corners = sp_projection_capacity(face_capacity);
    size_t moves = (size_t)sp_approach_move_capacity(head, exact);
    *planner = (sp_cut_planner){.corner_memory = malloc(POLYGON_BUFFERS * corners * sizeof(sp_vec2)),
                                .move_memory = malloc(MOVE_BUFFERS * moves * sizeof(sp_kerf_move))};
    if (!planner->corner_memory || !planner->move_memory)
        return false;
    planner->search =
        (sp_approach_search){.kerf = &planner->kerf,
                             .exact = exact,
                             .candidate.moves = planner->move_memory + (MOVE_BUFFERS - 1) * moves,
                             .move_capacity = (int)moves};
    for (size_t i = 0; i < 2; i++) {
        planner->half_corners[i] = planner->corner_memory + i * corners;
        planner->search.scratch[i] = planner->corner_memory + (2 + i) * corners;
        planner->path.approaches[i].moves = planner->move_memory + i * moves;
        planner->halves[i].moves = planner->move_memory + (2 + i) * moves;
    }
    return sp_kerf_create(&planner->kerf, head, face_capacity);
}

void sp_cut_planner_free(sp_cut_planner *planner) {
    sp_kerf_free(&planner->kerf);
    free(planner->corner_memory);
    free(planner->move_memory);
    *planner = (sp_cut_planner){0};
}

double sp_typical_link_minutes(const sp_head_model *head) {
    return sp_max(head->saw.diameter_mm / head->rapid, TYPICAL_LINK_TURN_DEG / head->rotary);
}

/* Splits the section at `share` of its extent along `across`, and keeps the result if it is the quickest. */
static void try_split(sp_cut_planner *planner, const sp_pose *from, sp_vec2 across, double share) {
    sp_cut_path *path = &planner->path;
    sp_approach *halves = planner->halves;
    sp_polygon section = planner->kerf.section;
    sp_span span = sp_polygon_span(section, across);
    double split = span.low + share * (span.high - span.low);
    sp_polygon first = sp_polygon_clip(section, across, split, planner->half_corners[0]);
    sp_polygon second = sp_polygon_clip(section, sp_negate2(across), -split, planner->half_corners[1]);
    if (first.count < 3 || second.count < 3)
        return;

    /* The whole section stands during the first approach, and only its own part during the second. */
    sp_search_approaches(&planner->search, section, first, from, &halves[0]);
    if (!(halves[0].minutes < path->minutes))
        return;
    sp_search_approaches(&planner->search, second, second, from, &halves[1]);
    double minutes = halves[0].minutes + halves[1].minutes;
    if (!(minutes < path->minutes))
        return;

    /* Swapping leaves each array of moves with exactly one owner. */
    path->minutes = minutes;
    for (int i = 0; i < 2; i++) {
        sp_approach beaten = path->approaches[i];
        path->approaches[i] = halves[i];
        halves[i] = beaten;
    }
}

/* Step 3. */
static void search_two_sides(sp_cut_planner *planner, const sp_pose *from) {
    /* There are up to 18 searches to make, so each is a quick one. */
    planner->search.thorough = false;
    const sp_vec2 horizontal = {1, 0};
    sp_vec2 shallowest = sp_shallowest_side(&planner->search);

    /* An estimate tries only the first direction. A guard keeps the blade above a sloping section, so there
     * the likeliest split is into left and right. */
    bool from_above = planner->kerf.head->bodies[SP_GUARD].present && !sp_kerf_is_level(&planner->kerf);
    const sp_vec2 directions[SPLIT_CHOICES] = {from_above ? horizontal : shallowest,
                                               from_above ? shallowest : horizontal, sp_right2(shallowest)};
    static const double shares[SPLIT_CHOICES] = {0.5, 0.35, 0.65};
    int choices = planner->search.exact ? SPLIT_CHOICES : 1;
    for (int direction = 0; direction < choices; direction++)
        for (int share = 0; share < choices; share++)
            try_split(planner, from, directions[direction], shares[share]);
}

const sp_cut_path *sp_plan_cut(sp_cut_planner *planner, const sp_polytope *stone, sp_plane plane,
                               const sp_pose *from) {
    sp_kerf *kerf = &planner->kerf;
    sp_cut_path *path = &planner->path;
    assert(planner->search.kerf == kerf);

    /* Step 1. */
    if (!sp_kerf_set_plane(kerf, stone, plane))
        return NULL;

    /* Step 2. */
    planner->search.thorough = planner->search.exact;
    bool could_split =
        sp_search_approaches(&planner->search, kerf->section, kerf->section, from, &path->approaches[0]);
    path->frame = kerf->frame;
    path->method = path->approaches[0].method;
    path->minutes = path->approaches[0].minutes;
    path->approach_count = 1;

    /* A hinge lies along the far side of a single approach, so a hinged cut is never split. */
    if (isinf(path->minutes) && could_split && kerf->head->saw.hinge_mm == 0) {
        search_two_sides(planner, from);
        path->method = SP_CUT_TWO_SIDES;
        path->approach_count = 2;
    }
    if (isinf(path->minutes))
        return NULL;
    path->minutes += path->approach_count * sp_typical_link_minutes(kerf->head);
    return path;
}
