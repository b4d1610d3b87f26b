/* The stone as seen from above, for the operations that work downward: slicing and milling. */
#ifndef SP_RELIEF_H
#define SP_RELIEF_H

#include "program.h"
#include "surface.h"

/* They lie in one block, from `ceiling` on. */
enum { SP_RELIEF_LAYERS = 5 };

/* Heights on a grid of square cells; -INFINITY where there is nothing. */
typedef struct {
    sp_vec2 origin; /* the first cell's lowest corner */
    double cell;
    int columns, rows;
    sp_polygon outline;         /* of the convex stone */
    float *ceiling, *underside; /* all stone in the cell lies between: what safety rests on */
    float *top, *bottom;        /* of the stone at the cell's centre: what figures rest on */
    float *target;              /* its top there */
} sp_relief;

/* Of the convex stone that has these corners and lies behind these planes. False without memory; it must be
 * freed either way. */
bool sp_relief_create(sp_relief *relief, const sp_points *corners, const sp_plane *planes, int count,
                      const sp_surface *target);
void sp_relief_free(sp_relief *relief);

static inline size_t sp_relief_size(const sp_relief *relief) {
    return (size_t)relief->columns * (size_t)relief->rows;
}

static inline sp_vec2 sp_relief_center(const sp_relief *relief, size_t index) {
    const size_t row = index / (size_t)relief->columns, column = index % (size_t)relief->columns;
    return sp_advance2(relief->origin, (sp_vec2){(double)column + 0.5, (double)row + 0.5}, relief->cell);
}

/* The cell that holds the point, or the nearest. */
size_t sp_relief_cell(const sp_relief *relief, sp_vec2 point);

/* The cells under a triangle's bounds: rows that start from `first` up to `last`, each `width` + 1 long. */
typedef struct {
    size_t first, last, width;
} sp_patch;

sp_patch sp_patch_under(const sp_relief *relief, const sp_vec3 corners[3]);

/* Takes the stone at a cell's centre down to `floor`, and returns the volume that goes. */
double sp_relief_lower(sp_relief *relief, size_t index, double floor);

/* Fills in how high the stone stands over the target. */
void sp_relief_measure(const sp_relief *relief, sp_operation_result *result);

double sp_relief_top(const sp_relief *relief);

/* Of the stone and the obstacles. */
double sp_highest_point(const sp_relief *relief, const sp_rig *rig);

/* Leans as in sp_footing: before an operation, and the least that it comes to. */
typedef struct {
    double first, least;
} sp_balance;

/* `before` is the relief's `top` as it was. The stone went plane by plane along `advance`, or level by level
 * if that is NULL. False without memory. */
bool sp_relief_balance(const sp_relief *relief, const float *before, const sp_vec2 *advance, double bed,
                       sp_balance *balance);

/* A surface for tools to rest on, where the target's own has gaps: a cloud becomes a sheet over its points,
 * and an open mesh gets a lid on each hole. `bridged` stays zeroed if none is needed. False without memory.
 */
bool sp_bridge(const sp_surface *target, sp_surface *bridged);

/* What a downward operation works with. */
typedef struct {
    const sp_job *job;
    const sp_rig *rig;
    const sp_surface *target;
    const sp_runtime *runtime;
    sp_relief *relief;
    sp_programmer *programmer;
    double progress_from, progress_to;
} sp_workpiece;

/* How far above the highest point a tool crosses. The target may reach that point, so the allowance counts.
 */
static inline double sp_crossing_gap(const sp_workpiece *work) {
    return sp_max(work->rig->margin, work->job->target.allowance_mm) + 1;
}

#endif
