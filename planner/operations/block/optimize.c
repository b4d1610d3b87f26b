/* Population annealing over the planes of a block operation and their order.
 *
 * 1. Seed the chains: one with the rule's planes, and the others with none.
 * 2. Anneal every chain for one round, side by side (anneal.c).
 * 3. Restart the worst quarter from copies of the best, and repeat at a lower temperature.
 * 4. The chains only estimate times, so give the best few solutions a dry run with the exact cut planner.
 * Keep one only if it beats the sequence that was given.
 *
 * The rounds and chains are fixed in number and effort is counted in work, not in seconds, so the result does
 * not depend on threads or speed. */
#include "optimize.h"

#include "anneal.h"
#include "cuts.h"
#include "farthest_corner.h"
#include "mutate.h"

#include <assert.h>
#include <stdlib.h>

enum {
    MAX_CHAINS = 64,
    MAX_FINALISTS = 4,
    SEARCH_EXTRA_CUTS = 48, /* a solution may have this many more cuts than the one that it starts from */
    REFINE_EXTRA_CUTS = 4,  /* likewise, when a coarse stone's solution is refined */
    COARSE_FACES = 40,
    MAX_DIRECT_VERTICES = 3 * COARSE_FACES /* a stone with more is slow enough to clip that coarsening pays */
};

/* The share of the work that goes to a coarse stone. The rest refines its solution on the real one, in a
 * short run that starts only a little above the final temperature so that the solution is not lost. */
#define COARSE_WORK_SHARE 0.6
enum { REFINE_CHAINS = 2, REFINE_ROUNDS = 4, REFINE_REHEAT_FACTOR = 5 };

/* Under a removal goal, in typical cuts for the whole waste. At this first price a cut pays if it takes 5 %,
 * and the penalty doubles that price at a shortfall of 4 %. */
#define FIRST_PRICE_CUTS 20
#define PENALTY_CUTS 500

/* Under a limit on cuts the stone's price is this many times the time of all the cuts, and time only settles
 * ties. */
#define MAX_CUTS_PRICE_FACTOR 3
#define TIE_BREAK_TIME_WEIGHT 1e-3

/* A cost for each mm³ left that ranks a chain that never met the goal behind every chain that did. */
#define UNMET_GOAL_COST_PER_MM3 1e100

typedef struct {
    int chains, rounds;
    double work;                       /* of all chains and rounds together */
    double hot, cold;                  /* the first and last temperature, as shares of a typical cut's time */
    double progress_from, progress_to; /* the part of the operation's progress that this run reports */
} cooling_schedule;

static const cooling_schedule schedules[] = {
    [SP_EFFORT_DRAFT] =
        {.chains = 2, .rounds = 8, .work = 1.25e7, .hot = 0.1, .cold = 0.002, .progress_to = 1},
    [SP_EFFORT_NORMAL] =
        {.chains = 16, .rounds = 24, .work = 4e8, .hot = 0.1, .cold = 0.001, .progress_to = 1},
    [SP_EFFORT_THOROUGH] =
        {.chains = MAX_CHAINS, .rounds = 48, .work = 6e9, .hot = 0.1, .cold = 0.0005, .progress_to = 1},
};

typedef struct {
    const sp_block_problem *problem;
    cooling_schedule schedule;
    double typical_cut_min; /* the scale of temperatures and prices */
    int round;
    sp_chain chains[MAX_CHAINS];
    int ranking[MAX_CHAINS]; /* indices of chains, best first */
    sp_sequence finalists[MAX_FINALISTS];
    sp_status finalist_status[MAX_FINALISTS];
    int finalist_count;
} population;

/* A search starts most chains from nothing. A refinement starts them all from the given planes. */
typedef enum { SEARCH, REFINE } run_kind;

/* The mean of the known cuts, but at least the time to feed halfway through a cube of the stone's volume. */
static double typical_cut_minutes(const sp_block_problem *problem, const sp_sequence *known) {
    const sp_head_model *head = problem->head;
    double guess = sp_stop_minutes(head) + cbrt(problem->stone->solid.volume) / 2 / head->saw.feed_mm_min;
    return known->count ? sp_max(known->cycle_min / known->count, guess) : guess;
}

