#include "survey.h"

#include <string.h>

/* The head's bodies are long, so their skylines can be coarse. */
enum { HEAD_STRIPS_PER_KERF = 3, BLADE_STRIPS_PER_KERF = SP_MOST_STRIPS_PER_KERF };

/* So it can do with one sample in this many. */
enum { HEAD_THINNING = 4 };

/* The exact test keeps the head further off than the samples would, by about so many of the problem's doubts.
 */
#define HEAD_DOUBTS 1.5

/* Samples miss the tip of a ridge. The stone is taken to start higher than they do by this share of their
 * spacing, and the target by this one. */
#define STONE_TIP_SHARE 0.5
#define TARGET_TIP_SHARE 0.15

/* The levels at which the hub is within the travel and above the floors, at one end of its run. */
static sp_span reachable_levels(const sp_comb_problem *problem, const sp_aim_frame *frame, sp_box room,
                                sp_vec3 place) {
    const sp_vec3 hub = sp_from_frame(frame, (sp_vec3){place.x, problem->radius, place.z});
    sp_span levels = {-INFINITY, INFINITY};
    for (int axis = 0; axis < 3; axis++)
        levels = sp_clip_span(levels, sp_component(hub, axis), sp_component(frame->outward, axis),
                              sp_component(room.min, axis), sp_component(room.max, axis));
    return levels;
}

void sp_survey_start(sp_survey *survey, const sp_comb_problem *problem, const sp_aim *aim) {
    survey->planes = sp_planes_of(problem, aim);
    const sp_kerf_planes *planes = &survey->planes;
    const sp_box stone = sp_box_in_frame(&planes->frame, problem->bounds);
    sp_box room = problem->head->travel;
    room.min.z =
        sp_max(room.min.z, sp_lowest_center(problem->head, &planes->frame.head) + 2 * SP_ROUNDING_MM);
    /* Below this level the blade has passed all the stone that it can meet. */
    const double widest = sp_min(sp_max(-stone.min.x, stone.max.x), problem->radius);
    const double past_stone =
        stone.min.y - problem->radius + sqrt(problem->radius * problem->radius - widest * widest);
    /* How far a pass runs is known only later. It is taken to be half of what the stone's box would ask for.
     */
    const double half_run = planes->half_run / (sp_cuts_in_steps(problem) ? 2 : 1);
    for (int kerf = 0; kerf < planes->count; kerf++) {
        const double offset = sp_kerf_offset(planes, kerf);
        const sp_span left = reachable_levels(problem, &planes->frame, room, (sp_vec3){-half_run, 0, offset});
        const sp_span right = reachable_levels(problem, &planes->frame, room, (sp_vec3){half_run, 0, offset});
        survey->limits[kerf] = sp_clamp(sp_max(left.low, right.low), past_stone, -SP_NO_CONTACT);
        survey->ceilings[kerf] = sp_min(left.high, right.high);
        survey->fin_limits[kerf] = past_stone;
    }
    survey->layer_mm = sp_min(problem->radius, stone.max.y - past_stone) / SP_LAYERS;
}

/* Raises each limit to where a body with these ends along the spindle rests on the skyline. */
static void raise_limits(double *limits, const sp_kerf_planes *planes, const sp_skyline *skyline,
                         sp_span body) {
    for (int kerf = 0; kerf < planes->count; kerf++)
        limits[kerf] = sp_max(limits[kerf], sp_highest_contact(skyline, planes, kerf, body));
}

/* A slab about a kerf's plane, narrowed by the half strip that a skyline adds on average. */
static sp_span slab_of(const sp_kerf_planes *planes, double half_width) {
    half_width = sp_max(half_width - planes->spacing / BLADE_STRIPS_PER_KERF / 2, 0);
    return (sp_span){-half_width, half_width};
}

void sp_survey_kept(sp_survey *survey, const sp_comb_problem *problem, const sp_samples *kept) {
    const sp_kerf_planes *planes = &survey->planes;
    const double tip = TARGET_TIP_SHARE * sqrt(kept->share);
    sp_skyline skyline;
    sp_skyline_clear(&skyline, planes, BLADE_STRIPS_PER_KERF);
    sp_drop_on(&skyline, planes, (sp_outline){.radius = problem->radius, .margin = problem->allowance + tip},
               kept);
    raise_limits(survey->limits, planes, &skyline,
                 slab_of(planes, problem->kerf / 2 + problem->allowance + tip));
    raise_limits(survey->fin_limits, planes, &skyline, (sp_span){0, planes->spacing});
}

