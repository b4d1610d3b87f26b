/* Evaluates a trial solution incrementally. The stones before its first changed cut are reused. The rest goes
 * in stages, each dearer than the last, and stops as soon as the trial cannot meet its threshold:
 *
 * 1. Clip the stone by each plane. That gives the volume, and from each changed section's width a lower bound
 *    on its time.
 * 2. Plan the cuts whose sections changed.
 * 3. Plan the other cuts again, since the stone round them may now be in the head's way.
 * 4. Check that the stone stays standing after each cut. */
#include "chain.h"

#include "work.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

/* A plane that removes less than this share of the waste counts as missing the stone. */
#define SMALLEST_CUT_SHARE 1e-6

/* A best solution passes the goal by this share of the waste, so that it still does when it is cut again. */
#define GOAL_MARGIN_SHARE 1e-9

/* Weights the neighbours in a section's hash, so that two adjacent cuts do not hash alike. */
enum { NEIGHBOUR_HASH_FACTOR = 3 };

bool sp_chain_create(sp_chain *chain, const sp_block_problem *problem, int capacity, uint64_t seed) {
    assert(capacity <= SP_MAX_CUTS);
    const sp_polytope *blank = &problem->stone->solid;
    int most_faces = blank->face_count + capacity;
    size_t slots = (size_t)capacity + 1;

    /* Stone i has i more faces than the blank. The current solution and the trial each have one. */
    size_t stone_bytes = 2 * sp_polytope_bytes(blank->face_count);
    for (int i = 1; i <= capacity; i++)
        stone_bytes += 2 * sp_polytope_bytes(blank->face_count + i);
    *chain = (sp_chain){.problem = problem,
                        .capacity = capacity,
                        .stone_radius = sp_length(sp_box_size(sp_points_bounds(&blank->vertices))) / 2,
                        .random = {seed},
                        .current.cuts = malloc(3 * slots * sizeof(sp_chain_cut)),
                        .best_cost = INFINITY,
                        .stones = malloc(2 * slots * sizeof(sp_polytope)),
                        .section = malloc(sp_projection_capacity(most_faces) * sizeof(sp_vec2)),
                        .stone_memory = malloc(stone_bytes)};
    if (!chain->current.cuts || !chain->stones || !chain->section || !chain->stone_memory)
        return false;
    chain->trial.cuts = chain->current.cuts + slots;
    chain->best.cuts = chain->trial.cuts + slots;
    chain->trial_stones = chain->stones + slots;
    char *next = chain->stone_memory;
    for (int i = 0; i <= capacity; i++) {
        int faces = blank->face_count + i;
        sp_polytope_place(&chain->stones[i], faces, next);
        next += sp_polytope_bytes(faces);
        sp_polytope_place(&chain->trial_stones[i], faces, next);
        next += sp_polytope_bytes(faces);
    }
    sp_polytope_copy(&chain->stones[0], blank);
    return sp_cut_planner_create(&chain->planner, problem->head, most_faces, false);
}

void sp_chain_free(sp_chain *chain) {
    sp_cut_planner_free(&chain->planner);
    free(chain->current.cuts);
    free(chain->stones);
    free(chain->section);
    free(chain->stone_memory);
    *chain = (sp_chain){0};
}

double sp_cost(const sp_block_problem *problem, const sp_objective *objective, double minutes,
               double stone_mm3) {
    double shortfall = sp_shortfall(problem, stone_mm3);
    /* The goal is an inequality, so beyond the lowest point of the parabola the cost stays flat. */
    if (objective->penalty > 0)
        shortfall = sp_max(shortfall, -objective->price / objective->penalty);
    return objective->time_weight * minutes +
           shortfall * (objective->price + objective->penalty * shortfall / 2);
}

static void copy_solution(sp_solution *copy, const sp_solution *solution) {
    memcpy(copy->cuts, solution->cuts, (size_t)solution->count * sizeof *solution->cuts);
    copy->count = solution->count;
    copy->minutes = solution->minutes;
    copy->stone_mm3 = solution->stone_mm3;
}

void sp_chain_reset_trial(sp_chain *chain) {
    copy_solution(&chain->trial, &chain->current);
}

