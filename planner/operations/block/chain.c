/* A trial is judged in three stages, each dearer than the last, and dropped as soon as it cannot beat a
 * threshold that was drawn beforehand: clip for volumes and widths, time the sections that changed, and
 * confirm the rest. Stones before the first changed cut are never touched. */
#include "chain.h"

#include <stdlib.h>
#include <string.h>

/* Trials between looks at the temperature, the price and cancellation. */
enum { BATCH = 32 };

bool sp_chain_create(sp_chain *chain, const sp_block_problem *problem, int room, uint64_t seed) {
    const sp_polytope *blank = &problem->stone->solid;
    size_t genes = (size_t)room + 1, bytes = 2 * sp_polytope_bytes(blank->face_count);
    for (int i = 1; i <= room; i++)
        bytes += 2 * sp_polytope_bytes(blank->face_count + i);
    *chain = (sp_chain){.problem = problem,
                        .room = room,
                        .size = sp_length(sp_box_size(sp_points_bounds(&blank->vertices))) / 2,
                        .random = {seed},
                        .current.genes = malloc(3 * genes * sizeof(sp_gene)),
                        .best_cost = INFINITY,
                        .stones = malloc(2 * genes * sizeof(sp_polytope)),
                        .section = malloc(sp_projection_capacity(blank->face_count + room) * sizeof(sp_vec2)),
                        .memory = malloc(bytes)};
    if (!chain->current.genes || !chain->stones || !chain->section || !chain->memory)
        return false;
    chain->trial.genes = chain->current.genes + genes;
    chain->best.genes = chain->trial.genes + genes;
    chain->drafts = chain->stones + genes;
    char *next = chain->memory;
    for (int i = 0; i <= 2 * room + 1; i++) {
        sp_polytope_place(i % 2 ? &chain->drafts[i / 2] : &chain->stones[i / 2], blank->face_count + i / 2,
                          next);
        next += sp_polytope_bytes(blank->face_count + i / 2);
    }
    sp_polytope_copy(&chain->stones[0], blank);
    return sp_cut_planner_create(&chain->planner, problem->head, blank->face_count + room, false);
}

void sp_chain_free(sp_chain *chain) {
    sp_cut_planner_free(&chain->planner);
    free(chain->current.genes);
    free(chain->stones);
    free(chain->section);
    free(chain->memory);
    *chain = (sp_chain){0};
}

static double shortfall(const sp_block_problem *problem, double stone_mm3) {
    return (stone_mm3 - problem->goal_mm3) / problem->waste_mm3;
}

double sp_cost(const sp_block_problem *problem, const sp_objective *objective, double minutes,
               double stone_mm3) {
    double share = shortfall(problem, stone_mm3);
    if (objective->stiffness > 0)
        share = sp_max(share, -objective->price / objective->stiffness);
    return objective->time_weight * minutes + share * (objective->price + objective->stiffness * share / 2);
}

static void copy_genome(sp_genome *copy, const sp_genome *genome) {
    memcpy(copy->genes, genome->genes, (size_t)genome->count * sizeof *genome->genes);
    *copy = (sp_genome){copy->genes, genome->count, genome->minutes, genome->stone_mm3};
}

static const sp_polytope *stone_before(const sp_chain *chain, int first, int index) {
    return index <= first ? &chain->stones[index] : &chain->drafts[index];
}

/* Reads the face that the gene has just made, and returns whether it is another section than before. */
static bool read_section(sp_chain *chain, const sp_polytope *stone, sp_gene *gene) {
    int blank_faces = chain->stones[0].face_count,
        start = sp_polytope_face_edge(stone, stone->face_count - 1);
    uint64_t signature = gene->tag;
    int edge = start;
    do {
        int face = sp_edge_face(stone, sp_twin(stone, edge));
        signature += 3 * (face < blank_faces ? sp_scramble((uint64_t)face + 1)
                                             : chain->trial.genes[face - blank_faces].tag);
        edge = sp_next_edge(stone, edge);
    } while (edge != start);
    if (signature == gene->signature)
        return false;
    sp_plane_frame view = sp_plane_frame_of(gene->plane);
    sp_polygon section = {chain->section, 0};
    sp_vec2 sum = {0, 0};
    do {
        section.corners[section.count] = sp_to_plane(&view, sp_point(&stone->vertices, sp_edge_vertex(edge)));
        sum = sp_add2(sum, section.corners[section.count++]);
        edge = sp_next_edge(stone, edge);
    } while (edge != start);
    gene->signature = signature;
    gene->pivot = sp_from_plane(&view, sp_scale2(sum, 1.0 / section.count));
    gene->width = sp_polygon_width(section);
    chain->planner.kerf.work += (uint64_t)section.count * (uint64_t)(4 + section.count / 2);
    return true;
}

/* False if the plane misses, and then the stone after it is not to be used. */
static bool clip(sp_chain *chain, const sp_polytope *before, sp_polytope *after, sp_plane plane) {
    sp_polytope_copy(after, before);
    double removed = sp_polytope_clip(after, plane);
    chain->planner.kerf.work += 40 + (uint64_t)after->vertices.count;
    return removed > 1e-6 * chain->problem->waste_mm3 && after->vertices.count;
}

