/* Each kerf is fed toward the line where the two meet, so the wedge lies on the side of each that the other
 * comes from.
 *
 * 1. For each kerf, find the level at which it has parted all the stone between the wedge and the rest.
 * 2. Survey it like any kerf, for the level that the target and the head allow.
 * 3. If that is too high, move the other kerf outward by the difference, and look again. */
#include "notch.h"

/* The angle between the two kerfs, in degrees. A wedge that is sharper would jam, and a flatter one is thin.
 */
#define SHARPEST_DEG 60.0
#define FLATTEST_DEG 135.0

enum { MOST_LOOKS = 3 };

/* A notch backs off this much further than it must, in mm, so that the next look does not fail by a hair. */
#define BACK_OFF_SLACK_MM 2.0

/* Samples miss the corner of the stone that a kerf must reach, by about this share of their spacing. */
#define CORNER_SHARE 0.5

int sp_anchor_kerf(const sp_kerf_planes *planes) {
    const double kerf = round(-planes->first / planes->spacing);
    return kerf >= 0 && kerf < planes->count ? (int)kerf : -1;
}

sp_plane sp_notch_plane(const sp_kerf_set *notch, int side) {
    const sp_aim_frame own = sp_frame_of_aim(side ? &notch->second_aim : &notch->aim);
    const sp_aim_frame other = sp_frame_of_aim(side ? &notch->aim : &notch->second_aim);
    const sp_vec3 normal = sp_scale(own.head.spindle, sp_dot(own.head.spindle, other.outward) < 0 ? -1 : 1);
    return (sp_plane){normal, sp_dot(normal, own.origin)};
}

static bool has_usable_angle(const sp_kerf_set *notch) {
    const double cosine = -sp_dot(sp_notch_plane(notch, 0).normal, sp_notch_plane(notch, 1).normal);
    return cosine <= cos(SHARPEST_DEG * SP_DEGREE) && cosine >= cos(FLATTEST_DEG * SP_DEGREE);
}

double sp_parting_level(const sp_comb_problem *problem, const sp_kerf_set *notch, int side,
                        const sp_kerf_planes *planes, const sp_samples *stone, double margin) {
    const sp_plane own = sp_notch_plane(notch, side);
    const sp_plane other = sp_notch_plane(notch, !side);
    const float half = (float)(problem->kerf / 2 + margin);
    float lowest = INFINITY;
    for (size_t first = 0; first < stone->count; first += SP_BATCH_SIZE) {
        sp_batch batch;
        float over_own[SP_BATCH_SIZE];
        float over_other[SP_BATCH_SIZE];
        sp_drop_on_batch(planes, (sp_outline){.radius = problem->radius, .margin = -margin}, stone, first,
                         &batch);
        sp_heights_over(own, stone, first, batch.count, over_own);
        sp_heights_over(other, stone, first, batch.count, over_other);
        for (size_t i = 0; i < batch.count; i++)
            if (fabsf(over_own[i]) <= half && over_other[i] >= -half && batch.levels[i] < lowest)
                lowest = batch.levels[i];
    }
    return lowest;
}

bool sp_back_notch_off(const sp_comb_problem *problem, sp_kerf_set *notch, const double shortfalls[2]) {
    if (sp_max(shortfalls[0], shortfalls[1]) > problem->radius)
        return false;
    sp_vec3 shift = {0};
    for (int side = 0; side < 2; side++)
        if (shortfalls[side] > 0) {
            const sp_vec3 outward = sp_frame_of_aim(side ? &notch->second_aim : &notch->aim).outward;
            shift = sp_add_scaled(shift, outward, shortfalls[side] + BACK_OFF_SLACK_MM);
        }
    notch->aim.anchor = sp_add(notch->aim.anchor, shift);
    notch->second_aim.anchor = sp_add(notch->second_aim.anchor, shift);
    return true;
}

bool sp_random_notch(const sp_comb_problem *problem, sp_aim first, sp_random *random, sp_kerf_set *notch) {
    const sp_aim_frame frame = sp_frame_of_aim(&first);
    const double angle = sp_random_between(random, SHARPEST_DEG, FLATTEST_DEG) * SP_DEGREE;
    const double side = sp_random_below(random, 2) ? 1 : -1;
    const sp_vec3 outward =
        sp_add_scaled(sp_scale(frame.outward, cos(angle)), frame.head.spindle, side * sin(angle));
    /* Both hubs start over the middle of the stone, and run a random part of its width. */
    const sp_box stone = sp_box_in_frame(&frame, problem->bounds);
    first.anchor = sp_add_scaled(first.anchor, frame.across, sp_box_center(stone).x);
    first.half_run = sp_max(sp_random_between(random, -0.5, 0.5), 0) * sp_box_size(stone).x;
    notch->is_notch = true;
    notch->aim = first;
    notch->second_aim = first;
    sp_turn_aim_to(problem, &notch->second_aim, sp_cross(frame.across, outward), outward);
    return has_usable_angle(notch);
}

