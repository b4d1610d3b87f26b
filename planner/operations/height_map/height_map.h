/* The stone as seen from above, for the operations that work downward: slicing and milling. */
#ifndef SP_HEIGHT_MAP_H
#define SP_HEIGHT_MAP_H

#include "program.h"
#include "surface.h"

/* They lie in one block, from `ceiling` on. */
enum { SP_HEIGHT_MAP_LAYERS = 5 };

/* Heights on a grid of square cells; -INFINITY where there is nothing. */
typedef struct {
    sp_vec2 origin; /* the first cell's lowest corner */
    double cell;
    int columns, rows;
    sp_polygon outline;         /* of the convex stone */
    float *ceiling, *underside; /* all stone in the cell lies between: what safety rests on */
    float *top, *bottom;        /* of the stone at the cell's centre: what figures rest on */
    float *target;              /* its top there */
} sp_height_map;

/* Of the convex stone that has these corners and lies behind these planes. False without memory; it must be
 * freed either way. */
bool sp_height_map_create(sp_height_map *map, const sp_points *corners, const sp_plane *planes, int count,
                          const sp_surface *target);
void sp_height_map_free(sp_height_map *map);

static inline size_t sp_height_map_size(const sp_height_map *map) {
    return (size_t)map->columns * (size_t)map->rows;
}

static inline sp_vec2 sp_height_map_center(const sp_height_map *map, size_t index) {
    const size_t row = index / (size_t)map->columns, column = index % (size_t)map->columns;
    return sp_add_scaled2(map->origin, (sp_vec2){(double)column + 0.5, (double)row + 0.5}, map->cell);
}

/* The cell that holds the point, or the nearest. */
size_t sp_height_map_cell(const sp_height_map *map, sp_vec2 point);

/* The cells under a triangle's bounds: rows that start from `first` up to `last`, each `width` + 1 long. */
typedef struct {
    size_t first, last, width;
} sp_patch;

sp_patch sp_patch_under(const sp_height_map *map, const sp_vec3 corners[3]);

/* Takes the stone at a cell's centre down to `floor`, and returns the volume that goes. */
double sp_height_map_lower(sp_height_map *map, size_t index, double floor);

/* Fills in how high the stone stands over the target. */
void sp_height_map_measure(const sp_height_map *map, sp_operation_result *result);

double sp_height_map_top(const sp_height_map *map);

/* Of the stone and the obstacles. */
double sp_highest_point(const sp_height_map *map, const sp_head_model *head);

/* Leans as in sp_stability: before an operation, and the least that it comes to. */
typedef struct {
    double first, least;
} sp_balance;

/* `before` is the relief's `top` as it was. The stone went plane by plane along `advance`, or level by level
 * if that is NULL. False without memory. */
bool sp_height_map_balance(const sp_height_map *map, const float *before, const sp_vec2 *advance, double bed,
                           sp_balance *balance);

/* A surface for tools to rest on, where the target's own has gaps: a cloud becomes a sheet over its points,
 * and an open mesh gets a lid on each hole. `bridged` stays zeroed if none is needed. False without memory.
 */
bool sp_bridge(const sp_surface *target, sp_surface *bridged);

/* What a downward operation works with. */
typedef struct {
    const sp_job *job;
    const sp_head_model *head;
    const sp_surface *target;
    const sp_runtime *runtime;
    sp_height_map *map;
    sp_program_builder *builder;
    double progress_from, progress_to;
} sp_workpiece;

/* How far above the highest point a tool crosses. The target may reach that point, so the allowance counts.
 */
static inline double sp_crossing_gap(const sp_workpiece *work) {
    return sp_max(work->head->margin, work->job->target.allowance_mm) + 1;
}

#endif
