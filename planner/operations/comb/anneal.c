/* Simulated annealing over the sets and their order. It goes through the list from front to back, so that the
 * waste before the set in hand is at hand too, and tries a few changes at each place. */
#include "anneal.h"

#include "notch.h"
#include "runtime.h"

/* New sets are sought on so many samples. */
enum { ROUGH_SAMPLES = 2500 };

/* A new set is fed from about where the nearest of so many samples of the target points. The direction is
 * blurred by a random vector of this length. */
enum { NEAREST_OF = 400 };
#define DIRECTION_BLUR 0.7

/* The scale of a nudge, as in sp_nudge_aim, goes down to these when a new set is sought and when the list is
 * annealed. */
#define FINEST_SEEKING_SCALE 0.15
#define FINEST_SCALE 0.05

/* Appending raises the price by this factor when no set pays, and ends after so many misses at the full
 * price. */
#define PRICE_RISE 1.4
enum { MOST_MISSES = 2 };

enum { TRIALS_PER_PLACE = 4, TRIES_TO_INSERT = 16 };

/* The chances of the changes other than a nudge. */
#define INSERT_CHANCE 0.08
#define REMOVE_CHANCE 0.02
#define REORDER_CHANCE 0.06
#define REPRICE_CHANCE 0.08

/* Of the sets that are inserted. */
#define NOTCH_CHANCE 0.15

/* A new share of the price is drawn from this range, and then held to 1. So about a third are 1. */
#define LEAST_PRICE_SHARE 0.35
#define MOST_PRICE_SHARE 1.3

/* Even a trial that comes to nothing counts as work, so that the run always ends. */
#define WORK_PER_TRIAL 2000.0

/* An offcut that hangs by a hinge needs a cut right through, which a notch is not. */
static bool allows_notches(const sp_comb_problem *problem) {
    return problem->head->saw.hinge_mm == 0;
}

static sp_aim aim_at_waste(sp_set_chain *chain) {
    const sp_samples kept = sp_first_samples(&chain->scene.kept, NEAREST_OF);
    const sp_vec3 point =
        sp_sample_at(&chain->before, (size_t)sp_random_below(&chain->random, (int)chain->before.count));
    sp_vec3 from_target = sp_sub(point, sp_box_center(chain->problem->bounds));
    for (size_t i = 0; i < kept.count; i++) {
        const sp_vec3 arm = sp_sub(point, sp_sample_at(&kept, i));
        if (i == 0 || sp_dot(arm, arm) < sp_dot(from_target, from_target))
            from_target = arm;
    }
    const sp_vec3 blur = sp_scale(sp_random_in_ball(&chain->random), DIRECTION_BLUR);
    return sp_random_aim(chain->problem, point, sp_unit(sp_add(sp_unit(from_target), blur)), &chain->random);
}

/* The same planes and hubs, with the anchor among the bottoms of the kerfs. A turn about it then moves them
 * least. */
static sp_aim centered_aim(const sp_comb_problem *problem, const sp_kerf_set *set) {
    const sp_kerf_planes planes = sp_planes_of(problem, &set->aim);
    double kerf_sum = 0;
    double level_sum = 0;
    for (int kerf = 0; kerf < planes.count; kerf++)
        if (set->levels[kerf] != SP_UNCUT) {
            kerf_sum += kerf;
            level_sum += set->levels[kerf];
        }
    sp_aim aim = set->aim;
    const double offset = sp_kerf_offset(&planes, (int)lround(kerf_sum / set->kerf_count));
    aim.anchor = sp_from_frame(&planes.frame, (sp_vec3){0, level_sum / set->kerf_count, offset});
    return aim;
}

/* The set has kerfs. */
static void nudge(sp_set_chain *chain, sp_lined_set *lined, double scale) {
    if (lined->set.is_notch)
        sp_nudge_notch(chain->problem, &lined->set, scale, &chain->random);
    else
        lined->set.aim =
            sp_nudge_aim(chain->problem, centered_aim(chain->problem, &lined->set), scale, &chain->random);
    lined->knows_limits = false;
}

static void keep_better(sp_set_chain *chain, sp_lined_set *other, sp_lined_set *best) {
    sp_judge_set(chain, &chain->rough, other);
    const double price = other->set.price;
    if (other->set.kerf_count > 0 &&
        (best->set.kerf_count == 0 || sp_saving_at(&other->set, price) > sp_saving_at(&best->set, price)))
        *best = *other;
}

/* The best of some random sets for the waste in chain->before, nudged uphill. It may have no kerfs. */
static sp_lined_set seek_set(sp_set_chain *chain, bool is_notch, double price_share, int tries) {
    chain->rough = sp_first_samples(&chain->before, ROUGH_SAMPLES);
    sp_lined_set best = {0};
    for (int draw = 0; draw < tries; draw++) {
        sp_lined_set other = {.set.aim = aim_at_waste(chain), .price_share = price_share};
        if (!is_notch || sp_random_notch(chain->problem, other.set.aim, &chain->random, &other.set))
            keep_better(chain, &other, &best);
    }
    for (int step = 0; step < tries && best.set.kerf_count > 0; step++) {
        sp_lined_set other = best;
        nudge(chain, &other, pow(FINEST_SEEKING_SCALE, (double)step / tries));
        keep_better(chain, &other, &best);
    }
    best.knows_limits = false;
    return best;
}

