/* The strategy `optimized`: population annealing. Chains cool side by side, and after each round the worst
 * quarter go on from copies of the best. Rounds and chains are fixed in number and effort is counted in work,
 * not in seconds, so the result does not depend on threads or speed. */
#include "chain.h"

#include <stdlib.h>

enum { MAX_CHAINS = 64, COARSE_FACES = 40, USUAL_ROOM = 48, FINALISTS = 4 };

typedef struct {
    int chains, rounds;
    double work;      /* in all */
    double hot, cold; /* as shares of a typical cut's time */
    double progress_from, progress_to;
} schedule;

typedef struct {
    const sp_block_problem *problem;
    schedule plan;
    double typical_minutes;
    int round, finalist_count;
    sp_chain chains[MAX_CHAINS];
    int ranking[MAX_CHAINS];
    sp_sequence finalists[FINALISTS];
    sp_status outcomes[FINALISTS];
} population;

static schedule schedule_of(sp_effort effort) {
    static const schedule schedules[] = {
        [SP_EFFORT_DRAFT] = {2, 8, 1.25e7, 0.1, 0.002, 0, 1},
        [SP_EFFORT_NORMAL] = {16, 24, 4e8, 0.1, 0.001, 0, 1},
        [SP_EFFORT_THOROUGH] = {64, 48, 6e9, 0.1, 0.0005, 0, 1},
    };
    return schedules[effort];
}

static double typical_minutes(const sp_block_problem *problem, const sp_sequence *known) {
    const sp_head_model *head = problem->head;
    double guess = sp_stop_minutes(head) + cbrt(problem->stone->solid.volume) / 2 / head->saw.feed_mm_min;
    return known->count ? sp_max(known->cycle_min / known->count, guess) : guess;
}

static sp_objective objective_of(const sp_block_problem *problem, double typical) {
    if (problem->goal == SP_GOAL_REMOVAL)
        return (sp_objective){1, 20 * typical, 500 * typical};
    if (problem->goal == SP_GOAL_MAX_CUTS)
        return (sp_objective){1e-3, 3 * problem->max_cuts * typical, 0};
    return (sp_objective){1, problem->waste_mm3 / problem->milling_rate, 0};
}

static void run_round(void *data, size_t index) {
    population *all = data;
    const schedule *plan = &all->plan;
    double cooling = pow(plan->cold / plan->hot, 1.0 / plan->rounds);
    double hot = all->typical_minutes * plan->hot * pow(cooling, all->round);
    sp_chain_run(&all->chains[index], (uint64_t)(plan->work / plan->chains / plan->rounds), hot,
                 hot * cooling);
}

/* Stable, so that equal costs rank the same everywhere. */
static void rank_by(population *all, const double *costs) {
    for (int i = 0; i < all->plan.chains; i++) {
        int at = i;
        for (; at > 0 && costs[i] < costs[all->ranking[at - 1]]; at--)
            all->ranking[at] = all->ranking[at - 1];
        all->ranking[at] = i;
    }
}

static void select_chains(population *all) {
    int count = all->plan.chains;
    sp_objective shared = all->chains[0].objective;
    double costs[MAX_CHAINS] = {0};
    for (int i = 1; i < count; i++)
        shared.price += (all->chains[i].objective.price - shared.price) / (i + 1);
    for (int i = 0; i < count; i++)
        costs[i] =
            sp_cost(all->problem, &shared, all->chains[i].current.minutes, all->chains[i].current.stone_mm3);
    rank_by(all, costs);
    for (int i = 0; i < (count + 3) / 4; i++) {
        const sp_chain *parent = &all->chains[all->ranking[i]];
        sp_chain *child = &all->chains[all->ranking[count - 1 - i]];
        child->objective = parent->objective;
        sp_chain_start(child, parent->current.genes, parent->current.count);
    }
}

static bool seed_chains(population *all, const sp_sequence *start, bool all_alike, uint64_t seed) {
    const sp_block_problem *problem = all->problem;
    int room = all_alike ? start->count + 4 : start->count + USUAL_ROOM;
    room = room < problem->max_cuts ? room : problem->max_cuts;
    for (int i = 0; i < all->plan.chains; i++) {
        sp_chain *chain = &all->chains[i];
        if (!sp_chain_create(chain, problem, room, sp_scramble(seed * MAX_CHAINS + (uint64_t)i + 1)))
            return false;
        chain->objective = objective_of(problem, all->typical_minutes);
        /* Most start from nothing: the rule's many small cuts are slow to anneal away. */
        int count = all_alike || i == 0 ? start->count : 0;
        for (int j = 0; j < count; j++)
            chain->best.genes[j] = sp_gene_of(chain, start->planes[j]);
        sp_chain_start(chain, chain->best.genes, count);
    }
    return true;
}

static void take_planes(sp_sequence *sequence, const sp_genome *genome) {
    sequence->count = genome->count;
    for (int i = 0; i < genome->count; i++)
        sequence->planes[i] = genome->genes[i].plane;
}

/* The best that each chain has met with, best first; one that never met the goal gives where it ended. The
 * last finalist is where the leading chain ended, which may be far quicker and only just short. */
