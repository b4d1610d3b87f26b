/* Runs a comb.
 *
 * 1. Sample the stone as it stands.
 * 2. Search for the sets that should finish the job (search.c), starting from those that the last search
 * left.
 * 3. Saw one round of them (round.c), and go back to step 1. So each round is planned on the stone that is
 * really there.
 * 4. Say why it stops where it does (advice.c).
 *
 * The stone of a set that cannot be sawn is given up, so that the search does not propose it again. */
#include "comb.h"

#include "advice.h"
#include "fail.h"
#include "measure.h"
#include "round.h"
#include "runtime.h"
#include "search.h"

#include <stdlib.h>
#include <string.h>

/* Of the sets that are given up. The comb ends after so many, or after so many in a row that do not pay. */
enum { MOST_GIVEN_UP = 12, MOST_MISFITS = 3 };

/* Before a set is given up for tipping the stone, the pedestal is doubled in width, up to so many times. */
enum { MOST_WIDENINGS = 2 };

/* The first search gets this share of the work. Each later one gets half as much as the last, down to the
 * least. */
#define FIRST_WORK_SHARE 0.5
#define LEAST_WORK_SHARE 0.03

/* The rays' volumes are corrected once the operation has ended, so a goal is passed by this share of the
 * waste. */
#define GOAL_MARGIN_SHARE 0.004

typedef struct {
    sp_search_effort search;
    size_t waste_samples, kept_samples;
} comb_effort;

static const comb_effort efforts[] = {
    [SP_EFFORT_DRAFT] = {{.chains = 2, .tries = 24, .samples = 10000, .work = 4e7},
                         .waste_samples = 40000,
                         .kept_samples = 6000},
    [SP_EFFORT_NORMAL] = {{.chains = 2, .tries = 48, .samples = 20000, .work = 8e8},
                          .waste_samples = 100000,
                          .kept_samples = 12000},
    [SP_EFFORT_THOROUGH] = {{.chains = 8, .tries = 96, .samples = 40000, .work = 1.2e10},
                            .waste_samples = 240000,
                            .kept_samples = 20000},
};

typedef struct {
    sp_comb_problem problem;
    comb_effort effort;
    sp_scene scene;
    sp_set_search *search;
    sp_round_planner rounds;
    double waste_mm3;
    double goal_mm3; /* the excess to come down to; −INFINITY to break even */
    sp_kerf_set given_up[MOST_GIVEN_UP];
    int given_up_count, widenings;
    int misfits;       /* in a row */
    bool has_deferred; /* since the last round, a set has gone to the list's end because it would tip the
                          stone */
    sp_comb_ending ending;
} comb_run;

static double excess_mm3(const comb_run *run) {
    return sp_excess_of(run->problem.context->stock, run->problem.context->target);
}

/* Step 1. */
static sp_status sample_waste(comb_run *run) {
    sp_samples_free(&run->scene.waste);
    const sp_status status = sp_sample_waste(&run->problem, run->effort.waste_samples, &run->scene.waste);
    for (int i = 0; status == SP_OK && i < run->given_up_count; i++)
        sp_remove_set(&run->problem, &run->given_up[i], &run->scene.waste);
    run->scene.standing = run->scene.waste;
    return status;
}

/* Step 2. The progress rises by the same share as the work, and so never reaches its end. */
static void search_sets(comb_run *run, int pass) {
    const sp_operation_context *context = run->problem.context;
    const double span = context->progress_to - context->progress_from;
    const double left = pow(0.5, pass);
    sp_search_request request = {.work_share = sp_max(FIRST_WORK_SHARE * left, LEAST_WORK_SHARE),
                                 .wanted_mm3 = excess_mm3(run) - run->goal_mm3,
                                 .progress_from = context->progress_to - span * left,
                                 .progress_to = context->progress_to - span * left / 2};
    sp_search_sets(run->search, &run->scene, context->runtime, request);
    if (pass > 0 || !isfinite(request.wanted_mm3) ||
        sp_lineup_removal(&run->search->best) >= request.wanted_mm3)
        return;
    /* A goal out of reach would only cost time, so the useful plan is the one that breaks even. */
    run->ending.reachable = 1 - (excess_mm3(run) - sp_lineup_removal(&run->search->best)) / run->waste_mm3;
    run->goal_mm3 = -INFINITY;
    run->search->price = run->problem.mill_price;
    run->search->best.count = 0;
    request.wanted_mm3 = INFINITY;
    request.progress_from = request.progress_to;
    sp_search_sets(run->search, &run->scene, context->runtime, request);
}

static sp_status keep_round(const comb_run *run, sp_comb_figures *figures) {
    sp_round round = run->rounds.round;
    sp_round *rounds = realloc(figures->rounds, (figures->round_count + 1) * sizeof *rounds);
    if (!rounds)
        return SP_NO_MEMORY;
    figures->rounds = rounds;
    round.sets = malloc(round.set_count * sizeof *round.sets);
    if (!round.sets)
        return SP_NO_MEMORY;
    memcpy(round.sets, run->rounds.sets, round.set_count * sizeof *round.sets);
    rounds[figures->round_count++] = round;
    return SP_OK;
}

/* A set that would tip the stone waits for the others, which may restore the balance. Returns whether it
 * does. */
