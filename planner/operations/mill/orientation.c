/* Chooses the direction of the zigzag's rows.
 *
 * 1. Apply the two rules of "Determination of Cutting Orientation in Zigzag Milling Operations: A Geometrical
 *    Approach": along the longest edge, and along the edge that needs the fewest traverses. The goal `length`
 *    takes the first, and a direction that the options give overrides both.
 * 2. For the other goals, plan the real zigzag along each edge of the region and at even steps of angle, and
 *    keep the best.
 * 3. For the goal `passes`, also sweep through all directions, from each at which the count could fall to the
 *    next. */
#include "orientation.h"

#include "runtime.h"
#include "toolpath.h"
#include "zigzag.h"

#include <assert.h>

/* At most this many levels are planned for each direction. Each stands for a group of its neighbours. */
enum { MAX_SAMPLED_LEVELS = 8 };

/* A region has few corners and is quick to plan, so its time is searched in finer steps than whole degrees.
 */
enum { FINE_STEPS_PER_DEG = 10 };

/* An edge is parallel to a direction if it extends less than this across it. */
#define PARALLEL_TOLERANCE_MM 1e-6

/* A direction must save this much to replace an earlier one, so that rounding does not decide a tie. */
#define MIN_SAVING_MIN 1e-9

/* The sweep always turns by at least this, so that it gets past each event. */
#define MIN_TURN_DEG 0.001

/* Bounds the sweep's work on outlines of very many corners, which get a coarser turn. */
#define MAX_CORNER_VISITS 1e8

/* A pocket reaches past the height map by the mill's radius and a little more. This many diameters on its
 * diagonal cover that. */
#define DIAGONAL_MARGIN_DIAMETERS 4

typedef struct {
    const sp_levels *levels;
    sp_zigzag zigzag; /* scratch space */
    bool out_of_memory;
} direction_search;

typedef struct {
    const sp_level *level;
    size_t weight; /* the number of levels that it stands for */
} level_sample;

/* Divides the levels into groups and takes the middle one of each. Returns the number of samples. */
static size_t sample_levels(const sp_levels *levels, level_sample samples[MAX_SAMPLED_LEVELS]) {
    const size_t group_size = levels->count / MAX_SAMPLED_LEVELS + 1;
    size_t count = 0;
    for (size_t first = 0; first < levels->count; first += group_size) {
        const size_t remaining = levels->count - first;
        const size_t weight = remaining < group_size ? remaining : group_size;
        assert(count < MAX_SAMPLED_LEVELS);
        samples[count++] = (level_sample){.level = &levels->items[first + weight / 2], .weight = weight};
    }
    return count;
}

/* Each of the zigzag's lines also costs a ramp at its start, and a rapid up and down. */
static double zigzag_minutes(const sp_workpiece *work, const sp_zigzag *zigzag) {
    const sp_milling *mill = &work->job->milling;
    const double entries = (double)zigzag->lines.count;
    const double feed_mm = zigzag->feed_mm + entries * mill->depth_mm / SP_RAMP_SLOPE;
    const double vertical_mm = 2 * entries * (mill->depth_mm + work->head->margin);
    return feed_mm / mill->feed_mm_min + (zigzag->rapid_mm + vertical_mm) / work->head->rapid;
}

/* Estimates the passes and minutes of all the levels' zigzags in one direction. */
static sp_orientation evaluate(direction_search *search, double direction_deg) {
    const sp_workpiece *work = search->levels->work;
    const double stepover = work->job->milling.stepover_mm;
    sp_orientation total = {.direction_deg = direction_deg - 180 * floor(direction_deg / 180)};
    level_sample samples[MAX_SAMPLED_LEVELS];
    const size_t count = sample_levels(search->levels, samples);
    for (size_t i = 0; i < count && !sp_cancelled(work->runtime); i++) {
        /* Copies of a level share its points, and so its zigzag. */
        const sp_level *level = samples[i].level;
        const bool is_planned =
            i > 0 && level->pocket.points.items == samples[i - 1].level->pocket.points.items;
        if (!is_planned && !sp_plan_zigzag(level, total.direction_deg, stepover, &search->zigzag))
            search->out_of_memory = true;
        total.passes += samples[i].weight * search->zigzag.passes;
        total.minutes += (double)samples[i].weight * zigzag_minutes(work, &search->zigzag);
    }
    return total;
}

/* The polygon that the paper's rules are applied to: the region, or else the stone at the middle level. */
static sp_polygon reference_outline(const sp_levels *levels) {
    const sp_outlines *region = &levels->options->region;
    if (region->count)
        return (sp_polygon){.corners = (sp_vec2 *)region->corners, .count = region->sizes[0]};
    const sp_polylines *stone = &levels->items[levels->count / 2].to_clear;
    return (sp_polygon){.corners = stone->points.items, .count = stone->count ? (int)stone->ends[0] : 0};
}

static sp_vec2 edge_vector(sp_polygon outline, int index) {
    return sp_sub2(sp_corner_after(outline, index), outline.corners[index]);
}

static double direction_deg_of(sp_vec2 vector) {
    return atan2(vector.y, vector.x) / SP_DEGREE;
}