/* Drops planes that miss. A changed section gets the least time that its width allows, and no signature. */
static void clip_from(sp_chain *chain, int first, bool *changed) {
    const sp_head_model *head = chain->problem->head;
    sp_genome *trial = &chain->trial;
    double fixed = sp_stop_minutes(head) + sp_typical_link_minutes(head);
    int kept = first;
    for (int i = first; i < trial->count; i++) {
        if (!clip(chain, stone_before(chain, first, kept), &chain->drafts[kept + 1], trial->genes[i].plane))
            continue;
        sp_gene *gene = &trial->genes[kept];
        *gene = trial->genes[i];
        changed[kept] = read_section(chain, &chain->drafts[kept + 1], gene);
        if (changed[kept++])
            gene->minutes = fixed + sp_max(gene->width - head->saw.hinge_mm, 0) / head->saw.feed_mm_min;
    }
    trial->count = kept;
    trial->stone_mm3 = stone_before(chain, first, kept)->volume;
    trial->minutes = 0;
    for (int i = 0; i < kept; i++)
        trial->minutes += trial->genes[i].minutes;
}

static bool time_cut(sp_chain *chain, const sp_polytope *before, sp_gene *gene) {
    const sp_cut_path *path = sp_plan_cut(&chain->planner, before, gene->plane, NULL);
    double minutes = path ? path->minutes + sp_stop_minutes(chain->problem->head) : INFINITY;
    chain->trial.minutes += minutes - gene->minutes;
    gene->minutes = minutes;
    return path;
}

static bool stands(sp_chain *chain, const sp_polytope *stone) {
    chain->planner.kerf.work += chain->problem->head->on_table ? 60 + (uint64_t)stone->vertices.count : 0;
    return sp_stays_standing(chain->problem, &chain->planner, stone);
}

static bool is_good_enough(sp_chain *chain, int first, double threshold) {
    const sp_head_model *head = chain->problem->head;
    sp_genome *trial = &chain->trial;
    bool changed[SP_MAX_CUTS];
    clip_from(chain, first, changed);
    double allowed = (threshold - sp_cost(chain->problem, &chain->objective, 0, trial->stone_mm3)) /
                     chain->objective.time_weight;
    /* With nothing but a thin blade, the same section always takes the same time. */
    bool thin = head->bodies[SP_FLANGE].high == 0 && !head->bodies[SP_GUARD].present &&
                !head->bodies[SP_MOTOR].present;
    for (int stage = 0; stage < (thin ? 1 : 2); stage++)
        for (int i = first; i < trial->count; i++)
            if (trial->minutes > allowed ||
                (changed[i] == (stage == 0) &&
                 !time_cut(chain, stone_before(chain, first, i), &trial->genes[i])))
                return false;
    for (int i = first; i < trial->count && trial->minutes <= allowed; i++)
        if (!stands(chain, &chain->drafts[i + 1]))
            return false;
    return trial->minutes <= allowed;
}

static void accept(sp_chain *chain, int first) {
    const sp_genome *trial = &chain->trial;
    for (int i = first + 1; i <= trial->count; i++) {
        sp_polytope spent = chain->stones[i];
        chain->stones[i] = chain->drafts[i];
        chain->drafts[i] = spent;
    }
    copy_genome(&chain->current, trial);
    double cost = sp_cost(chain->problem, &chain->objective, trial->minutes, trial->stone_mm3);
    if (chain->problem->goal == SP_GOAL_REMOVAL)
        cost = shortfall(chain->problem, trial->stone_mm3) < -1e-9 ? trial->minutes : INFINITY;
    if (cost < chain->best_cost) {
        chain->best_cost = cost;
        copy_genome(&chain->best, trial);
    }
}

void sp_chain_start(sp_chain *chain, const sp_gene *genes, int count) {
    sp_genome *trial = &chain->trial;
    chain->current = (sp_genome){chain->current.genes, 0, 0, chain->stones[0].volume};
    for (int i = 0; i < count && chain->current.count < chain->room; i++) {
        int last = chain->current.count;
        copy_genome(trial, &chain->current);
        trial->genes[trial->count++] = genes[i];
        trial->genes[last].signature = 0;
        if (is_good_enough(chain, last, INFINITY))
            accept(chain, last);
    }
}

static void follow_shortfall(sp_chain *chain) {
    sp_objective *objective = &chain->objective;
    double pull =
        objective->stiffness * shortfall(chain->problem, chain->current.stone_mm3) / objective->price;
    objective->price *= 1 + 0.05 * sp_clamp(pull, -0.5, 0.5);
    objective->price = sp_clamp(objective->price, objective->stiffness / 1e4, objective->stiffness * 10);
}

void sp_chain_run(sp_chain *chain, uint64_t work, double hot, double cold) {
    uint64_t *done = &chain->planner.kerf.work;
    for (*done = 0; *done < work && !sp_cancelled(chain->problem->runtime);) {
        double temperature = hot * pow(cold / hot, (double)*done / (double)work);
        double typical = (chain->current.minutes + 1e-9) / (chain->current.count + 1e-9);
        double heat = sp_min(sqrt(temperature / typical), 1);
        if (chain->objective.stiffness > 0)
            follow_shortfall(chain);
        for (int i = 0; i < BATCH; i++) {
            const sp_genome *current = &chain->current;
            double threshold =
                sp_cost(chain->problem, &chain->objective, current->minutes, current->stone_mm3) -
                temperature * log(1 - sp_random_share(&chain->random));
            copy_genome(&chain->trial, current);
            *done += 50;
            int first = sp_mutate(chain, heat);
            if (first >= 0 && is_good_enough(chain, first, threshold))
                accept(chain, first);
        }
    }
}