static sp_objective objective_of(const sp_block_problem *problem, double typical_cut_min) {
    if (problem->goal == SP_GOAL_REMOVAL)
        return (sp_objective){.time_weight = 1,
                              .price = FIRST_PRICE_CUTS * typical_cut_min,
                              .penalty = PENALTY_CUTS * typical_cut_min};
    if (problem->goal == SP_GOAL_MAX_CUTS)
        return (sp_objective){.time_weight = TIE_BREAK_TIME_WEIGHT,
                              .price = MAX_CUTS_PRICE_FACTOR * problem->max_cuts * typical_cut_min};
    /* To break even, stone that is left costs the time to mill it. */
    return (sp_objective){.time_weight = 1, .price = problem->waste_mm3 / problem->milling_rate};
}

/* Step 1. False when memory runs out. */
static bool seed_chains(population *all, const sp_sequence *start, run_kind kind, uint64_t seed) {
    const sp_block_problem *problem = all->problem;
    int capacity = start->count + (kind == REFINE ? REFINE_EXTRA_CUTS : SEARCH_EXTRA_CUTS);
    if (capacity > problem->max_cuts)
        capacity = problem->max_cuts;
    assert(start->count <= capacity);
    for (int i = 0; i < all->schedule.chains; i++) {
        sp_chain *chain = &all->chains[i];
        if (!sp_chain_create(chain, problem, capacity, sp_scramble(seed * MAX_CHAINS + (uint64_t)i + 1)))
            return false;
        chain->objective = objective_of(problem, all->typical_cut_min);

        /* Most start from nothing, because the rule's many small cuts are slow to anneal away. The best
         * solution's array serves as scratch: starting overwrites only the cuts that it has already read. */
        int count = kind == REFINE || i == 0 ? start->count : 0;
        for (int j = 0; j < count; j++)
            chain->best.cuts[j] = sp_chain_cut_of(chain, start->planes[j]);
        sp_chain_start(chain, chain->best.cuts, count);
    }
    return true;
}

/* Step 2, as a task that touches only its own chain. */
static void anneal_chain(void *data, size_t index) {
    population *all = data;
    const cooling_schedule *schedule = &all->schedule;
    double cooling = pow(schedule->cold / schedule->hot, 1.0 / schedule->rounds);
    double hot = all->typical_cut_min * schedule->hot * pow(cooling, all->round);
    uint64_t work = (uint64_t)(schedule->work / schedule->chains / schedule->rounds);
    sp_anneal(&all->chains[index], work, hot, hot * cooling);
}

/* An insertion sort. It is stable, unlike qsort, so equal costs rank the same on every system. */
static void rank_chains(population *all, const double *costs) {
    for (int i = 0; i < all->schedule.chains; i++) {
        int at = i;
        for (; at > 0 && costs[i] < costs[all->ranking[at - 1]]; at--)
            all->ranking[at] = all->ranking[at - 1];
        all->ranking[at] = i;
    }
}

/* Step 3. */
static void resample_chains(population *all) {
    int count = all->schedule.chains;

    /* Each chain has its own price, so they are compared at the mean of the prices. */
    sp_objective mean = all->chains[0].objective;
    for (int i = 1; i < count; i++)
        mean.price += (all->chains[i].objective.price - mean.price) / (i + 1);
    double costs[MAX_CHAINS] = {0};
    for (int i = 0; i < count; i++) {
        const sp_solution *current = &all->chains[i].current;
        costs[i] = sp_cost(all->problem, &mean, current->minutes, current->stone_mm3);
    }
    rank_chains(all, costs);

    /* A child keeps its own random numbers, so it soon parts from its parent. */
    int quarter = (count + 3) / 4;
    for (int i = 0; i < quarter; i++) {
        const sp_chain *parent = &all->chains[all->ranking[i]];
        sp_chain *child = &all->chains[all->ranking[count - 1 - i]];
        assert(child != parent);
        child->objective = parent->objective;
        sp_chain_start(child, parent->current.cuts, parent->current.count);
    }
}

