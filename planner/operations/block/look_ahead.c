/* Stone that block cuts leave is worth less than the time to mill it, if the next operation takes much of it
 * more cheaply. How much less depends on the figure, so several prices are tried.
 *
 * 1. Plan block cuts at each of some prices from the mill's down to about the next operation's.
 * 2. Have the next operation forecast what it would save on the stone that each plan leaves.
 * 3. Keep the plan with the least time in all.
 *
 * A draft takes one price from the middle, and no forecast. */
#include "look_ahead.h"

#include "fail.h"
#include "optimize.h"

#include <stdlib.h>

/* Each price is the mill's, divided by this power of the ratio of the two operations' prices. */
static const double powers[] = {0, 0.2, 0.4, 0.6, 0.8, 1.1};
#define DRAFT_POWER 0.5

enum { PLANS = SP_COUNT_OF(powers) };

typedef struct {
    const sp_block_problem *problem;
    const sp_block_options *options;
    sp_sequence sequences[PLANS];
    double minutes[PLANS];
    sp_status statuses[PLANS];
} portfolio;

static sp_block_problem at_power(const sp_block_problem *problem, double power) {
    const sp_operation_context *context = problem->context;
    const double mill_price = 1 / sp_nominal_milling_rate(&context->job->milling);
    sp_block_problem cheaper = *problem;
    cheaper.milling_rate *=
        pow(sp_max(mill_price / context->next_kind->price(context, context->next), 1), power);
    return cheaper;
}

/* Step 2. */
static sp_status forecast_saving(const sp_block_problem *problem, const sp_sequence *sequence,
                                 double *minutes) {
    const sp_operation_context *context = problem->context;
    sp_convex_stone stone;
    sp_status status = SP_NO_MEMORY;
    if (sp_convex_stone_clone(&stone, problem->stone, sequence->count)) {
        for (int i = 0; i < sequence->count; i++)
            sp_convex_stone_clip(&stone, sequence->planes[i]);
        status = context->next_kind->forecast(context, context->next, &stone, minutes);
    }
    sp_convex_stone_free(&stone);
    return status;
}

/* Steps 1 and 2, as a task. The plans share the effort, and each runs on one thread. */
static void plan_at_price(void *data, size_t index) {
    portfolio *all = data;
    sp_runtime this_thread = *all->problem->runtime;
    this_thread.progress = NULL;
    this_thread.run_tasks = NULL;
    sp_block_problem problem = at_power(all->problem, powers[index]);
    problem.runtime = &this_thread;
    problem.work_share = 1.0 / PLANS;
    sp_block_options options = *all->options;
    options.seed = options.seed * PLANS + (uint32_t)index;
    sp_sequence *sequence = &all->sequences[index];
    double saving = 0;
    sp_status status = sp_optimize(&problem, &options, sequence);
    if (status == SP_OK)
        status = forecast_saving(all->problem, sequence, &saving);
    all->minutes[index] = sp_total_minutes(all->problem, sequence) - saving;
    all->statuses[index] = status;
}

sp_status sp_optimize_looking_ahead(const sp_block_problem *problem, const sp_block_options *options,
                                    sp_sequence *best) {
    if (options->effort == SP_EFFORT_DRAFT) {
        const sp_block_problem cheaper = at_power(problem, DRAFT_POWER);
        return sp_optimize(&cheaper, options, best);
    }
    portfolio *all = calloc(1, sizeof *all);
    if (!all)
        return SP_NO_MEMORY;
    all->problem = problem;
    all->options = options;
    for (size_t i = 0; i < PLANS; i++)
        all->sequences[i] = *best;
    sp_run_tasks(problem->runtime, plan_at_price, all, PLANS);

    /* Step 3. */
    sp_status status = SP_OK;
    size_t quickest = 0;
    for (size_t i = 0; i < PLANS; i++) {
        if (all->statuses[i] != SP_OK)
            status = all->statuses[i];
        if (all->minutes[i] < all->minutes[quickest])
            quickest = i;
    }
    if (status == SP_OK)
        *best = all->sequences[quickest];
    free(all);
    return status;
}
