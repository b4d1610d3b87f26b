/* Radius outlier removal for a scanned point cloud, with a box for the neighbourhood.
 *
 *   1. Bin the points in a grid as seen from above.
 *   2. Mark each point that has too few neighbours in the cells round it and near its own height.
 *   3. Drop the marked points, unless they are so many that the cloud is merely sparse. */
#include "outliers.h"

#include "xy_grid.h"

#include <stdlib.h>

enum {
    REACH_CELLS = 3,        /* a cell holds about two points, so a point on a surface has dozens this near */
    LEAST_NEIGHBORS = 2,    /* so that a stray pair goes too */
    POINTS_PER_OUTLIER = 50 /* stray points are rare: over 2 % of them are a property of the scan */
};

/* A linked list of points for each cell. Links are indices plus one, and 0 ends a list. */
typedef struct {
    sp_xy_grid grid;
    size_t *firsts, *nexts;
} cell_lists;

static bool is_outlier(const sp_mesh *cloud, const cell_lists *lists, size_t index) {
    const sp_xy_grid *grid = &lists->grid;
    const int cell = sp_xy_grid_cell(grid, cloud->vertices[index]);
    const int side = 2 * REACH_CELLS + 1;
    int neighbors = -1; /* the point finds itself too */
    for (int step = 0; step < side * side; step++) {
        /* Start at the point's own cell, where neighbours are likeliest. */
        const int place = (step + side * side / 2) % (side * side);
        const int x = cell % grid->columns + place % side - REACH_CELLS;
        const int y = cell / grid->columns + place / side - REACH_CELLS;
        if (x < 0 || y < 0 || x >= grid->columns || y >= grid->rows)
            continue;
        for (size_t other = lists->firsts[y * grid->columns + x]; other; other = lists->nexts[other - 1]) {
            /* The reach in height is doubled, since points on a steep wall lie far apart in Z. */
            if (fabs(cloud->vertices[other - 1].z - cloud->vertices[index].z) <= 2 * REACH_CELLS * grid->cell)
                neighbors++;
            if (neighbors == LEAST_NEIGHBORS)
                return false;
        }
    }
    return true;
}

static size_t drop_outliers(sp_mesh *cloud, cell_lists *lists, bool *marked) {
    const size_t count = cloud->vertex_count;
    /* Step 1: bin the points. */
    for (size_t i = 0; i < count; i++) {
        size_t *first = &lists->firsts[sp_xy_grid_cell(&lists->grid, cloud->vertices[i])];
        lists->nexts[i] = *first;
        *first = i + 1;
    }
    /* Step 2: mark the outliers, and give up once there are too many. */
    size_t outliers = 0;
    for (size_t i = 0; i < count; i++) {
        marked[i] = is_outlier(cloud, lists, i);
        if (marked[i])
            outliers++;
        if (outliers > count / POINTS_PER_OUTLIER)
            return 0;
    }
    /* Step 3: close the gaps, keeping the order. */
    cloud->vertex_count = 0;
    for (size_t i = 0; i < count; i++)
        if (!marked[i])
            cloud->vertices[cloud->vertex_count++] = cloud->vertices[i];
    return outliers;
}

size_t sp_drop_outliers(sp_mesh *cloud) {
    const size_t count = cloud->vertex_count;
    if (count < POINTS_PER_OUTLIER)
        return 0;
    sp_box bounds = sp_box_empty();
    for (size_t i = 0; i < count; i++)
        bounds = sp_box_including(bounds, cloud->vertices[i]);
    cell_lists lists = {.grid = sp_xy_grid_of(bounds, count)};
    lists.firsts = calloc((size_t)lists.grid.columns * (size_t)lists.grid.rows, sizeof *lists.firsts);
    lists.nexts = calloc(count, sizeof *lists.nexts);
    bool *marked = calloc(count, sizeof *marked);
    size_t dropped = SIZE_MAX;
    if (lists.firsts && lists.nexts && marked)
        dropped = drop_outliers(cloud, &lists, marked);
    free(lists.firsts);
    free(lists.nexts);
    free(marked);
    return dropped;
}