/* Both rules choose among the directions of the outline's edges.
 *
 * Longest edge: the rows add up to area ÷ stepover in any direction, and the links to half of every edge that
 * is not parallel to them. So the path is shortest where the parallel edges are longest in total.
 *
 * Fewest traverses: the rows are as many as fit in the heights of the outline's trapezoids, which add up to
 * half of every edge's extent across the rows. */
static void apply_paper_rules(direction_search *search, sp_polygon outline, sp_mill_figures *figures) {
    double most_parallel = 0;
    double least_height = INFINITY;
    double longest_edge_deg = 0;
    double fewest_traverses_deg = 0;
    for (int i = 0; i < outline.count; i++) {
        const sp_vec2 along = sp_unit2(edge_vector(outline, i));
        double parallel = 0;
        double height = 0;
        for (int k = 0; k < outline.count; k++) {
            const sp_vec2 edge = edge_vector(outline, k);
            const double extent = fabs(sp_cross2(along, edge));
            if (extent < PARALLEL_TOLERANCE_MM)
                parallel += sp_length2(edge);
            height += extent;
        }
        if (parallel > most_parallel) {
            most_parallel = parallel;
            longest_edge_deg = direction_deg_of(along);
        }
        if (height < least_height) {
            least_height = height;
            fewest_traverses_deg = direction_deg_of(along);
        }
    }
    figures->longest_edge = evaluate(search, longest_edge_deg);
    figures->fewest_traverses = evaluate(search, fewest_traverses_deg);
}

/* Time decides, unless the goal is passes and those differ. */
static bool is_better(sp_mill_goal goal, sp_orientation candidate, sp_orientation best) {
    if (goal == SP_MINIMIZE_PASSES && candidate.passes != best.passes)
        return candidate.passes < best.passes;
    return candidate.minutes < best.minutes - MIN_SAVING_MIN;
}

static void try_direction(direction_search *search, double direction_deg, sp_orientation *best) {
    const sp_orientation candidate = evaluate(search, direction_deg);
    if (is_better(search->levels->options->minimize, candidate, *best))
        *best = candidate;
}

/* Turns through every direction, each time by as much as cannot make the passes fewer. */
static void sweep_for_fewest_passes(direction_search *search, sp_orientation *best) {
    const sp_workpiece *work = search->levels->work;
    const sp_height_map *map = work->map;
    const sp_milling *mill = &work->job->milling;
    const double diagonal =
        map->cell * hypot(map->columns, map->rows) + DIAGONAL_MARGIN_DIAMETERS * mill->diameter_mm;

    level_sample samples[MAX_SAMPLED_LEVELS];
    const size_t count = sample_levels(search->levels, samples);
    size_t corners = 0;
    for (size_t i = 0; i < count; i++)
        corners += samples[i].level->pocket.points.count;
    const double min_turn_deg = sp_max(MIN_TURN_DEG, 180 * (double)corners / MAX_CORNER_VISITS);

    double direction_deg = 0;
    while (direction_deg < 180 && !sp_cancelled(work->runtime)) {
        double slack_mm = INFINITY;
        size_t passes = 0;
        for (size_t i = 0; i < count; i++)
            passes += samples[i].weight *
                      sp_count_passes(samples[i].level, direction_deg, mill->stepover_mm, &slack_mm);
        if (passes < best->passes)
            try_direction(search, direction_deg, best);

        /* For each radian turned, the rows and the boundary each shift by at most the diagonal. */
        direction_deg += sp_max(slack_mm / (2 * diagonal) / SP_DEGREE, min_turn_deg);
    }
}

/* Starts from the paper's two directions, so the result is never worse than either. */
static sp_orientation search_directions(direction_search *search, sp_polygon outline,
                                        const sp_mill_figures *figures) {
    const sp_mill_goal goal = search->levels->options->minimize;
    const bool has_region = search->levels->options->region.count > 0;
    sp_orientation best = figures->longest_edge;
    if (is_better(goal, figures->fewest_traverses, best))
        best = figures->fewest_traverses;

    if (has_region)
        for (int i = 0; i < outline.count; i++)
            try_direction(search, direction_deg_of(edge_vector(outline, i)), &best);

    const int steps_per_deg = has_region && goal == SP_MINIMIZE_TIME ? FINE_STEPS_PER_DEG : 1;
    for (int i = 0; i < 180 * steps_per_deg; i++)
        try_direction(search, (double)i / steps_per_deg, &best);

    if (goal == SP_MINIMIZE_PASSES)
        sweep_for_fewest_passes(search, &best);
    return best;
}

bool sp_choose_orientation(const sp_levels *levels, sp_operation_result *result) {
    assert(levels->count > 0);
    const sp_mill_options *options = levels->options;
    const sp_polygon outline = reference_outline(levels);
    sp_mill_figures *figures = &result->mill;
    direction_search search = {.levels = levels};

    apply_paper_rules(&search, outline, figures);
    if (sp_given(options->direction_deg))
        figures->taken = evaluate(&search, options->direction_deg);
    else if (options->minimize == SP_MINIMIZE_LENGTH)
        figures->taken = figures->longest_edge;
    else
        figures->taken = search_directions(&search, outline, figures);

    result->direction_deg = figures->taken.direction_deg;
    sp_polylines_free(&search.zigzag.lines);
    return !search.out_of_memory;
}