static void copy_planes(sp_sequence *sequence, const sp_solution *solution) {
    sequence->count = solution->count;
    for (int i = 0; i < solution->count; i++)
        sequence->planes[i] = solution->cuts[i].plane;
}

static void choose_finalists(population *all) {
    int chains = all->schedule.chains;
    all->finalist_count = chains < MAX_FINALISTS ? chains + 1 : MAX_FINALISTS;

    /* The last finalist is where the leading chain ended, which may be far quicker and only just short. */
    copy_planes(&all->finalists[all->finalist_count - 1], &all->chains[all->ranking[0]].current);

    /* The others are the chains' best, in order. A chain that never met the goal gives its last. */
    double costs[MAX_CHAINS] = {0};
    for (int i = 0; i < chains; i++) {
        const sp_chain *chain = &all->chains[i];
        costs[i] =
            isinf(chain->best_cost) ? UNMET_GOAL_COST_PER_MM3 * chain->current.stone_mm3 : chain->best_cost;
    }
    rank_chains(all, costs);
    for (int i = 0; i < all->finalist_count - 1; i++) {
        const sp_chain *chain = &all->chains[all->ranking[i]];
        copy_planes(&all->finalists[i], isinf(chain->best_cost) ? &chain->current : &chain->best);
    }
}

static sp_status run_rounds(population *all) {
    const cooling_schedule *schedule = &all->schedule;
    double progress_span = schedule->progress_to - schedule->progress_from;
    for (all->round = 0; all->round < schedule->rounds; all->round++) {
        if (all->round > 0)
            resample_chains(all);
        sp_run_tasks(all->problem->runtime, anneal_chain, all, (size_t)schedule->chains);
        sp_report_progress(all->problem,
                           schedule->progress_from + progress_span * all->round / schedule->rounds);
        if (sp_cancelled(all->problem->runtime))
            return SP_CANCELLED;
    }
    return SP_OK;
}

/* Steps 1 to 3, which end with the finalists. `start` may be one of the finalists of an earlier run. */
static sp_status anneal_population(population *all, const sp_sequence *start, run_kind kind, uint64_t seed) {
    sp_status status = SP_NO_MEMORY;
    if (seed_chains(all, start, kind, seed))
        status = run_rounds(all);
    if (status == SP_OK)
        choose_finalists(all);
    for (int i = 0; i < all->schedule.chains; i++)
        sp_chain_free(&all->chains[i]);
    return status;
}

/* Searches on an enclosing stone with few faces, then refines the best solution on the real one. */
static sp_status anneal_coarse_to_fine(population *all, const sp_sequence *start, uint64_t seed) {
    const sp_block_problem *problem = all->problem;
    const cooling_schedule whole = all->schedule;
    sp_block_problem coarse_problem = *problem;
    sp_convex_stone coarse;
    sp_status status = SP_NO_MEMORY;
    if (sp_convex_stone_coarsen(&coarse, problem->stone, COARSE_FACES)) {
        /* The coarse stone has more waste, of which the same share may be left. */
        double excess_mm3 = coarse.solid.volume - problem->stone->solid.volume;
        coarse_problem.stone = &coarse;
        if (problem->goal_mm3 > 0)
            coarse_problem.goal_mm3 += excess_mm3 * (1 - sp_removal_at(problem, problem->goal_mm3));
        all->problem = &coarse_problem;
        all->schedule.work *= COARSE_WORK_SHARE;
        all->schedule.progress_to = COARSE_WORK_SHARE;
        status = anneal_population(all, start, SEARCH, seed);
        all->problem = problem;
    }
    sp_convex_stone_free(&coarse);
    if (status != SP_OK)
        return status;

    all->schedule = (cooling_schedule){.chains = REFINE_CHAINS,
                                       .rounds = REFINE_ROUNDS,
                                       .work = (1 - COARSE_WORK_SHARE) * whole.work,
                                       .hot = REFINE_REHEAT_FACTOR * whole.cold,
                                       .cold = whole.cold,
                                       .progress_from = COARSE_WORK_SHARE,
                                       .progress_to = 1};
    return anneal_population(all, &all->finalists[0], REFINE, seed);
}

