/* The stock as seen from above, on a fine grid. It is made from the stock for one operation that works
 * downward, and never changes. */
#ifndef SP_HEIGHT_MAP_H
#define SP_HEIGHT_MAP_H

#include "stock.h"
#include "surface.h"

/* Heights on a grid of square cells, row by row; -INFINITY where there is nothing. */
typedef struct {
    sp_vec2 origin; /* the first cell's lowest corner */
    double cell;
    int columns, rows;
    sp_polygon outline;         /* a convex one, round all the stone */
    float *ceiling, *underside; /* all stone in the cell lies between these, so safety rests on them */
    float *top;                 /* of the stone at the cell's centre, as near as the stock knows it */
    float *target;              /* the target's top there */
} sp_height_map;

/* False without memory. The map must be freed either way. */
bool sp_height_map_create(sp_height_map *map, const sp_stock *stock, const sp_surface *target);
void sp_height_map_free(sp_height_map *map);

static inline size_t sp_height_map_size(const sp_height_map *map) {
    return (size_t)map->columns * (size_t)map->rows;
}

static inline sp_vec2 sp_height_map_center(const sp_height_map *map, size_t index) {
    const size_t row = index / (size_t)map->columns;
    const size_t column = index % (size_t)map->columns;
    return sp_add_scaled2(map->origin, (sp_vec2){(double)column + 0.5, (double)row + 0.5}, map->cell);
}

/* The cell that holds the point, or the nearest. */
size_t sp_height_map_cell(const sp_height_map *map, sp_vec2 point);

/* The cells under a triangle's bounds: rows that start from `first` up to `last`, each `width` + 1 long. */
typedef struct {
    size_t first, last, width;
} sp_patch;

sp_patch sp_patch_under(const sp_height_map *map, const sp_vec3 corners[3]);

/* The highest ceiling. */
double sp_height_map_top(const sp_height_map *map);

#endif