/* The stone that cut `index` of the trial meets. */
static const sp_polytope *stone_before(const sp_chain *chain, int first, int index) {
    return index <= first ? &chain->stones[index] : &chain->trial_stones[index];
}

/* A section is fixed by its plane and the faces round it. The hash is a sum, so their order does not matter.
 * `start` is an edge of the section. */
static uint64_t hash_section(const sp_chain *chain, const sp_polytope *stone, int start, uint64_t id) {
    int blank_faces = chain->stones[0].face_count;
    uint64_t hash = id;
    int edge = start;
    do {
        /* The blank's faces come first, and then one for each cut in order. */
        int face = sp_edge_face(stone, sp_twin(stone, edge));
        uint64_t neighbour =
            face < blank_faces ? sp_scramble((uint64_t)face + 1) : chain->trial.cuts[face - blank_faces].id;
        hash += NEIGHBOUR_HASH_FACTOR * neighbour;
        edge = sp_next_edge(stone, edge);
    } while (edge != start);
    return hash;
}

/* Measures the face that the cut has just made in `stone`, if it has changed. Returns whether it has. */
static bool update_section(sp_chain *chain, const sp_polytope *stone, sp_chain_cut *cut) {
    int start = sp_polytope_face_edge(stone, stone->face_count - 1);
    uint64_t hash = hash_section(chain, stone, start, cut->id);
    if (hash == cut->section_hash)
        return false;

    sp_plane_frame frame = sp_plane_frame_of(cut->plane);
    sp_polygon section = {.corners = chain->section};
    sp_vec2 sum = {0, 0};
    int edge = start;
    do {
        sp_vec2 corner = sp_to_plane(&frame, sp_point(&stone->vertices, sp_edge_vertex(edge)));
        section.corners[section.count++] = corner;
        sum = sp_add2(sum, corner);
        edge = sp_next_edge(stone, edge);
    } while (edge != start);
    cut->section_hash = hash;
    cut->pivot = sp_from_plane(&frame, sp_scale2(sum, 1.0 / section.count));
    cut->width = sp_polygon_width(section);
    sp_count_work(&chain->planner.kerf, sp_width_work(section.count));
    return true;
}

/* False if the plane misses the stone or removes all of it. `after` must then not be used. */
static bool clip(sp_chain *chain, const sp_polytope *before, sp_polytope *after, sp_plane plane) {
    sp_polytope_copy(after, before);
    double removed_mm3 = sp_polytope_clip(after, plane);
    sp_count_work(&chain->planner.kerf, SP_WORK_PER_CLIP + after->vertices.count);
    return removed_mm3 > SMALLEST_CUT_SHARE * chain->problem->waste_mm3 && after->vertices.count > 0;
}

/* Stage 1. Drops the cuts that miss, and notes in `changed` which of the others have a new section. */
static void clip_trial(sp_chain *chain, int first, bool *changed) {
    const sp_head_model *head = chain->problem->head;
    sp_solution *trial = &chain->trial;
    double overhead_min = sp_stop_minutes(head) + sp_typical_link_minutes(head);
    int kept = first;
    for (int i = first; i < trial->count; i++) {
        sp_polytope *after = &chain->trial_stones[kept + 1];
        if (!clip(chain, stone_before(chain, first, kept), after, trial->cuts[i].plane))
            continue;
        sp_chain_cut *cut = &trial->cuts[kept];
        *cut = trial->cuts[i];
        changed[kept] = update_section(chain, after, cut);
        /* The blade must feed at least through the section's width, less the hinge. */
        if (changed[kept])
            cut->minutes = overhead_min + sp_max(cut->width - head->saw.hinge_mm, 0) / head->saw.feed_mm_min;
        kept++;
    }
    trial->count = kept;
    trial->stone_mm3 = stone_before(chain, first, kept)->volume;
    trial->minutes = 0;
    for (int i = 0; i < kept; i++)
        trial->minutes += trial->cuts[i].minutes;
}

/* Stages 2 and 3: plans the cuts for which `changed` equals `which`, and corrects their times. False as soon
 * as one cannot be made, or the trial is found to take longer than allowed. */