/* Seeks a set, and appends it if it pays at this share of the price. */
static bool append_set(sp_set_chain *chain, bool is_notch, double share, int tries) {
    sp_lineup *current = &chain->current;
    if (current->count == SP_MOST_SETS || chain->before.count == 0 ||
        sp_cancelled(chain->problem->context->runtime))
        return false;
    sp_lined_set found = seek_set(chain, is_notch, share, tries);
    if (found.set.kerf_count == 0)
        return false;
    const double saving = sp_judge_set(chain, &chain->before, &found);
    if (sp_saving_at(&found.set, found.set.price) <= sp_set_overhead_minutes(chain->problem, &found.set))
        return false;
    sp_lineup_put_in(current, current->count, &found);
    current->saving += saving;
    sp_remove_set(chain->problem, &found.set, &chain->before);
    return true;
}

void sp_append_sets(sp_set_chain *chain, double first_share, int tries) {
    const sp_comb_problem *problem = chain->problem;
    sp_samples_copy(&chain->before, &chain->scene.waste);
    for (int i = 0; i < chain->current.count; i++)
        sp_remove_set(problem, &chain->current.sets[i].set, &chain->before);
    /* Notches go first, while the stone is thick. They must beat fins, and not only the mill. */
    const double notch_share = sp_min(sp_usual_fin_price(problem) / chain->price, 1);
    for (int misses = 0; misses < MOST_MISSES && allows_notches(problem);)
        misses += !append_set(chain, true, notch_share, tries);
    double share = first_share;
    for (int misses = 0; misses < MOST_MISSES;)
        if (!append_set(chain, false, share, tries)) {
            misses += share == 1;
            share = sp_min(share * PRICE_RISE, 1);
        }
}

static bool insert_set(sp_set_chain *chain, int index) {
    if (chain->trial.count == SP_MOST_SETS || chain->before.count == 0)
        return false;
    const bool is_notch = sp_random_share(&chain->random) < NOTCH_CHANCE && allows_notches(chain->problem);
    const double share = is_notch ? sp_min(2 * sp_usual_fin_price(chain->problem) / chain->price, 1) : 1;
    const sp_lined_set found = seek_set(chain, is_notch, share, TRIES_TO_INSERT);
    if (found.set.kerf_count > 0)
        sp_lineup_put_in(&chain->trial, index, &found);
    return found.set.kerf_count > 0;
}

/* Moves the set to a later place, or a later set to its place. */
static bool reorder(sp_set_chain *chain, int index) {
    sp_lineup *trial = &chain->trial;
    const int later = index + sp_random_below(&chain->random, trial->count - index);
    const bool brings_forward = sp_random_below(&chain->random, 2);
    const sp_lined_set moved = trial->sets[brings_forward ? later : index];
    sp_lineup_take_out(trial, brings_forward ? later : index);
    sp_lineup_put_in(trial, brings_forward ? index : later, &moved);
    return later != index;
}

/* Changes the trial at `index` or after it. False if nothing changed. */
static bool mutate(sp_set_chain *chain, int index) {
    sp_random *random = &chain->random;
    const double draw = sp_random_share(random);
    if (index == chain->trial.count || draw < INSERT_CHANCE)
        return insert_set(chain, index);
    if (draw < INSERT_CHANCE + REORDER_CHANCE)
        return reorder(chain, index);
    sp_lined_set *lined = &chain->trial.sets[index];
    if (draw < INSERT_CHANCE + REORDER_CHANCE + REMOVE_CHANCE)
        sp_lineup_take_out(&chain->trial, index);
    else if (draw < INSERT_CHANCE + REORDER_CHANCE + REMOVE_CHANCE + REPRICE_CHANCE && !lined->set.is_notch)
        lined->price_share = sp_min(sp_random_between(random, LEAST_PRICE_SHARE, MOST_PRICE_SHARE), 1);
    else
        nudge(chain, lined, pow(FINEST_SCALE, sp_random_share(random)));
    return true;
}

/* Accepting what reaches a threshold that is drawn first is the Metropolis rule. */
static void run_trial(sp_set_chain *chain, int index, double temperature) {
    const double threshold = chain->current.saving + temperature * log(1 - sp_random_share(&chain->random));
    sp_lineup_copy(&chain->trial, &chain->current);
    chain->work += WORK_PER_TRIAL;
    if (mutate(chain, index) && sp_judge_trial(chain, &chain->before, index, threshold) >= threshold)
        sp_lineup_copy(&chain->current, &chain->trial);
}

void sp_anneal_sets(sp_set_chain *chain, double work, double temperature) {
    const sp_runtime *runtime = chain->problem->context->runtime;
    const sp_lineup *current = &chain->current;
    for (const double end = chain->work + work; chain->work < end && !sp_cancelled(runtime);) {
        sp_samples_copy(&chain->before, &chain->scene.waste);
        int index = 0;
        for (; index < current->count && !sp_cancelled(runtime); index++) {
            for (int trial = 0; trial < TRIALS_PER_PLACE && index < current->count; trial++)
                run_trial(chain, index, temperature);
            if (index < current->count)
                sp_remove_set(chain->problem, &current->sets[index].set, &chain->before);
        }
        if (index >= current->count)
            run_trial(chain, current->count, temperature);
    }
}
