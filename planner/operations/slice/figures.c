/* What a slice leaves, and how it compares. */
#include "section.h"

/* A fin is taken to break this far above its shallower kerf at most, in mm. */
#define STUMP 0.1

/* The highest that the stone can stand anywhere within `reach` of a point: over the kerfs and the fins there.
 */
static double floor_near(const sp_comb *comb, const sp_row *rows, sp_vec2 at, double reach) {
    const double half = comb->work->head->saw.kerf_mm / 2, last = (double)comb->plane_count - 1;
    const double across = (at.y - sp_plane_offset(comb, 0)) / comb->step,
                 along = (at.x - comb->length.low) / comb->cell;
    double highest = -INFINITY;
    const size_t first_plane = (size_t)sp_clamp(across - reach / comb->step, 0, sp_max(last - 1, 0));
    const size_t last_plane = (size_t)sp_clamp(ceil(across + reach / comb->step), 0, last);
    double within = INFINITY;
    for (size_t plane = first_plane; plane <= last_plane; plane++) {
        double floor = -INFINITY;
        for (int column = (int)sp_clamp(along - reach / comb->cell, 0, comb->columns - 1);
             column <= (int)sp_clamp(along + reach / comb->cell, 0, comb->columns - 1); column++)
            floor = sp_max(floor, rows[plane].floor[column]);
        highest = sp_max(highest, floor);
        within = fabs(at.y - sp_plane_offset(comb, plane)) + reach <= half ? sp_min(within, floor) : within;
    }
    return sp_min(highest, within);
}

static bool is_in_kerf(const sp_comb *comb, double across) {
    const size_t nearest = (size_t)sp_max(round((across - sp_plane_offset(comb, 0)) / comb->step), 0);
    const double half = comb->work->head->saw.kerf_mm / 2;
    return !sp_leaves_fins(comb) || fabs(across - sp_plane_offset(comb, nearest)) <= half ||
           across > comb->width.high - 2 * half;
}

static size_t cell_under(const sp_comb *comb, size_t plane, int column) {
    return sp_height_map_cell(comb->work->map,
                              sp_add_scaled2(sp_scale2(comb->across, sp_plane_offset(comb, plane)),
                                             comb->along, comb->length.low + (column + 0.5) * comb->cell));
}

static double height_under(const sp_comb *comb, const float *heights, size_t plane, int column) {
    return heights[cell_under(comb, plane, column)];
}

/* A mill takes the same row in layers, each from its first stone to its last. */
static double milled_length(const sp_comb *comb, size_t plane, const sp_row *row) {
    const sp_height_map *map = comb->work->map;
    double top = -INFINITY, length = 0;
    for (int column = 0; column < comb->columns; column++)
        top = sp_max(top, height_under(comb, map->top, plane, column));
    const double depth = sp_max(comb->work->job->milling.depth_mm, (top - comb->to_z) / 1e4);
    for (int layer = 0; top - layer * depth > comb->to_z; layer++) {
        const double level = top - layer * depth;
        int first = comb->columns, last = -1;
        for (int column = 0; column < comb->columns; column++)
            if (row->floor[column] < level &&
                height_under(comb, map->top, plane, column) > sp_max(level - depth, row->floor[column])) {
                first = column < first ? column : first;
                last = column;
            }
        length += sp_max(last + 1 - first, 0) * comb->cell;
    }
    return length;
}

/* The least circle through three points of the section, at any spacing, once the middle one is raised by the
 * tolerance: a larger disc would leave more than that in the hollow. */
static double least_hollow(const sp_comb *comb, size_t plane) {
    if (comb->columns < 1)
        return INFINITY;
    double heights[comb->columns], least = INFINITY;
    for (int column = 0; column < comb->columns; column++)
        heights[column] = height_under(comb, comb->work->map->target, plane, column);
    for (int gap = 3; gap < comb->columns / 2; gap *= 2)
        for (int column = gap; column + gap < comb->columns; column++) {
            const double middle = heights[column] + comb->tolerance;
            const sp_vec2 back = {-gap * comb->cell, heights[column - gap] - middle},
                          on = {gap * comb->cell, heights[column + gap] - middle};
            if (isfinite(back.y + on.y) && back.y + on.y > 0)
                least = sp_min(least, sp_length2(back) * sp_length2(on) * sp_distance2(back, on) /
                                          (2 * sp_cross2(on, back)));
        }
    return least;
}

void sp_account_for(const sp_comb *comb, const sp_row *rows, sp_operation_result *result) {
    sp_height_map *map = comb->work->map;
    sp_slice_figures *figures = &result->slice;
    const double reach = (fabs(comb->along.x) + fabs(comb->along.y)) * map->cell / 2;
    double hollow = INFINITY;
    for (size_t plane = 0; plane < comb->plane_count; plane++) {
        figures->milling_path_mm += milled_length(comb, plane, &rows[plane]);
        figures->fins.count += sp_leaves_fins(comb) && plane && rows[plane].count && rows[plane - 1].count;
        hollow = sp_min(hollow, least_hollow(comb, plane));
    }
    figures->least_concave_radius_mm = isinf(hollow) ? SP_NONE : hollow;
    figures->milling_min = figures->milling_path_mm / comb->work->job->milling.feed_mm_min;
    figures->fins.thickness_mm = figures->fins.count ? comb->step - comb->work->head->saw.kerf_mm : 0;
    for (size_t i = 0; i < sp_height_map_size(map); i++) {
        if (isinf(map->ceiling[i]))
            continue;
        const sp_vec2 center = sp_height_map_center(map, i),
                      at = {sp_dot2(center, comb->along), sp_dot2(center, comb->across)};
        const double volume = sp_height_map_lower(map, i, floor_near(comb, rows, at, 0));
        map->ceiling[i] = fminf(map->ceiling[i], (float)(floor_near(comb, rows, at, reach) + STUMP));
        result->removed_mm3 += volume;
        if (is_in_kerf(comb, at.y))
            continue;
        figures->fins.volume_mm3 += volume;
        figures->fins.height_mm = sp_max(figures->fins.height_mm, volume / (map->cell * map->cell));
    }
    sp_height_map_measure(map, result);
}

double sp_step_for_cusp(const sp_height_map *map, sp_vec2 across, double cusp, double kerf) {
    size_t degrees[91] = {0}, total = 0;
    const size_t columns = (size_t)map->columns;
    for (size_t i = 0; i + columns < sp_height_map_size(map); i++) {
        const sp_vec2 rise = {map->target[i + 1] - map->target[i], map->target[i + columns] - map->target[i]};
        if ((i + 1) % columns == 0 || !isfinite(rise.x + rise.y))
            continue;
        degrees[(size_t)ceil(atan(fabs(sp_dot2(rise, across)) / map->cell) / SP_DEGREE) % 91]++;
        total++;
    }
    size_t angle = 0;
    for (size_t seen = degrees[0]; 10 * seen < 9 * total;)
        seen += degrees[++angle];
    /* A flat rim leaves steps, which stand step × sin(slope) off the surface. */
    return sp_min(kerf, cusp / sp_max(sin((double)angle * SP_DEGREE), 1e-9));
}
