/* 1. Lay a grid over the cloud, and give each cell the height of its highest point.
 * 2. Fill the empty cells between two full ones, first along the rows and then along the columns.
 * 3. Cover each cell with two triangles, whose corners are as high as any cell that touches them. */
#include "cloud_sheet.h"

#include "builder.h"
#include "xy_grid.h"

#include <stdlib.h>

/* A cloud that goes round a figure has about half of its points on the underside. It is taken for a relief if
 * under HIDDEN_SHARE of them lie more than HIDDEN_DEPTH of its height below the top of their cell. */
#define HIDDEN_SHARE 0.15
#define HIDDEN_DEPTH 0.2

static void find_heights(const sp_mesh *cloud, const sp_xy_grid *grid, float *heights) {
    for (int i = 0; i < grid->columns * grid->rows; i++)
        heights[i] = -INFINITY;
    for (size_t i = 0; i < cloud->vertex_count; i++) {
        float *height = &heights[sp_xy_grid_cell(grid, cloud->vertices[i])];
        /* Rounding to a float must not lower a point. */
        *height = fmaxf(*height, nextafterf((float)cloud->vertices[i].z, INFINITY));
    }
}

static bool forms_one_layer(const sp_mesh *cloud, const sp_xy_grid *grid, const float *heights) {
    const double depth = HIDDEN_DEPTH * sp_box_size(cloud->bounds).z;
    size_t hidden = 0;
    for (size_t i = 0; i < cloud->vertex_count; i++)
        if (heights[sp_xy_grid_cell(grid, cloud->vertices[i])] - cloud->vertices[i].z > depth)
            hidden++;
    return (double)hidden < HIDDEN_SHARE * (double)cloud->vertex_count;
}

/* Step 2 for one line of cells, which are `stride` apart. */
static void interpolate_gaps(float *heights, int count, int stride) {
    int last_full = -1;
    for (int at = 0; at < count; at++) {
        const float here = heights[(ptrdiff_t)at * stride];
        if (isinf(here))
            continue;
        for (int gap = last_full + 1; last_full >= 0 && gap < at; gap++) {
            const float before = heights[(ptrdiff_t)last_full * stride];
            heights[(ptrdiff_t)gap * stride] =
                before + (here - before) * (float)(gap - last_full) / (float)(at - last_full);
        }
        last_full = at;
    }
}

static sp_vec3 corner_at(const sp_xy_grid *grid, const float *heights, int column, int row) {
    sp_vec3 corner = {grid->bounds.min.x + column * grid->cell, grid->bounds.min.y + row * grid->cell,
                      -INFINITY};
    for (int y = row > 0 ? row - 1 : 0; y <= row && y < grid->rows; y++)
        for (int x = column > 0 ? column - 1 : 0; x <= column && x < grid->columns; x++)
            corner.z = sp_max(corner.z, heights[y * grid->columns + x]);
    return sp_box_nearest(grid->bounds, corner);
}

/* Step 3. */
static sp_status add_triangles(const sp_xy_grid *grid, const float *heights, sp_mesh_builder *sheet) {
    sp_status status = SP_OK;
    for (int cell = 0; cell < grid->columns * grid->rows && status == SP_OK; cell++) {
        if (isinf(heights[cell]))
            continue;
        const int x = cell % grid->columns;
        const int y = cell / grid->columns;
        const sp_vec3 near = corner_at(grid, heights, x, y);
        const sp_vec3 far = corner_at(grid, heights, x + 1, y + 1);
        status = sp_builder_add_triangle(sheet, (sp_vec3[]){near, corner_at(grid, heights, x + 1, y), far});
        if (status == SP_OK)
            status =
                sp_builder_add_triangle(sheet, (sp_vec3[]){near, far, corner_at(grid, heights, x, y + 1)});
    }
    return status;
}

bool sp_drape_cloud(const sp_mesh *cloud, sp_mesh *sheet, bool *is_relief) {
    const sp_xy_grid grid = sp_xy_grid_of(cloud->bounds, cloud->vertex_count);
    float *heights = calloc((size_t)grid.columns * (size_t)grid.rows, sizeof *heights);
    *sheet = (sp_mesh){0};
    if (!heights)
        return false;
    find_heights(cloud, &grid, heights);
    *is_relief = forms_one_layer(cloud, &grid, heights);
    for (int row = 0; row < grid.rows; row++)
        interpolate_gaps(&heights[(ptrdiff_t)row * grid.columns], grid.columns, 1);
    for (int column = 0; column < grid.columns; column++)
        interpolate_gaps(&heights[column], grid.rows, grid.columns);
    sp_mesh_builder builder = sp_builder_start(&(sp_mesh_limits){.max_triangles = SIZE_MAX}, NULL);
    const bool has_memory = add_triangles(&grid, heights, &builder) == SP_OK;
    if (has_memory)
        *sheet = sp_builder_finish(&builder);
    sp_builder_discard(&builder);
    free(heights);
    return has_memory;
}