static bool defer_first_set(comb_run *run) {
    sp_lineup *lineup = &run->search->best;
    if (run->rounds.outcomes[0] != SP_SET_WOULD_TIP || lineup->count == 1 || run->has_deferred ||
        run->widenings < MOST_WIDENINGS)
        return false;
    const sp_lined_set first = lineup->sets[0];
    sp_lineup_take_out(lineup, 0);
    sp_lineup_put_in(lineup, lineup->count, &first);
    run->has_deferred = true;
    return true;
}

static sp_status widen_pedestal(comb_run *run) {
    run->widenings++;
    sp_scene_free(&run->scene);
    const sp_status status = sp_widen_pedestal(&run->problem, pow(2, run->widenings));
    return status == SP_OK ? sp_sample_surroundings(&run->problem, run->effort.kept_samples, &run->scene)
                           : status;
}

/* Step 3. */
static sp_status saw_round(comb_run *run, sp_comb_figures *figures) {
    sp_lineup *lineup = &run->search->best;
    const sp_set_outcome *outcomes = run->rounds.outcomes;
    sp_status status;
    run->has_deferred = false;
    run->rounds.stops_at_tipping = run->widenings < MOST_WIDENINGS;
    do
        status = sp_saw_round(&run->rounds, &run->scene, lineup, run->goal_mm3, figures->round_count + 1);
    while (status == SP_OK && defer_first_set(run));
    if (status != SP_OK)
        return status;
    if (outcomes[0] == SP_SET_WOULD_TIP && run->widenings < MOST_WIDENINGS)
        return widen_pedestal(run);
    if (run->rounds.round.kerfs == 0) {
        run->given_up[run->given_up_count++] = lineup->sets[0].set;
        run->misfits += outcomes[0] == SP_SET_DOES_NOT_FIT;
        if (outcomes[0] == SP_SET_WOULD_TIP)
            run->ending.kept_for_balance_mm3 += lineup->sets[0].set.removed_mm3;
        sp_lineup_take_out(lineup, 0);
        return SP_OK;
    }
    run->misfits = 0;
    for (int i = lineup->count; i-- > 0;)
        if (outcomes[i] == SP_SET_IS_SAWN)
            sp_lineup_take_out(lineup, i);
    return keep_round(run, figures);
}

static bool may_go_on(const comb_run *run) {
    return excess_mm3(run) > run->goal_mm3 && run->given_up_count < MOST_GIVEN_UP &&
           run->misfits < MOST_MISFITS;
}

static sp_status saw_rounds(comb_run *run, sp_comb_figures *figures) {
    const sp_runtime *runtime = run->problem.context->runtime;
    sp_status status = SP_OK;
    for (int pass = 0; status == SP_OK && may_go_on(run); pass++) {
        run->ending.is_at_limit = figures->round_count >= runtime->max_cuts;
        status = sample_waste(run);
        if (status != SP_OK || run->ending.is_at_limit)
            break;
        search_sets(run, pass);
        if (sp_cancelled(runtime))
            return SP_CANCELLED;
        if (run->search->best.count == 0)
            break;
        status = saw_round(run, figures);
    }
    return status;
}

static sp_status prepare(comb_run *run, const sp_operation_context *context, const sp_comb_options *options) {
    run->effort = efforts[options->effort];
    run->rounds.problem = &run->problem;
    run->waste_mm3 = context->plan->blank_mm3 - context->target->volume;
    run->goal_mm3 =
        sp_given(options->cleared) ? (1 - options->cleared - GOAL_MARGIN_SHARE) * run->waste_mm3 : -INFINITY;
    run->ending.reachable = SP_NONE;
    sp_status status = sp_comb_problem_create(&run->problem, context, options, &context->stock->convex);
    if (status == SP_OK)
        status = sp_sample_surroundings(&run->problem, run->effort.kept_samples, &run->scene);
    if (status != SP_OK)
        return status;
    run->search =
        sp_set_search_create(&run->problem, run->effort.search, run->effort.waste_samples, options->seed);
    return run->search ? SP_OK : SP_NO_MEMORY;
}

sp_status sp_run_comb(const sp_operation_context *context, const sp_operation *operation,
                      sp_operation_result *result) {
    const sp_comb_options *options = &operation->comb;
    /* Each round is checked before it is kept, so the driver should never have to take them back. */
    if (context->most_stages == 0) {
        result->stopped_because = "tipping";
        return SP_OK;
    }
    comb_run *run = calloc(1, sizeof *run);
    if (!run)
        return SP_NO_MEMORY;
    sp_status status = prepare(run, context, options);
    if (status == SP_OK &&
        !(sp_given(options->cleared) && excess_mm3(run) <= (1 - options->cleared) * run->waste_mm3))
        status = saw_rounds(run, &result->comb);
    run->ending.cleared = run->waste_mm3 > 0 ? 1 - excess_mm3(run) / run->waste_mm3 : 1;
    if (status == SP_OK)
        status = sp_explain_comb(&run->problem, options, &run->scene, &run->ending, result);
    sp_round_planner_free(&run->rounds);
    sp_set_search_free(run->search);
    sp_scene_free(&run->scene);
    sp_comb_problem_free(&run->problem);
    free(run);
    return status;
}
