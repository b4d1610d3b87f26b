/* After Kirkpatrick, Gelatt and Vecchi, "Optimization by Simulated Annealing" (1983).
 *
 * 1. Set the temperature T from the share of the work that is done. Under a removal goal, update the price.
 * 2. Draw a threshold: the current cost less T log u, for a uniform u. Accepting what costs no more is the
 *    Metropolis rule, and drawing it first lets the evaluation give up on a trial early.
 * 3. Change the current solution at random (mutate.c), and offer the result to the chain (chain.c). */
#include "anneal.h"

#include "mutate.h"

#include <assert.h>

/* The trials between two looks at the temperature, the price and cancellation. */
enum { BATCH_TRIALS = 32 };

/* The price follows the multiplier update slowly, since one solution is a noisy sample of the shortfall. A
 * batch changes it by at most the product of these two, which is 2.5 %. */
#define PRICE_DAMPING 0.05
#define MAX_PRICE_STEP 0.5

/* The price stays within these ratios to the penalty, so that it can always come back in a few batches. */
#define MAX_PENALTY_PER_PRICE 1e4
#define MAX_PRICE_PER_PENALTY 10

/* Added above and below the line, so that the mean time of no cuts is 1 minute. */
#define EMPTY_MEAN_GUARD 1e-9

/* The multiplier update of the augmented Lagrangian, price += penalty × shortfall, in relative form. */
static void update_price(sp_chain *chain) {
    sp_objective *objective = &chain->objective;
    assert(objective->price > 0);
    double step =
        objective->penalty * sp_shortfall(chain->problem, chain->current.stone_mm3) / objective->price;
    objective->price *= 1 + PRICE_DAMPING * sp_clamp(step, -MAX_PRICE_STEP, MAX_PRICE_STEP);
    objective->price = sp_clamp(objective->price, objective->penalty / MAX_PENALTY_PER_PRICE,
                                objective->penalty * MAX_PRICE_PER_PENALTY);
}

static void run_trial(sp_chain *chain, double temperature, double heat) {
    /* Step 2. */
    double cost =
        sp_cost(chain->problem, &chain->objective, chain->current.minutes, chain->current.stone_mm3);
    double threshold = cost - temperature * log(1 - sp_random_share(&chain->random));

    /* Step 3. Even a trial that comes to nothing counts as work, so the run always ends. */
    sp_chain_reset_trial(chain);
    sp_count_work(&chain->planner.kerf, SP_WORK_PER_TRIAL);
    int first = sp_mutate(chain, heat);
    if (first != SP_NO_CHANGE)
        sp_chain_offer_trial(chain, first, threshold);
}

void sp_anneal(sp_chain *chain, uint64_t work, double hot, double cold) {
    sp_kerf *kerf = &chain->planner.kerf;
    kerf->work = 0;
    while (kerf->work < work && !sp_cancelled(chain->problem->runtime)) {
        /* Step 1. Near a minimum the cost is quadratic, so useful steps shrink with the root of T. */
        double temperature = hot * pow(cold / hot, (double)kerf->work / (double)work);
        double mean_cut_min =
            (chain->current.minutes + EMPTY_MEAN_GUARD) / (chain->current.count + EMPTY_MEAN_GUARD);
        double heat = sp_min(sqrt(temperature / mean_cut_min), 1);
        if (chain->objective.penalty > 0)
            update_price(chain);
        for (int i = 0; i < BATCH_TRIALS; i++)
            run_trial(chain, temperature, heat);
    }
}
