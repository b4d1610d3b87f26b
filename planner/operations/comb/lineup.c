#include "lineup.h"

#include "cut_planner.h"
#include "notch.h"

#include <assert.h>
#include <string.h>

/* About so many sets of fins share a pause. A notch ends its round, but other sets may go before it. */
#define SETS_PER_PAUSE 4.0
#define NOTCHES_PER_PAUSE 1.2

/* A set costs no less, in minutes, even on a machine that takes no time to reach it. */
#define LEAST_OVERHEAD_MINUTES 0.02

/* A trial is given up once it would fail even if its later sets won back this share of the stone that it has
 * lost, and so many minutes besides. */
#define WON_BACK_SHARE 0.7
#define WON_BACK_MINUTES 0.1

/* The work of choosing one kerf's depth, in samples. */
#define WORK_PER_KERF 100.0

void sp_lineup_copy(sp_lineup *copy, const sp_lineup *lineup) {
    memcpy(copy->sets, lineup->sets, (size_t)lineup->count * sizeof *lineup->sets);
    copy->count = lineup->count;
    copy->saving = lineup->saving;
}

void sp_lineup_take_out(sp_lineup *lineup, int index) {
    lineup->count--;
    memmove(&lineup->sets[index], &lineup->sets[index + 1],
            (size_t)(lineup->count - index) * sizeof *lineup->sets);
}

void sp_lineup_put_in(sp_lineup *lineup, int index, const sp_lined_set *lined) {
    assert(lineup->count < SP_MOST_SETS && index <= lineup->count);
    memmove(&lineup->sets[index + 1], &lineup->sets[index],
            (size_t)(lineup->count - index) * sizeof *lineup->sets);
    lineup->sets[index] = *lined;
    lineup->count++;
}

double sp_lineup_removal(const sp_lineup *lineup) {
    double removed_mm3 = 0;
    for (int i = 0; i < lineup->count; i++)
        removed_mm3 += lineup->sets[i].set.removed_mm3;
    return removed_mm3;
}

bool sp_set_chain_create(sp_set_chain *chain, const sp_comb_problem *problem, size_t samples, uint64_t seed) {
    chain->problem = problem;
    chain->random.state = seed;
    return sp_samples_create(&chain->before, samples) && sp_samples_create(&chain->rest, samples);
}

void sp_set_chain_free(sp_set_chain *chain) {
    sp_samples_free(&chain->before);
    sp_samples_free(&chain->rest);
}

double sp_set_overhead_minutes(const sp_comb_problem *problem, const sp_kerf_set *set) {
    const double link = problem->head->swing_radius / problem->rapid + LEAST_OVERHEAD_MINUTES;
    const double stop = sp_stop_minutes(problem->head);
    return (set->is_notch ? 2 * link + stop / NOTCHES_PER_PAUSE : link + stop / SETS_PER_PAUSE);
}

void sp_remove_set(const sp_comb_problem *problem, const sp_kerf_set *set, sp_samples *waste) {
    if (set->is_notch)
        sp_remove_notched(problem, set, waste);
    else
        sp_remove_sawn(problem, set, waste);
}

static double saving_of(const sp_set_chain *chain, const sp_kerf_set *set) {
    return sp_saving_at(set, chain->price) - sp_set_overhead_minutes(chain->problem, set);
}

static void survey_fixed_limits(sp_set_chain *chain, const sp_scene *scene, sp_lined_set *lined) {
    sp_survey *survey = &chain->survey;
    if (!lined->knows_limits) {
        sp_survey_kept(survey, chain->problem, &scene->kept);
        sp_survey_head(survey, chain->problem,
                       &(sp_scene){.kept = scene->kept, .obstacles = scene->obstacles});
        for (int kerf = 0; kerf < survey->planes.count; kerf++) {
            lined->limits[kerf] = (float)survey->limits[kerf];
            lined->fin_limits[kerf] = (float)survey->fin_limits[kerf];
        }
        lined->knows_limits = true;
        chain->work += (double)(scene->kept.count + scene->obstacles.count);
    }
    for (int kerf = 0; kerf < survey->planes.count; kerf++) {
        survey->limits[kerf] = lined->limits[kerf];
        survey->fin_limits[kerf] = lined->fin_limits[kerf];
    }
}

double sp_judge_set(sp_set_chain *chain, const sp_samples *waste, sp_lined_set *lined) {
    const sp_comb_problem *problem = chain->problem;
    sp_survey *survey = &chain->survey;
    /* A look at few samples of the waste is a rough one, and needs no more of the target. */
    const sp_scene scene = {
        .waste = *waste,
        .standing = *waste,
        .kept = sp_first_samples(&chain->scene.kept, waste == &chain->rough ? waste->count : SIZE_MAX),
        .obstacles = chain->scene.obstacles};
    lined->set.price = lined->price_share * chain->price;
    if (lined->set.is_notch) {
        const int looks = sp_estimate_notch(problem, &scene, survey, &lined->set);
        chain->work += 2 * (looks + 0.1) * (double)(2 * waste->count + scene.kept.count);
        return saving_of(chain, &lined->set);
    }
    const sp_scene waste_alone = {.waste = *waste, .standing = *waste};
    sp_survey_start(survey, problem, &lined->set.aim);
    survey_fixed_limits(chain, &scene, lined);
    sp_survey_head(survey, problem, &waste_alone);
    sp_survey_stone(survey, problem, &waste_alone);
    sp_choose_depths(problem, survey, &lined->set);
    chain->work += 2 * (double)waste->count + WORK_PER_KERF * survey->planes.count;
    return saving_of(chain, &lined->set);
}

double sp_judge_trial(sp_set_chain *chain, const sp_samples *waste, int first, double threshold) {
    sp_lineup *trial = &chain->trial;
    /* These two hold for the trial if the sets that are still to be judged do as they did before. */
    double saving = 0;
    double lost_mm3 = sp_lineup_removal(&chain->current) - sp_lineup_removal(trial);
    for (int i = 0; i < trial->count; i++)
        saving += saving_of(chain, &trial->sets[i].set);

    for (int i = first; i < trial->count;) {
        sp_lined_set *lined = &trial->sets[i];
        saving -= saving_of(chain, &lined->set);
        lost_mm3 += lined->set.removed_mm3;
        const double own_saving = sp_judge_set(chain, waste, lined);
        if (own_saving > 0) {
            saving += own_saving;
            lost_mm3 -= lined->set.removed_mm3;
        }
        if (saving + WON_BACK_SHARE * chain->price * sp_max(lost_mm3, 0) + WON_BACK_MINUTES < threshold)
            return -INFINITY;
        if (own_saving <= 0) {
            sp_lineup_take_out(trial, i);
        } else if (++i < trial->count) {
            if (waste != &chain->rest)
                sp_samples_copy(&chain->rest, waste);
            waste = &chain->rest;
            chain->work += (double)waste->count;
            sp_remove_set(chain->problem, &lined->set, &chain->rest);
        }
    }
    trial->saving = trial->count > 0 ? saving : 0;
    return trial->saving;
}

void sp_rejudge_sets(sp_set_chain *chain) {
    sp_lineup_copy(&chain->trial, &chain->current);
    for (int i = 0; i < chain->trial.count; i++)
        chain->trial.sets[i].knows_limits = false;
    sp_judge_trial(chain, &chain->scene.waste, 0, -INFINITY);
    sp_lineup_copy(&chain->current, &chain->trial);
}
