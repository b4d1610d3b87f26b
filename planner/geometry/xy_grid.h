/* Square cells over a point cloud as seen from above, each for about two of its points. */
#ifndef SP_XY_GRID_H
#define SP_XY_GRID_H

#include "vec.h"

/* Bounds the cells along one side, for a cloud that is long and has next to no width. */
enum { SP_XY_GRID_LONGEST_SIDE = 2000 };

typedef struct {
    sp_box bounds;
    double cell;
    int columns, rows;
} sp_xy_grid;

static inline sp_xy_grid sp_xy_grid_of(sp_box bounds, size_t points) {
    const sp_vec3 size = sp_box_size(bounds);
    const double cell =
        sp_max(sqrt(2 * size.x * size.y / (double)points), sp_max(size.x, size.y) / SP_XY_GRID_LONGEST_SIDE);
    return (sp_xy_grid){.bounds = bounds,
                        .cell = cell,
                        .columns = (int)(size.x / cell) + 1,
                        .rows = (int)(size.y / cell) + 1};
}

static inline int sp_xy_grid_cell(const sp_xy_grid *grid, sp_vec3 point) {
    const sp_vec3 at = sp_sub(point, grid->bounds.min);
    return (int)(at.y / grid->cell) * grid->columns + (int)(at.x / grid->cell);
}

#endif