void sp_nudge_notch(const sp_comb_problem *problem, sp_kerf_set *notch, double scale, sp_random *random) {
    const int side = sp_random_below(random, 2);
    sp_aim *aim = side ? &notch->second_aim : &notch->aim;
    /* A kerf's plane is worth moving much further than the planes of a set, which repeat. */
    const double deeper = scale * problem->radius / 4 * sp_random_between(random, -0.5, 1);
    const sp_vec3 shift = sp_scale(sp_frame_of_aim(aim).outward, -deeper);
    *aim = sp_nudge_aim(problem, *aim, scale / 2, random);
    notch->aim.anchor = sp_add(notch->aim.anchor, shift);
    notch->second_aim.anchor = sp_add(notch->second_aim.anchor, shift);
}

/* Which samples of a batch lie within `margin` of the wedge and its kerfs. */
static size_t find_in_wedge(const sp_kerf_set *notch, double margin, const sp_samples *samples, size_t first,
                            bool *inside) {
    const size_t count = samples->count - first < SP_BATCH_SIZE ? samples->count - first : SP_BATCH_SIZE;
    float heights[2][SP_BATCH_SIZE];
    const float least = (float)-margin;
    for (int side = 0; side < 2; side++)
        sp_heights_over(notch->faces[side], samples, first, count, heights[side]);
    for (size_t i = 0; i < count; i++)
        inside[i] = (heights[0][i] > least) & (heights[1][i] > least);
    return count;
}

static size_t count_in_wedge(const sp_kerf_set *notch, double margin, const sp_samples *samples) {
    size_t total = 0;
    for (size_t first = 0; first < samples->count; first += SP_BATCH_SIZE) {
        bool inside[SP_BATCH_SIZE];
        const size_t count = find_in_wedge(notch, margin, samples, first, inside);
        for (size_t i = 0; i < count; i++)
            total += inside[i];
    }
    return total;
}

/* Steps 1 and 2. Adds the kerf's minutes, and returns how much deeper it would have to go than it may. */
static double survey_side(const sp_comb_problem *problem, const sp_scene *scene, sp_survey *survey,
                          sp_kerf_set *notch, int side) {
    sp_survey_start(survey, problem, side ? &notch->second_aim : &notch->aim);
    const int kerf = sp_anchor_kerf(&survey->planes);
    const double margin = problem->doubt + CORNER_SHARE * cbrt(scene->standing.share);
    const double level = sp_parting_level(problem, notch, side, &survey->planes, &scene->standing, margin);
    if (kerf < 0 || isinf(level) || level < SP_NO_CONTACT / 2)
        return INFINITY;
    sp_survey_kept(survey, problem, &scene->kept);
    sp_survey_head(survey, problem, scene);
    const double shortfall = survey->limits[kerf] - level;
    if (shortfall > 0)
        return shortfall;
    sp_survey_stone(survey, problem, scene);
    notch->minutes += sp_minutes_to_level(problem, survey, kerf, level);
    return survey->starts[kerf] < survey->ceilings[kerf] ? shortfall : INFINITY;
}

int sp_estimate_notch(const sp_comb_problem *problem, const sp_scene *scene, sp_survey *survey,
                      sp_kerf_set *notch) {
    notch->kerf_count = 0;
    notch->removed_mm3 = 0;
    int looks = 0;
    for (bool may_fit = has_usable_angle(notch); may_fit && looks < MOST_LOOKS;) {
        looks++;
        notch->minutes = 0;
        const double first = survey_side(problem, scene, survey, notch, 0);
        const double shortfalls[2] = {first,
                                      isinf(first) ? first : survey_side(problem, scene, survey, notch, 1)};
        if (shortfalls[0] > 0 || shortfalls[1] > 0) {
            may_fit = sp_back_notch_off(problem, notch, shortfalls);
            continue;
        }
        for (int side = 0; side < 2; side++)
            notch->faces[side] = sp_notch_plane(notch, side);
        if (count_in_wedge(notch, problem->kerf / 2, &scene->kept) > 0)
            break;
        notch->kerf_count = 2;
        notch->removed_mm3 =
            (double)count_in_wedge(notch, problem->kerf / 2, &scene->waste) * scene->waste.share;
        break;
    }
    if (notch->kerf_count == 0)
        notch->minutes = 0;
    return looks;
}

void sp_remove_notched(const sp_comb_problem *problem, const sp_kerf_set *notch, sp_samples *waste) {
    size_t kept = 0;
    for (size_t first = 0; first < waste->count; first += SP_BATCH_SIZE) {
        bool goes[SP_BATCH_SIZE];
        const size_t count = find_in_wedge(notch, problem->kerf / 2, waste, first, goes);
        kept = sp_drop_samples(waste, first, count, goes, kept);
    }
    waste->count = kept;
}
