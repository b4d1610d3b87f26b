/* Lays out the planes of a slice.
 *
 * 1. Take the stepover from the options, or derive it from the cusp height that they ask for.
 * 2. Measure the stone along and across the planes.
 * 3. Resample the height map on a grid that is parallel to the planes, never narrowing its bounds.
 * 4. Count the planes that cover the stone's width. */
#include "planes.h"

#include <assert.h>
#include <stdlib.h>

/* Bounds the memory and time that a tiny stepover can ask for. */
enum { MAX_PLANES = 20000 };

/* The cusp height holds on this many tenths of the target. Near-vertical walls would otherwise force the
 * stepover to the cusp height itself. */
enum { CUSP_TENTHS = 9 };

/* Slopes are counted by whole degrees, from 0 to 90. */
enum { SLOPE_BINS = 91 };

/* What a pass leaves within the tolerance adds to the next one's depth, so it is at most this share of that.
 */
#define MAX_TOLERANCE_PASS_SHARE 0.125

/* Stands in for the sine of a level target's slope, to avoid a division by zero. */
#define MIN_SLOPE_SINE 1e-9

/* A cell is shrunk by these, so that rounding does not spread it to neighbours that it only touches. */
#define CELL_SHRINK_MM 1e-9
#define CELL_SHRINK_CELLS 1e-9

/* The stepover whose cusps (scallops) stand `cusp` high, but no more than the kerf. */
static double step_for_cusp(const sp_height_map *map, sp_vec2 across, double cusp, double kerf) {
    /* Make a histogram of the target's slope across the planes. */
    size_t histogram[SLOPE_BINS] = {0};
    size_t total = 0;
    const size_t columns = (size_t)map->columns;
    for (size_t i = 0; i + columns < sp_height_map_size(map); i++) {
        const sp_vec2 rise = {map->target[i + 1] - map->target[i], map->target[i + columns] - map->target[i]};
        const bool is_last_column = (i + 1) % columns == 0;
        if (is_last_column || !isfinite(rise.x + rise.y))
            continue;
        const double slope_deg = atan(fabs(sp_dot2(rise, across)) / map->cell) / SP_DEGREE;
        histogram[(size_t)ceil(slope_deg) % SLOPE_BINS]++;
        total++;
    }

    size_t percentile_deg = 0;
    size_t covered = histogram[0];
    while (10 * covered < CUSP_TENTHS * total) {
        percentile_deg++;
        assert(percentile_deg < SLOPE_BINS);
        covered += histogram[percentile_deg];
    }

    /* A flat rim leaves a staircase, whose corners stand step × sin(slope) off the surface. */
    return sp_min(kerf, cusp / sp_max(sin((double)percentile_deg * SP_DEGREE), MIN_SLOPE_SINE));
}

/* How far a cell of the height map extends from its centre, both along and across the planes. */
static double cell_half_extent(const sp_slice_planes *planes) {
    return (fabs(planes->along.x) + fabs(planes->along.y)) * planes->work->map->cell / 2 - CELL_SHRINK_MM;
}

static sp_span span_including(sp_span span, double center, double half) {
    return (sp_span){sp_min(span.low, center - half), sp_max(span.high, center + half)};
}

/* Both spans stay empty, with low above high, if no stone is left. */
static void measure_stone(sp_slice_planes *planes) {
    const sp_height_map *map = planes->work->map;
    const double half = cell_half_extent(planes);
    planes->length = (sp_span){INFINITY, -INFINITY};
    planes->width = (sp_span){INFINITY, -INFINITY};
    for (size_t i = 0; i < sp_height_map_size(map); i++) {
        if (isinf(map->ceiling[i]))
            continue;
        const sp_vec2 center = sp_height_map_center(map, i);
        planes->length = span_including(planes->length, sp_dot2(center, planes->along), half);
        planes->width = span_including(planes->width, sp_dot2(center, planes->across), half);
    }
}

/* Returns false without memory. */
static bool resample_heights(sp_slice_planes *planes) {
    const sp_height_map *map = planes->work->map;
    planes->cell = map->cell;
    planes->columns = (int)sp_max((planes->length.high - planes->length.low) / planes->cell, 0) + 1;
    planes->rows = (int)sp_max((planes->width.high - planes->width.low) / planes->cell, 0) + 1;
    const size_t cells = (size_t)planes->columns * (size_t)planes->rows;
    planes->ceiling = calloc(2 * cells, sizeof *planes->ceiling);
    if (!planes->ceiling)
        return false;
    planes->underside = planes->ceiling + cells;
    for (size_t i = 0; i < cells; i++) {
        planes->ceiling[i] = -INFINITY;
        planes->underside[i] = INFINITY;
    }

    /* Each cell of the map widens the bounds of every new cell that its bounding square overlaps. */
    const double half = cell_half_extent(planes) / planes->cell - CELL_SHRINK_CELLS;
    for (size_t i = 0; i < sp_height_map_size(map); i++) {
        if (isinf(map->ceiling[i]))
            continue;
        const sp_vec2 center = sp_height_map_center(map, i);
        const double x = (sp_dot2(center, planes->along) - planes->length.low) / planes->cell;
        const double y = (sp_dot2(center, planes->across) - planes->width.low) / planes->cell;
        const int first_column = (int)(x - half + 2 * CELL_SHRINK_CELLS);
        const int first_row = (int)(y - half + 2 * CELL_SHRINK_CELLS);
        assert(first_column >= 0 && first_row >= 0);
        for (int row = first_row; row < y + half && row < planes->rows; row++)
            for (int column = first_column; column < x + half && column < planes->columns; column++) {
                const int cell = row * planes->columns + column;
                planes->ceiling[cell] = (float)sp_max(planes->ceiling[cell], map->ceiling[i]);
                planes->underside[cell] = (float)sp_min(planes->underside[cell], map->underside[i]);
            }
    }
    return true;
}

void sp_set_slice_tolerance(sp_slice_planes *planes, double tolerance) {
    const double for_depth = MAX_TOLERANCE_PASS_SHARE * planes->work->head->saw.max_pass_depth_mm;
    planes->tolerance = sp_min(tolerance, sp_max(for_depth, SP_LEAST_SLICE_TOLERANCE_MM));
}

sp_status sp_slice_planes_create(sp_slice_planes *planes, const sp_workpiece *work,
                                 const sp_slice_options *options, double rotation_deg) {
    const sp_head_axes axes = sp_head_axes_of(0, rotation_deg);
    const double kerf = work->head->saw.kerf_mm;
    *planes = (sp_slice_planes){
        .work = work,
        .step = sp_or(options->step_mm, kerf),
        .to_z = options->to_z_mm,
        .rotation_deg = rotation_deg,
        .along = {axes.along.x, axes.along.y},
        .across = {axes.spindle.x, axes.spindle.y},
    };
    sp_set_slice_tolerance(planes, options->tolerance_mm);
    if (sp_given(options->cusp_mm))
        planes->step = step_for_cusp(work->map, planes->across, options->cusp_mm, kerf);
    assert(planes->step > 0 && planes->tolerance > 0);

    measure_stone(planes);
    if (!resample_heights(planes))
        return SP_NO_MEMORY;

    const double count = ceil(sp_max(planes->width.high - planes->width.low - kerf, 0) / planes->step) + 1;
    if (!(count <= MAX_PLANES))
        return SP_LIMIT_EXCEEDED;
    planes->count = (size_t)count;
    return SP_OK;
}

void sp_slice_planes_free(sp_slice_planes *planes) {
    free(planes->ceiling);
    planes->ceiling = NULL;
    planes->underside = NULL;
}