static bool plan_cuts(sp_chain *chain, int first, const bool *changed, bool which, double allowed_min) {
    sp_solution *trial = &chain->trial;
    for (int i = first; i < trial->count; i++) {
        if (trial->minutes > allowed_min)
            return false;
        if (changed[i] != which)
            continue;
        sp_chain_cut *cut = &trial->cuts[i];
        const sp_cut_path *path =
            sp_plan_cut(&chain->planner, stone_before(chain, first, i), cut->plane, NULL);
        if (!path)
            return false;
        double minutes = path->minutes + sp_stop_minutes(chain->problem->head);
        trial->minutes += minutes - cut->minutes;
        cut->minutes = minutes;
    }
    return true;
}

/* Stage 4. */
static bool trial_stays_standing(sp_chain *chain, int first) {
    if (!chain->problem->head->on_table)
        return true;
    for (int i = first; i < chain->trial.count; i++) {
        const sp_polytope *after = &chain->trial_stones[i + 1];
        sp_count_work(&chain->planner.kerf, SP_WORK_PER_STABILITY + after->vertices.count);
        if (!sp_stays_standing(chain->problem, &chain->planner, after))
            return false;
    }
    return true;
}

static bool trial_is_acceptable(sp_chain *chain, int first, double threshold) {
    const sp_head_model *head = chain->problem->head;
    bool changed[SP_MAX_CUTS] = {false};
    clip_trial(chain, first, changed);

    /* The volume is known now, so the threshold on the cost becomes one on the time. */
    double stone_cost = sp_cost(chain->problem, &chain->objective, 0, chain->trial.stone_mm3);
    double allowed_min = (threshold - stone_cost) / chain->objective.time_weight;
    if (!plan_cuts(chain, first, changed, true, allowed_min))
        return false;

    /* With nothing but a thin blade, the same section always takes the same time. */
    bool thin_blade_only = head->bodies[SP_FLANGE].high == 0 && !head->bodies[SP_GUARD].present &&
                           !head->bodies[SP_MOTOR].present;
    if (!thin_blade_only && !plan_cuts(chain, first, changed, false, allowed_min))
        return false;
    return chain->trial.minutes <= allowed_min && trial_stays_standing(chain, first);
}

static void accept_trial(sp_chain *chain, int first) {
    const sp_block_problem *problem = chain->problem;
    const sp_solution *trial = &chain->trial;

    /* Stones of the same index have the same capacity, so they can be swapped without copying their data. */
    for (int i = first + 1; i <= trial->count; i++) {
        sp_polytope old = chain->stones[i];
        chain->stones[i] = chain->trial_stones[i];
        chain->trial_stones[i] = old;
    }
    copy_solution(&chain->current, trial);

    /* Under a removal goal the price keeps changing, so the best is the quickest that meets the goal. */
    double cost = INFINITY;
    if (problem->goal != SP_GOAL_REMOVAL)
        cost = sp_cost(problem, &chain->objective, trial->minutes, trial->stone_mm3);
    else if (sp_shortfall(problem, trial->stone_mm3) < -GOAL_MARGIN_SHARE)
        cost = trial->minutes;
    if (cost < chain->best_cost) {
        chain->best_cost = cost;
        copy_solution(&chain->best, trial);
    }
}

void sp_chain_offer_trial(sp_chain *chain, int first, double threshold) {
    assert(first >= 0 && first <= chain->current.count && first <= chain->trial.count);
    assert(chain->trial.count <= chain->capacity);
    if (trial_is_acceptable(chain, first, threshold))
        accept_trial(chain, first);
}

void sp_chain_start(sp_chain *chain, const sp_chain_cut *cuts, int count) {
    chain->current = (sp_solution){.cuts = chain->current.cuts, .stone_mm3 = chain->stones[0].volume};
    /* Each cut is offered on its own, so that one that fails does not take the others with it. */
    for (int i = 0; i < count && chain->current.count < chain->capacity; i++) {
        int last = chain->current.count;
        sp_chain_reset_trial(chain);
        chain->trial.cuts[last] = cuts[i];
        chain->trial.cuts[last].section_hash = 0;
        chain->trial.count++;
        sp_chain_offer_trial(chain, last, INFINITY);
    }
}
