/* Population annealing over the lists of sets.
 *
 * 1. Each chain starts from the best list so far, and appends sets to it greedily.
 * 2. The chains anneal side by side for one stretch (anneal.c).
 * 3. The worse half go on from the lists of the better half, at a lower temperature. Each stretch has other
 * samples, so that no chain learns where the gaps between them are.
 * 4. The best list is judged on all the samples. */
#include "search.h"

#include "anneal.h"
#include "fail.h"
#include "runtime.h"

#include <assert.h>
#include <stdlib.h>

enum { STRETCHES = 8, MOST_CHAINS = 16 };

/* The first and the last temperature, as shares of the time to mill all the waste. */
#define HOT 1.5e-3
#define COLD 1e-4

/* For a goal, the price starts here and rises by this factor until the sets remove enough. All are shares of
 * the mill's. */
#define LEAST_PRICE_SHARE 0.1
#define MOST_PRICE_SHARE 30.0
#define PRICE_RISE 1.25

/* Sets remove a little less than the samples say, so a goal is passed by this factor. */
#define GOAL_MARGIN 1.03

typedef struct {
    sp_set_search *search;
    const sp_scene *scene;
    int stretch;
    double work; /* of one chain in one stretch */
} population;

sp_set_search *sp_set_search_create(const sp_comb_problem *problem, sp_search_effort effort,
                                    size_t scene_samples, uint64_t seed) {
    assert(effort.chains <= MOST_CHAINS);
    sp_set_search *search = calloc(1, sizeof *search);
    if (!search)
        return NULL;
    search->problem = problem;
    search->effort = effort;
    search->price = problem->mill_price;
    search->chains = calloc((size_t)effort.chains, sizeof *search->chains);
    bool has_memory = search->chains && sp_set_chain_create(&search->judge, problem, scene_samples, seed);
    for (int i = 0; has_memory && i < effort.chains; i++)
        has_memory = sp_set_chain_create(&search->chains[i], problem, effort.samples,
                                         sp_scramble(seed * MOST_CHAINS + (uint64_t)i + 1));
    if (has_memory)
        return search;
    sp_set_search_free(search);
    return NULL;
}

void sp_set_search_free(sp_set_search *search) {
    if (!search)
        return;
    for (int i = 0; search->chains && i < search->effort.chains; i++)
        sp_set_chain_free(&search->chains[i]);
    sp_set_chain_free(&search->judge);
    free(search->chains);
    free(search);
}

/* Steps 1 and 2, as a task that touches only its own chain. */
static void run_chain(void *data, size_t index) {
    /* Some chains start with the most efficient sets, and some with the largest. */
    static const double first_shares[] = {0.5, 1, 0.35, 0.7};
    const population *all = data;
    const sp_set_search *search = all->search;
    const sp_samples *waste = &all->scene->waste;
    sp_set_chain *chain = &search->chains[index];
    chain->price = search->price;
    chain->scene = *all->scene;
    chain->scene.waste = sp_samples_part(waste, search->effort.samples, (size_t)all->stretch);
    chain->scene.kept =
        sp_samples_part(&all->scene->kept, all->scene->kept.count / SP_KEPT_PARTS, (size_t)all->stretch);
    if (all->stretch == 0)
        sp_lineup_copy(&chain->current, &search->best);
    sp_rejudge_sets(chain);
    if (all->stretch == 0)
        sp_append_sets(chain, search->best.count > 0 ? 1 : first_shares[index % SP_COUNT_OF(first_shares)],
                       search->effort.tries);
    const double milling_min = (double)waste->count * waste->share * search->price;
    sp_anneal_sets(chain, all->work, milling_min * HOT * pow(COLD / HOT, all->stretch / (STRETCHES - 1.0)));
}

/* Step 3. The sort is stable, so equal savings rank the same on every system. Returns the best chain. */
static const sp_set_chain *select_chains(sp_set_search *search, bool replaces) {
    const int count = search->effort.chains;
    sp_set_chain *ranking[MOST_CHAINS] = {search->chains};
    for (int i = 1; i < count; i++) {
        int at = i;
        for (; at > 0 && search->chains[i].current.saving > ranking[at - 1]->current.saving; at--)
            ranking[at] = ranking[at - 1];
        ranking[at] = &search->chains[i];
    }
    for (int i = 0; replaces && i < count / 2; i++)
        sp_lineup_copy(&ranking[count - 1 - i]->current, &ranking[i]->current);
    return ranking[0];
}

/* Step 4, which may also append sets. */
static void judge_best(sp_set_search *search, const sp_scene *scene, int tries) {
    sp_set_chain *judge = &search->judge;
    judge->price = search->price;
    judge->scene = *scene;
    sp_lineup_copy(&judge->current, &search->best);
    sp_rejudge_sets(judge);
    if (tries > 0)
        sp_append_sets(judge, 1, tries);
    sp_lineup_copy(&search->best, &judge->current);
}

/* The price follows from the goal as a Lagrange multiplier does. */
static void raise_price_to_goal(sp_set_search *search, const sp_scene *scene, double wanted_mm3) {
    const sp_runtime *runtime = search->problem->context->runtime;
    while (sp_lineup_removal(&search->best) < GOAL_MARGIN * wanted_mm3 &&
           search->price < MOST_PRICE_SHARE * search->problem->mill_price && !sp_cancelled(runtime)) {
        search->price *= PRICE_RISE;
        judge_best(search, scene, search->effort.tries);
    }
}

void sp_search_sets(sp_set_search *search, const sp_scene *scene, const sp_runtime *runtime,
                    sp_search_request request) {
    const bool has_goal = isfinite(request.wanted_mm3);
    if (has_goal && search->best.count == 0)
        search->price = LEAST_PRICE_SHARE * search->problem->mill_price;
    if (has_goal)
        raise_price_to_goal(search, scene, request.wanted_mm3);

    population all = {.search = search,
                      .scene = scene,
                      .work = request.work_share * search->effort.work / search->effort.chains / STRETCHES};
    for (; all.stretch < STRETCHES && !sp_cancelled(runtime); all.stretch++) {
        sp_run_tasks(runtime, run_chain, &all, (size_t)search->effort.chains);
        /* The first stretch is too short to tell which start is the better. */
        const sp_lineup *leader = &select_chains(search, all.stretch > 0)->current;
        /* Where greed finds nothing to saw, the annealing has had its chance. */
        const bool is_last = all.stretch + 1 == STRETCHES || leader->count == 0;
        if (has_goal && sp_lineup_removal(leader) > GOAL_MARGIN * request.wanted_mm3)
            search->price /= sqrt(PRICE_RISE);
        else if (has_goal)
            search->price *= sqrt(sqrt(PRICE_RISE));
        sp_report_share(runtime, request.progress_from, request.progress_to, (all.stretch + 1.0) / STRETCHES);
        if (is_last) {
            sp_lineup_copy(&search->best, leader);
            break;
        }
    }
    judge_best(search, scene, 0);
    if (has_goal)
        raise_price_to_goal(search, scene, request.wanted_mm3);
}