static void choose_finalists(population *all) {
    double costs[MAX_CHAINS] = {0};
    all->finalist_count = all->plan.chains < FINALISTS ? all->plan.chains + 1 : FINALISTS;
    take_planes(&all->finalists[all->finalist_count - 1], &all->chains[all->ranking[0]].current);
    for (int i = 0; i < all->plan.chains; i++) {
        const sp_chain *chain = &all->chains[i];
        costs[i] = isinf(chain->best_cost) ? 1e100 * chain->current.stone_mm3 : chain->best_cost;
    }
    rank_by(all, costs);
    for (int i = 0; i < all->finalist_count - 1; i++) {
        const sp_chain *chain = &all->chains[all->ranking[i]];
        take_planes(&all->finalists[i], isinf(chain->best_cost) ? &chain->current : &chain->best);
    }
}

static sp_status anneal(population *all, const sp_sequence *start, bool all_alike, uint64_t seed) {
    const schedule *plan = &all->plan;
    sp_status status = seed_chains(all, start, all_alike, seed) ? SP_OK : SP_NO_MEMORY;
    for (all->round = 0; status == SP_OK && all->round < plan->rounds; all->round++) {
        if (all->round > 0)
            select_chains(all);
        sp_run_tasks(all->problem->runtime, run_round, all, (size_t)plan->chains);
        sp_report_progress(all->problem, plan->progress_from + (plan->progress_to - plan->progress_from) *
                                                                   all->round / plan->rounds);
        status = sp_cancelled(all->problem->runtime) ? SP_CANCELLED : SP_OK;
    }
    if (status == SP_OK)
        choose_finalists(all);
    for (int i = 0; i < plan->chains; i++)
        sp_chain_free(&all->chains[i]);
    return status;
}

/* Searches on a stone with few faces, for the same share of its waste, then settles on the real one. */
static sp_status anneal_coarsely(population *all, const sp_sequence *start, uint64_t seed) {
    const sp_block_problem *problem = all->problem;
    sp_block_problem simpler = *problem;
    sp_convex_stone coarse;
    sp_status status = sp_convex_stone_coarsen(&coarse, problem->stone, COARSE_FACES) ? SP_OK : SP_NO_MEMORY;
    const schedule whole = all->plan;
    if (status == SP_OK) {
        double excess = coarse.solid.volume - problem->stone->solid.volume;
        simpler.stone = &coarse;
        simpler.goal_mm3 +=
            problem->goal_mm3 > 0 ? excess * (1 - sp_removal_at(problem, problem->goal_mm3)) : 0;
        all->problem = &simpler;
        all->plan.work *= all->plan.progress_to = 0.6;
        status = anneal(all, start, false, seed);
    }
    all->problem = problem;
    all->plan = (schedule){2, 4, 0.4 * whole.work, 5 * whole.cold, whole.cold, 0.6, 1};
    if (status == SP_OK)
        status = anneal(all, &all->finalists[0], true, seed);
    sp_convex_stone_free(&coarse);
    return status;
}

/* Lets the rule go on from where a sequence ends. */
static sp_status complete(const sp_block_problem *problem, sp_sequence *sequence) {
    sp_block_problem rest = *problem;
    sp_sequence more;
    sp_convex_stone stone;
    sp_status status = sp_convex_stone_clone(&stone, problem->stone, sequence->count) ? SP_OK : SP_NO_MEMORY;
    for (int i = 0; status == SP_OK && i < sequence->count; i++)
        sp_convex_stone_clip(&stone, sequence->planes[i]);
    rest.stone = &stone;
    rest.max_cuts -= sequence->count;
    if (status == SP_OK)
        status = sp_farthest_corner(&rest, false, &more);
    sp_convex_stone_free(&stone);
    if (status != SP_OK || more.stone_mm3 > problem->goal_mm3)
        return status;
    for (int i = 0; i < more.count; i++)
        sequence->planes[sequence->count++] = more.planes[i];
    return sp_try_out(problem, sequence);
}

static void try_finalist(void *data, size_t index) {
    population *all = data;
    sp_sequence *finalist = &all->finalists[index];
    all->outcomes[index] = sp_try_out(all->problem, finalist);
    if (all->outcomes[index] == SP_OK && all->problem->goal == SP_GOAL_REMOVAL &&
        finalist->stone_mm3 > all->problem->goal_mm3)
        all->outcomes[index] = complete(all->problem, finalist);
}

sp_status sp_optimize(const sp_block_problem *problem, const sp_block_options *options, sp_sequence *best) {
    population *all = calloc(1, sizeof *all);
    if (!all)
        return SP_NO_MEMORY;
    all->problem = problem;
    all->plan = schedule_of(options->effort);
    all->typical_minutes = typical_minutes(problem, best);
    sp_status status = problem->stone->solid.vertices.count > 3 * COARSE_FACES
                           ? anneal_coarsely(all, best, options->seed)
                           : anneal(all, best, false, options->seed);
    size_t finalists = status == SP_OK ? (size_t)all->finalist_count : 0;
    sp_run_tasks(problem->runtime, try_finalist, all, finalists);
    for (size_t i = 0; i < finalists && status == SP_OK; i++) {
        /* A finalist with too many moves is only passed over. */
        status = all->outcomes[i] == SP_LIMIT_EXCEEDED ? SP_OK : all->outcomes[i];
        if (all->outcomes[i] == SP_OK && sp_serves_better(problem, &all->finalists[i], best))
            *best = all->finalists[i];
    }
    free(all);
    return status;
}
