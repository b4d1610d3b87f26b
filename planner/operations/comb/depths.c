/* A kerf's cost depends on its own depth, and a fin's worth on the shallower of its two kerfs. So the best
 * depths of a whole set follow by dynamic programming along it.
 *
 * 1. List a few levels for each kerf. A plunge gets broader as it goes, so the best level is nearly always
 * one at which something stops: the kerf itself, or a fin beside it.
 * 2. Going from kerf to kerf, keep for each level the best saving up to there, and the level before that gave
 * it.
 * 3. Follow those choices back from the best level of the last kerf. */
#include "depths.h"

#include <assert.h>

/* No cut, the kerf's limit, the floors of its two fins, its own best level and those of its neighbours. */
enum { MOST_CHOICES = 7 };

/* How far the blade is taken to back out beyond the stone, in mm, to step over to the next kerf. */
#define USUAL_RETRACT_MM 20.0

/* A kerf costs no less, even on a machine whose rapids take no time. So none is made that wins nothing. */
#define LEAST_KERF_MINUTES 0.005

typedef struct {
    double level;
    double minutes, dust_mm3;
    double fin_before_mm3, fin_after_mm3; /* if the other kerf goes as deep */
    double best_saving;                   /* of the set up to this kerf */
    int best_before;
} choice;

typedef struct {
    choice choices[MOST_CHOICES];
    int count;
} choice_list;

/* `area` is that of the kerf's wall in stone. */
static double kerf_minutes(const sp_comb_problem *problem, double depth, double run, double area) {
    double stroke = depth + run;
    /* Each pass is as long as the stone, and its lead-in. */
    if (sp_cuts_in_steps(problem) && depth > 0) {
        const double passes = ceil(depth / problem->pass_depth);
        stroke =
            passes * (area / depth + sp_half_chord(problem->radius, depth / passes) + 2 * problem->doubt);
    }
    const double rapids = (depth + 2 * USUAL_RETRACT_MM + problem->spacing) / problem->rapid;
    return sp_max(stroke / problem->feed, area / problem->area_rate) + sp_max(rapids, LEAST_KERF_MINUTES);
}

static choice choice_at(const sp_comb_problem *problem, const sp_survey *survey, int kerf, double level) {
    choice made = {.level = level,
                   .dust_mm3 = sp_kerf_volume(survey, kerf, level),
                   .fin_before_mm3 = sp_fin_volume(survey, kerf - 1, level),
                   .fin_after_mm3 = sp_fin_volume(survey, kerf, level)};
    const double area = (made.dust_mm3 + (made.fin_before_mm3 + made.fin_after_mm3) / 2) / problem->spacing;
    made.minutes = kerf_minutes(problem, sp_max(survey->starts[kerf] - level, 0),
                                sp_cuts_in_steps(problem) ? 0 : 2 * survey->planes.half_run, area);
    return made;
}

double sp_minutes_to_level(const sp_comb_problem *problem, const sp_survey *survey, int kerf, double level) {
    return choice_at(problem, survey, kerf, level).minutes;
}

/* The level that would save most if the neighbours followed it, or SP_UNCUT. */
static double own_best_level(const sp_comb_problem *problem, const sp_survey *survey, int kerf,
                             double price) {
    const double fin_price = (price - problem->hand_price) / 2;
    double best_level = SP_UNCUT;
    double best_saving = 0;
    for (int layer = 0; layer < SP_LAYERS; layer++) {
        const double level = survey->limits[kerf] + layer * survey->layer_mm;
        if (level >= survey->starts[kerf])
            break;
        const choice at = choice_at(problem, survey, kerf, level);
        const double saving =
            price * at.dust_mm3 + fin_price * (at.fin_before_mm3 + at.fin_after_mm3) - at.minutes;
        if (saving > best_saving) {
            best_saving = saving;
            best_level = level;
        }
    }
    return best_level;
}

/* Step 1. */
static void list_choices(const sp_comb_problem *problem, const sp_survey *survey, int kerf,
                         const double *own_best, choice_list *list) {
    const double limit = survey->limits[kerf];
    const double levels[MOST_CHOICES - 1] = {limit,
                                             survey->layers[2 * (size_t)kerf].floor,
                                             survey->layers[2 * kerf + 2].floor,
                                             own_best[kerf],
                                             kerf > 0 ? own_best[kerf - 1] : SP_UNCUT,
                                             kerf + 1 < survey->planes.count ? own_best[kerf + 1] : SP_UNCUT};
    list->choices[0] = (choice){.level = SP_UNCUT};
    list->count = 1;
    for (int i = 0; i < MOST_CHOICES - 1; i++) {
        const double level = sp_max(levels[i], limit);
        bool is_new = sp_max(level, survey->starts[kerf]) < sp_min(survey->ceilings[kerf], -SP_NO_CONTACT);
        for (int earlier = 1; earlier < list->count; earlier++)
            is_new &= list->choices[earlier].level != level;
        if (!is_new)
            continue;
        const choice made = choice_at(problem, survey, kerf, level);
        if (made.dust_mm3 + made.fin_before_mm3 + made.fin_after_mm3 > 0)
            list->choices[list->count++] = made;
    }
}