void sp_survey_head(sp_survey *survey, const sp_comb_problem *problem, const sp_scene *scene) {
    const sp_kerf_planes *planes = &survey->planes;
    const sp_samples standing = sp_first_samples(&scene->standing, scene->standing.count / HEAD_THINNING + 1);
    const sp_samples kept = sp_first_samples(&scene->kept, scene->kept.count / HEAD_THINNING / 2 + 1);
    for (sp_body_kind kind = 0; kind < SP_BODY_COUNT; kind++) {
        const sp_body *body = &problem->head->bodies[kind];
        if (!body->present || (kind == SP_BLADE && scene->obstacles.count == 0))
            continue;
        const sp_outline outline = {.radius = body->radius,
                                    .is_guard = kind == SP_GUARD,
                                    .margin = problem->head->margin + HEAD_DOUBTS * problem->doubt +
                                              0.4 * cbrt(standing.share)};
        sp_skyline skyline;
        sp_skyline_clear(&skyline, planes, HEAD_STRIPS_PER_KERF);
        sp_drop_on(&skyline, planes, outline, &scene->obstacles);
        if (kind != SP_BLADE) {
            sp_drop_on(&skyline, planes, outline, &standing);
            sp_drop_on(&skyline, planes, outline, &kept);
        }
        raise_limits(survey->limits, planes, &skyline,
                     (sp_span){body->low - outline.margin, body->high + outline.margin});
    }
}

void sp_find_bands(const sp_kerf_planes *planes, double kerf_mm, const sp_batch *batch, int *bands) {
    /* A sample's band is the number of kerf walls before it. */
    const float half = (float)(kerf_mm / planes->spacing / 2);
    const float last = (float)planes->count - 0.5F;
    const size_t count = batch->count;
    for (size_t i = 0; i < count; i++) {
        float place = batch->places[i] > -0.5F ? batch->places[i] : -0.5F;
        place = place < last ? place : last;
        bands[i] = (int)(place + 1 + half) + (int)(place + 1 - half);
    }
}

static void count_in_layers(sp_survey *survey, double kerf_mm, const sp_batch *batch) {
    int bands[SP_BATCH_SIZE] = {0};
    sp_find_bands(&survey->planes, kerf_mm, batch, bands);
    const float layers_per_mm = (float)(1 / survey->layer_mm);
    /* Most samples lie below their floor, in no order that a branch could foresee. So the others are listed
     * first. */
    size_t listed[SP_BATCH_SIZE] = {0};
    size_t count = 0;
    for (size_t i = 0; i < batch->count; i++) {
        listed[count] = i;
        count += batch->levels[i] >= survey->layers[bands[i]].floor;
    }
    for (size_t i = 0; i < count; i++) {
        sp_layers *layers = &survey->layers[bands[listed[i]]];
        const float height = (batch->levels[listed[i]] - layers->floor) * layers_per_mm;
        layers->above[height < SP_LAYERS - 1 ? (int)height : SP_LAYERS - 1]++;
    }
}

static void clear_layers(sp_survey *survey) {
    const int count = survey->planes.count;
    memset(survey->layers, 0, (size_t)(2 * count + 1) * sizeof *survey->layers);
    survey->layers[0].floor = -SP_NO_CONTACT;
    for (int kerf = 0; kerf < count; kerf++) {
        const double next_limit = kerf + 1 < count ? survey->limits[kerf + 1] : -SP_NO_CONTACT;
        survey->layers[2 * kerf + 1].floor = (float)survey->limits[kerf];
        survey->layers[2 * kerf + 2].floor =
            (float)sp_max(survey->fin_limits[kerf], sp_max(survey->limits[kerf], next_limit));
    }
}

void sp_survey_stone(sp_survey *survey, const sp_comb_problem *problem, const sp_scene *scene) {
    const sp_kerf_planes *planes = &survey->planes;
    const sp_outline blade = {.radius = problem->radius};
    sp_skyline skyline;
    sp_skyline_clear(&skyline, planes, BLADE_STRIPS_PER_KERF);
    clear_layers(survey);
    survey->sample_mm3 = scene->waste.share;
    for (size_t first = 0; first < scene->waste.count; first += SP_BATCH_SIZE) {
        sp_batch batch;
        sp_drop_on_batch(planes, blade, &scene->waste, first, &batch);
        count_in_layers(survey, problem->kerf, &batch);
        sp_skyline_add(&skyline, &batch);
    }
    if (scene->standing.x != scene->waste.x)
        sp_drop_on(&skyline, planes, blade, &scene->standing);
    for (int band = 1; band < 2 * planes->count; band++)
        for (int layer = SP_LAYERS - 1; layer-- > 0;)
            survey->layers[band].above[layer] += survey->layers[band].above[layer + 1];
    const double lead_in = problem->doubt + STONE_TIP_SHARE * cbrt(scene->standing.share);
    const sp_span slab = slab_of(planes, problem->kerf / 2 + problem->doubt);
    for (int kerf = 0; kerf < planes->count; kerf++)
        survey->starts[kerf] = sp_highest_contact(&skyline, planes, kerf, slab) + lead_in;
}

static double volume_above(const sp_survey *survey, const sp_layers *layers, double level) {
    const double height = sp_clamp((level - layers->floor) / survey->layer_mm, 0, SP_LAYERS);
    const int layer = (int)sp_min(height, SP_LAYERS - 1);
    const double in_layer = (double)layers->above[layer] - layers->above[layer + 1];
    return survey->sample_mm3 * (layers->above[layer] - (height - layer) * in_layer);
}

double sp_kerf_volume(const sp_survey *survey, int kerf, double level) {
    return volume_above(survey, &survey->layers[2 * kerf + 1], level);
}

double sp_fin_volume(const sp_survey *survey, int fin, double level) {
    return fin < 0 ? 0 : volume_above(survey, &survey->layers[2 * fin + 2], level);
}