/* Lets the rule go on from where a sequence ends, and appends its cuts if they meet the goal. */
static sp_status finish_with_rule(const sp_block_problem *problem, sp_sequence *sequence) {
    sp_sequence more;
    sp_convex_stone stone;
    sp_status status = SP_NO_MEMORY;
    if (sp_convex_stone_clone(&stone, problem->stone, sequence->count)) {
        for (int i = 0; i < sequence->count; i++)
            sp_convex_stone_clip(&stone, sequence->planes[i]);
        sp_block_problem remainder = *problem;
        remainder.stone = &stone;
        remainder.max_cuts -= sequence->count;
        status = sp_farthest_corner(&remainder, false, &more);
    }
    sp_convex_stone_free(&stone);
    if (status != SP_OK || more.stone_mm3 > problem->goal_mm3)
        return status;
    assert(sequence->count + more.count <= problem->max_cuts);
    for (int i = 0; i < more.count; i++)
        sequence->planes[sequence->count++] = more.planes[i];
    return sp_dry_run(problem, sequence);
}

/* Step 4, as a task. The exact planner may drop a plane, which can leave a finalist short of the goal. */
static void dry_run_finalist(void *data, size_t index) {
    population *all = data;
    sp_sequence *finalist = &all->finalists[index];
    sp_status status = sp_dry_run(all->problem, finalist);
    if (status == SP_OK && !sp_meets_goal(all->problem, finalist))
        status = finish_with_rule(all->problem, finalist);
    all->finalist_status[index] = status;
}

/* Both sequences have had their dry run. */
static bool serves_better(const sp_block_problem *problem, const sp_sequence *first,
                          const sp_sequence *second) {
    /* Reaching the removal counts most, and then the time. Under the other goals neither reaches it. */
    bool first_reaches = first->stone_mm3 <= problem->goal_mm3;
    bool second_reaches = second->stone_mm3 <= problem->goal_mm3;
    if (first_reaches != second_reaches)
        return first_reaches;
    if (first_reaches)
        return first->cycle_min < second->cycle_min;
    if (problem->goal == SP_GOAL_BREAK_EVEN)
        return sp_total_minutes(problem, first) < sp_total_minutes(problem, second);
    return first->stone_mm3 < second->stone_mm3;
}

static sp_status keep_best_finalist(population *all, sp_sequence *best) {
    sp_run_tasks(all->problem->runtime, dry_run_finalist, all, (size_t)all->finalist_count);
    for (int i = 0; i < all->finalist_count; i++) {
        /* A finalist with too many moves is only passed over. */
        if (all->finalist_status[i] == SP_LIMIT_EXCEEDED)
            continue;
        if (all->finalist_status[i] != SP_OK)
            return all->finalist_status[i];
        if (serves_better(all->problem, &all->finalists[i], best))
            *best = all->finalists[i];
    }
    return SP_OK;
}

sp_status sp_optimize(const sp_block_problem *problem, const sp_block_options *options, sp_sequence *best) {
    population *all = calloc(1, sizeof *all);
    if (!all)
        return SP_NO_MEMORY;
    all->problem = problem;
    all->schedule = schedules[options->effort];
    /* With less work there are fewer chains, each of which runs about as long. */
    if (problem->work_share > 0) {
        all->schedule.work *= problem->work_share;
        all->schedule.chains = (int)sp_max(round(all->schedule.chains * problem->work_share), 2);
    }
    all->typical_cut_min = typical_cut_minutes(problem, best);
    sp_status status;
    if (problem->stone->solid.vertices.count > MAX_DIRECT_VERTICES)
        status = anneal_coarse_to_fine(all, best, options->seed);
    else
        status = anneal_population(all, best, SEARCH, options->seed);
    if (status == SP_OK)
        status = keep_best_finalist(all, best);
    free(all);
    return status;
}
