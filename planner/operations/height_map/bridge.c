#include "height_map.h"

#include "builder.h"
#include "open_edges.h"
#include "xy_grid.h"

#include <stdlib.h>

/* Gives an empty cell the height between the nearest filled ones on both sides of it along a line. */
static void span_gaps(float *heights, int count, int stride) {
    for (int last = -1, at = 0; at < count; at++) {
        const float here = heights[(ptrdiff_t)at * stride];
        if (isinf(here))
            continue;
        for (int gap = last + 1; last >= 0 && gap < at; gap++) {
            const float before = heights[(ptrdiff_t)last * stride];
            heights[(ptrdiff_t)gap * stride] =
                before + (here - before) * (float)(gap - last) / (float)(at - last);
        }
        last = at;
    }
}

/* As high as any cell that touches it, so that no point lies above the sheet. */
static sp_vec3 node_at(const sp_xy_grid *grid, const float *heights, int column, int row) {
    sp_vec3 node = {grid->bounds.min.x + column * grid->cell, grid->bounds.min.y + row * grid->cell,
                    -INFINITY};
    for (int y = row - (row > 0); y <= row && y < grid->rows; y++)
        for (int x = column - (column > 0); x <= column && x < grid->columns; x++)
            node.z = sp_max(node.z, heights[y * grid->columns + x]);
    return sp_box_nearest(grid->bounds, node);
}

static sp_status drape(const sp_mesh *cloud, sp_mesh_builder *sheet) {
    const sp_xy_grid grid = sp_xy_grid_of(cloud->bounds, cloud->vertex_count);
    const int cells = grid.columns * grid.rows;
    float *heights = calloc((size_t)cells, sizeof *heights);
    if (!heights)
        return SP_NO_MEMORY;
    for (int i = 0; i < cells; i++)
        heights[i] = -INFINITY;
    for (size_t i = 0; i < cloud->vertex_count; i++) {
        float *height = &heights[sp_xy_grid_cell(&grid, cloud->vertices[i])];
        *height = fmaxf(*height, nextafterf((float)cloud->vertices[i].z, INFINITY));
    }
    for (int row = 0; row < grid.rows; row++)
        span_gaps(&heights[(ptrdiff_t)row * grid.columns], grid.columns, 1);
    for (int column = 0; column < grid.columns; column++)
        span_gaps(&heights[column], grid.rows, grid.columns);
    sp_status status = SP_OK;
    for (int i = 0; i < 2 * cells && status == SP_OK; i++) {
        const int x = i / 2 % grid.columns, y = i / 2 / grid.columns, upper = i % 2;
        if (!isinf(heights[i / 2]))
            status = sp_builder_add_triangle(sheet, (sp_vec3[]){node_at(&grid, heights, x, y),
                                                                node_at(&grid, heights, x + 1, y + upper),
                                                                node_at(&grid, heights, x + !upper, y + 1)});
    }
    free(heights);
    return status;
}

/* Lists the rims one after another in `order`, and returns how many vertices that is. `ends` marks each rim's
 * last. */
static size_t list_rims(const sp_mesh *mesh, const sp_open_edges *open, uint32_t *order, bool *ends) {
    size_t count = 0;
    for (uint32_t home = 0; home < mesh->vertex_count; home++)
        for (uint32_t at = home; open->counts[at];) {
            const uint32_t next = open->ends[open->starts[at]];
            order[count] = at;
            sp_take_edge(open, at, next);
            ends[count++] = next == home;
            at = next;
        }
    return count;
}

static sp_box rim_bounds(const sp_mesh *mesh, const uint32_t *order, const bool *ends, size_t *length) {
    sp_box bounds = sp_box_empty();
    for (*length = 0; *length == 0 || !ends[*length - 1]; ++*length)
        bounds = sp_box_including(bounds, mesh->vertices[order[*length]]);
    return bounds;
}

/* A rim that runs round most of the sheet is its edge, and no hole. */
static sp_status add_lids(const sp_mesh *mesh, const uint32_t *order, const bool *ends, size_t count,
                          sp_mesh_builder *sheet) {
    const sp_vec3 whole = sp_box_size(mesh->bounds);
    sp_status status = SP_OK;
    for (size_t first = 0, length = 0; first < count; first += length) {
        const sp_box bounds = rim_bounds(mesh, order + first, ends + first, &length);
        const sp_vec3 size = sp_box_size(bounds);
        for (size_t i = 0; i < length && status == SP_OK && size.x * size.y < 0.5 * whole.x * whole.y; i++)
            status = sp_builder_add_triangle(
                sheet, (sp_vec3[]){sp_box_center(bounds), mesh->vertices[order[first + (i + 1) % length]],
                                   mesh->vertices[order[first + i]]});
    }
    return status;
}

static sp_status cover_holes(const sp_surface *target, sp_mesh_builder *sheet) {
    const sp_mesh *mesh = &target->mesh;
    sp_open_edges open;
    uint32_t *order = calloc(mesh->triangle_count, 3 * sizeof *order);
    bool *ends = calloc(mesh->triangle_count, 3 * sizeof *ends);
    sp_status status = sp_open_edges_of(mesh, &open) && order && ends
                           ? add_lids(mesh, order, ends, list_rims(mesh, &open, order, ends), sheet)
                           : SP_NO_MEMORY;
    for (size_t i = 0; status == SP_OK && sheet->mesh.triangle_count && i < mesh->triangle_count; i++) {
        sp_vec3 corners[3];
        sp_surface_triangle(target, i, corners);
        status = sp_builder_add_triangle(sheet, corners);
    }
    sp_open_edges_free(&open);
    free(order);
    free(ends);
    return status;
}

bool sp_bridge(const sp_surface *target, sp_surface *bridged) {
    const sp_mat3 same = sp_identity();
    sp_mesh_builder sheet = sp_builder_start(&(sp_mesh_limits){.max_triangles = SIZE_MAX}, NULL);
    *bridged = (sp_surface){0};
    /* Only a surface that stands for an exact shape has slack, and that has no holes. */
    const sp_status status = target->is_cloud    ? drape(&target->mesh, &sheet)
                             : target->slack > 0 ? SP_OK
                                                 : cover_holes(target, &sheet);
    const bool done = status == SP_OK && (!sheet.mesh.triangle_count ||
                                          sp_surface_of_mesh(bridged, &sheet.mesh, &same, (sp_vec3){0}));
    sp_builder_discard(&sheet);
    return done;
}
