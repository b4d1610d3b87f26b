#include "outliers.h"

#include "xy_grid.h"

#include <stdlib.h>

/* A point is alone when fewer than COMPANY others are within REACH cells. At most one in RAREST may be. */
enum { REACH = 3, COMPANY = 2, RAREST = 50 };

static bool is_alone(const sp_mesh *cloud, const sp_xy_grid *grid, const size_t *firsts, const size_t *nexts,
                     size_t index) {
    const int cell = sp_xy_grid_cell(grid, cloud->vertices[index]), side = 2 * REACH + 1;
    int others = -1;
    for (int step = 0; step < side * side; step++) {
        /* From the point's own cell on, where company is likeliest. */
        const int place = (step + side * side / 2) % (side * side);
        const int x = cell % grid->columns + place % side - REACH,
                  y = cell / grid->columns + place / side - REACH;
        if (x < 0 || y < 0 || x >= grid->columns || y >= grid->rows)
            continue;
        for (size_t other = firsts[y * grid->columns + x]; other; other = nexts[other - 1])
            if (fabs(cloud->vertices[other - 1].z - cloud->vertices[index].z) <= 2 * REACH * grid->cell &&
                ++others == COMPANY)
                return false;
    }
    return true;
}

size_t sp_drop_outliers(sp_mesh *cloud) {
    const size_t count = cloud->vertex_count;
    sp_box bounds = sp_box_empty();
    for (size_t i = 0; i < count; i++)
        bounds = sp_box_including(bounds, cloud->vertices[i]);
    if (count < RAREST)
        return 0;
    const sp_xy_grid grid = sp_xy_grid_of(bounds, count);
    size_t *firsts = calloc((size_t)grid.columns * (size_t)grid.rows, sizeof *firsts),
           *nexts = calloc(count, sizeof *nexts);
    bool *alone = calloc(count, sizeof *alone);
    size_t dropped = firsts && nexts && alone ? 0 : SIZE_MAX;
    for (size_t i = 0; dropped == 0 && i < count; i++) {
        size_t *first = &firsts[sp_xy_grid_cell(&grid, cloud->vertices[i])];
        nexts[i] = *first;
        *first = i + 1;
    }
    for (size_t i = 0; dropped <= count / RAREST && i < count; i++)
        dropped += alone[i] = is_alone(cloud, &grid, firsts, nexts, i);
    if (dropped <= count / RAREST) {
        cloud->vertex_count = 0;
        for (size_t i = 0; i < count; i++)
            if (!alone[i])
                cloud->vertices[cloud->vertex_count++] = cloud->vertices[i];
    }
    free(firsts);
    free(nexts);
    free(alone);
    return dropped == SIZE_MAX ? dropped : count - cloud->vertex_count;
}
