/* Which way the rows run. The two rules are those of "Determination of Cutting Orientation in Zigzag Milling
 * Operations: A Geometrical Approach"; the search compares real paths. */
#include "levels.h"

#include "runtime.h"

enum { SAMPLED_LEVELS = 8, FINE_STEPS = 10 };

#define FINEST_TURN_DEG 0.001

/* Bounds the sweep's work on outlines of very many corners. */
#define MOST_CORNER_VISITS 1e8

typedef struct {
    const sp_levels *all;
    sp_zigzag path;
    bool has_memory;
} trial;

/* Of many levels, a few stand for all. Returns how many the one from `first` on stands for. */
static size_t sample_level(const sp_levels *all, size_t first, const sp_level **level) {
    const size_t stride = all->count / SAMPLED_LEVELS + 1;
    const size_t weight = all->count - first < stride ? all->count - first : stride;
    *level = &all->levels[first + weight / 2];
    return weight;
}

/* Levels that are alike are planned once. */
static sp_orientation try_direction(trial *work, double direction_deg) {
    const sp_levels *all = work->all;
    const sp_milling *mill = &all->work->job->milling;
    const sp_head_model *head = all->work->head;
    sp_orientation found = {.direction_deg = direction_deg - 180 * floor(direction_deg / 180)};
    const sp_vec2 *planned = NULL;
    for (size_t first = 0, weight; first < all->count && !sp_cancelled(all->work->runtime); first += weight) {
        const sp_level *level = NULL;
        weight = sample_level(all, first, &level);
        if (!first || planned != level->open.points.points)
            work->has_memory &= sp_plan_zigzag(level, found.direction_deg, mill->stepover_mm, &work->path);
        planned = level->open.points.points;
        const double entries = (double)work->path.lines.count,
                     feed = work->path.feed_mm + entries * mill->depth_mm / SP_RAMP_SLOPE;
        const double lifts = 2 * entries * (mill->depth_mm + head->margin);
        found.passes += weight * work->path.passes;
        found.minutes +=
            (double)weight * (feed / mill->feed_mm_min + (work->path.jump_mm + lifts) / head->rapid);
    }
    return found;
}

/* The region's corners, or else those of the stone at the middle level. */
static sp_polygon outline_of(const sp_levels *all) {
    const sp_outlines *region = &all->options->region;
    const sp_lines *stone = &all->levels[all->count / 2].remaining;
    if (region->count)
        return (sp_polygon){(sp_vec2 *)region->corners, region->sizes[0]};
    return (sp_polygon){stone->points.points, stone->count ? (int)stone->ends[0] : 0};
}

static sp_vec2 edge_of(sp_polygon outline, int index) {
    return sp_sub2(sp_corner_after(outline, index), outline.corners[index]);
}

static double direction_of(sp_vec2 edge) {
    return atan2(edge.y, edge.x) / SP_DEGREE;
}

/* Both rules run along an edge. In the length model the rows add up to area ÷ step whatever their direction,
 * and the links to half of every edge that is not along them. The trapezoids' heights add up to half of every
 * edge's extent across them. */
static void follow_paper(trial *work, sp_polygon outline, sp_mill_figures *figures) {
    double longest = 0, lowest = INFINITY, directions[2] = {0, 0};
    for (int i = 0; i < outline.count; i++) {
        const sp_vec2 along = sp_unit2(edge_of(outline, i));
        double parallel = 0, heights = 0;
        for (int k = 0; k < outline.count; k++) {
            const double extent = fabs(sp_cross2(along, edge_of(outline, k)));
            parallel += extent < 1e-6 ? sp_length2(edge_of(outline, k)) : 0;
            heights += extent;
        }
        directions[0] = parallel > longest ? direction_of(along) : directions[0];
        directions[1] = heights < lowest ? direction_of(along) : directions[1];
        longest = sp_max(longest, parallel);
        lowest = sp_min(lowest, heights);
    }
    figures->longest_edge = try_direction(work, directions[0]);
    figures->fewest_traverses = try_direction(work, directions[1]);
}

static void keep_better(sp_mill_goal goal, sp_orientation tried, sp_orientation *best) {
    const bool by_passes = goal == SP_MINIMIZE_PASSES && tried.passes != best->passes;
    if (by_passes ? tried.passes < best->passes : tried.minutes < best->minutes - 1e-9)
        *best = tried;
}

/* Turns through every direction, each time by as much as cannot lower the passes. Rows and outline each shift
 * by at most the stone's diagonal for a radian. */
static void sweep_for_least_passes(trial *work, sp_orientation *best) {
    const sp_levels *all = work->all;
    const sp_height_map *map = all->work->map;
    const sp_milling *mill = &all->work->job->milling;
    const double diagonal = map->cell * hypot(map->columns, map->rows) + 4 * mill->diameter_mm;
    for (double direction = 0; direction < 180 && !sp_cancelled(all->work->runtime);) {
        double slack = INFINITY;
        size_t passes = 0, corners = 0;
        for (size_t first = 0, weight; first < all->count; first += weight) {
            const sp_level *level = NULL;
            weight = sample_level(all, first, &level);
            passes += weight * sp_count_passes(level, direction, mill->stepover_mm, &slack);
            corners += level->open.points.count;
        }
        if (passes < best->passes)
            keep_better(SP_MINIMIZE_PASSES, try_direction(work, direction), best);
        direction += sp_max(slack / (2 * diagonal) / SP_DEGREE,
                            sp_max(FINEST_TURN_DEG, 180 * (double)corners / MOST_CORNER_VISITS));
    }
}

bool sp_choose_orientation(const sp_levels *all, sp_operation_result *result) {
    const sp_mill_options *options = all->options;
    const sp_polygon outline = outline_of(all);
    sp_mill_figures *figures = &result->mill;
    trial work = {all, .has_memory = true};
    follow_paper(&work, outline, figures);
    figures->taken = sp_given(options->direction_deg) ? try_direction(&work, options->direction_deg)
                                                      : figures->longest_edge;
    if (!sp_given(options->direction_deg) && options->minimize != SP_MINIMIZE_LENGTH) {
        const int steps = options->region.count && options->minimize == SP_MINIMIZE_TIME ? FINE_STEPS : 1;
        keep_better(options->minimize, figures->fewest_traverses, &figures->taken);
        for (int i = 0; options->region.count && i < outline.count; i++)
            keep_better(options->minimize, try_direction(&work, direction_of(edge_of(outline, i))),
                        &figures->taken);
        for (int i = 0; i < 180 * steps; i++)
            keep_better(options->minimize, try_direction(&work, (double)i / steps), &figures->taken);
        if (options->minimize == SP_MINIMIZE_PASSES)
            sweep_for_least_passes(&work, &figures->taken);
    }
    result->direction_deg = figures->taken.direction_deg;
    sp_lines_free(&work.path.lines);
    return work.has_memory;
}
