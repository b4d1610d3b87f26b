/* Measures a finished slice: its fins, the tightest hollow of its sections, and how far a mill would travel
 * to clear the same rows. */
#include "figures.h"

/* Bounds the work of the comparison with milling when the mill's depth of cut is tiny. */
#define MAX_MILLING_LAYERS 1e4

/* Curvature is measured over at least this many cells each way. Over fewer, it shows the grid's steps. */
enum { MIN_CURVATURE_GAP_CELLS = 3 };

/* Reads one layer of the height map where a plane crosses the middle of a column. */
static double height_under(const sp_slice_planes *planes, const float *heights, size_t plane, int column) {
    const double x = planes->length.low + (column + 0.5) * planes->cell;
    return heights[sp_height_map_cell(planes->work->map, sp_plane_point(planes, plane, x))];
}

/* The path of a mill that cuts down to the same floor in layers, each from its first stone to its last. */
static double milling_path_length(const sp_slice_planes *planes, size_t plane, const float *floor) {
    const sp_height_map *map = planes->work->map;
    double top = -INFINITY;
    for (int column = 0; column < planes->columns; column++)
        top = sp_max(top, height_under(planes, map->top, plane, column));

    const double depth =
        sp_max(planes->work->job->milling.depth_mm, (top - planes->to_z) / MAX_MILLING_LAYERS);
    double length = 0;
    for (int layer = 0; top - layer * depth > planes->to_z; layer++) {
        const double layer_top = top - layer * depth;
        int first = -1;
        int last = -1;
        for (int column = 0; column < planes->columns; column++) {
            /* The layer has work here if the kerf reaches into it and stone stood above both floors. */
            if (floor[column] >= layer_top)
                continue;
            if (height_under(planes, map->top, plane, column) <= sp_max(layer_top - depth, floor[column]))
                continue;
            if (first < 0)
                first = column;
            last = column;
        }
        if (first >= 0)
            length += (last + 1 - first) * planes->cell;
    }
    return length;
}

/* The radius of the circle through the origin and two points, which turn counter-clockwise from `right`. */
static double circumradius(sp_vec2 left, sp_vec2 right) {
    return sp_length2(left) * sp_length2(right) * sp_distance2(left, right) / (2 * sp_cross2(right, left));
}

/* The radius of the largest disc that follows every hollow of the target's section within the tolerance, or
 * INFINITY if it has no hollow. */
static double least_concave_radius(const sp_slice_planes *planes, size_t plane) {
    if (planes->columns < 1)
        return INFINITY;
    double heights[planes->columns];
    for (int column = 0; column < planes->columns; column++)
        heights[column] = height_under(planes, planes->work->map->target, plane, column);

    /* Fit circles through three points, the middle one raised by the tolerance. Doubling the gap between them
     * finds wide hollows as well as narrow ones. */
    double least = INFINITY;
    for (int gap = MIN_CURVATURE_GAP_CELLS; gap < planes->columns / 2; gap *= 2)
        for (int column = gap; column + gap < planes->columns; column++) {
            const double middle = heights[column] + planes->tolerance;
            const sp_vec2 left = {-gap * planes->cell, heights[column - gap] - middle};
            const sp_vec2 right = {gap * planes->cell, heights[column + gap] - middle};
            const bool is_concave = isfinite(left.y + right.y) && left.y + right.y > 0;
            if (is_concave)
                least = sp_min(least, circumradius(left, right));
        }
    return least;
}

void sp_measure_slice(const sp_slice_planes *planes, const sp_plane_passes *passes,
                      sp_operation_result *result) {
    sp_slice_figures *figures = &result->slice;
    double least_radius = INFINITY;
    for (size_t plane = 0; plane < planes->count; plane++) {
        figures->milling_path_mm += milling_path_length(planes, plane, passes[plane].floor);
        least_radius = sp_min(least_radius, least_concave_radius(planes, plane));

        /* A fin stands between two neighbouring planes that were both sawn. */
        if (sp_leaves_fins(planes) && plane > 0 && passes[plane].count && passes[plane - 1].count)
            figures->fins.count++;
    }
    figures->least_concave_radius_mm = isinf(least_radius) ? SP_NONE : least_radius;
    figures->milling_min = figures->milling_path_mm / planes->work->job->milling.feed_mm_min;
    figures->fins.thickness_mm = figures->fins.count ? planes->step - planes->work->head->saw.kerf_mm : 0;
}