/* Step 2 for one level of a kerf. The fin before it ends at the higher of its two kerfs' levels. */
static void link_choice(const sp_comb_problem *problem, double price, const choice_list *before,
                        double fin_limit, choice *here) {
    here->best_saving = before ? -INFINITY : 0;
    for (int i = 0; before && i < before->count; i++) {
        const choice *other = &before->choices[i];
        const double fin_mm3 = sp_min(other->fin_after_mm3, here->fin_before_mm3);
        const double saving = other->best_saving + (price - problem->hand_price) * fin_mm3;
        if (saving > here->best_saving && sp_max(other->level, here->level) >= fin_limit) {
            here->best_saving = saving;
            here->best_before = i;
        }
    }
    here->best_saving += price * here->dust_mm3 - here->minutes;
}

void sp_choose_depths(const sp_comb_problem *problem, const sp_survey *survey, sp_kerf_set *set) {
    const int count = survey->planes.count;
    assert(count > 0);
    double own_best[SP_MOST_KERFS];
    choice_list lists[SP_MOST_KERFS];
    for (int kerf = 0; kerf < count; kerf++)
        own_best[kerf] = own_best_level(problem, survey, kerf, set->price);
    int chosen = 0;
    for (int kerf = 0; kerf < count; kerf++) {
        choice_list *list = &lists[kerf];
        list_choices(problem, survey, kerf, own_best, list);
        chosen = 0;
        for (int i = 0; i < list->count; i++) {
            /* The floors are in single precision, and a level that is taken from one must pass its own limit.
             */
            link_choice(problem, set->price, kerf > 0 ? list - 1 : NULL,
                        kerf > 0 ? (float)survey->fin_limits[kerf - 1] : 0, &list->choices[i]);
            if (list->choices[i].best_saving > list->choices[chosen].best_saving)
                chosen = i;
        }
    }

    /* Step 3. */
    set->kerf_count = 0;
    set->removed_mm3 = 0;
    set->minutes = 0;
    for (int kerf = count; kerf-- > 0;) {
        const choice *here = &lists[kerf].choices[chosen];
        chosen = here->best_before;
        const double fin_mm3 =
            kerf > 0 ? sp_min(lists[kerf - 1].choices[chosen].fin_after_mm3, here->fin_before_mm3) : 0;
        set->levels[kerf] = here->level;
        set->kerf_count += here->level != SP_UNCUT;
        set->removed_mm3 += here->dust_mm3 + fin_mm3;
        set->minutes += here->minutes + problem->hand_price * fin_mm3;
    }
}

void sp_estimate_set(const sp_comb_problem *problem, const sp_scene *scene, sp_survey *survey,
                     sp_kerf_set *set) {
    sp_survey_start(survey, problem, &set->aim);
    sp_survey_kept(survey, problem, &scene->kept);
    sp_survey_head(survey, problem, scene);
    sp_survey_stone(survey, problem, scene);
    sp_choose_depths(problem, survey, set);
}

void sp_remove_sawn(const sp_comb_problem *problem, const sp_kerf_set *set, sp_samples *waste) {
    const sp_kerf_planes planes = sp_planes_of(problem, &set->aim);
    float floors[2 * SP_MOST_KERFS + 1] = {SP_UNCUT};
    for (int kerf = 0; kerf < planes.count; kerf++) {
        floors[2 * kerf + 1] = (float)set->levels[kerf];
        floors[2 * kerf + 2] =
            kerf + 1 < planes.count ? (float)sp_max(set->levels[kerf], set->levels[kerf + 1]) : SP_UNCUT;
    }
    size_t kept = 0;
    for (size_t first = 0; first < waste->count; first += SP_BATCH_SIZE) {
        sp_batch batch;
        int bands[SP_BATCH_SIZE];
        sp_drop_on_batch(&planes, (sp_outline){.radius = problem->radius}, waste, first, &batch);
        sp_find_bands(&planes, problem->kerf, &batch, bands);
        bool goes[SP_BATCH_SIZE];
        for (size_t i = 0; i < batch.count; i++)
            goes[i] = batch.levels[i] >= floors[bands[i]];
        kept = sp_drop_samples(waste, first, batch.count, goes, kept);
    }
    waste->count = kept;
}
