/* Builds each cell's BSP tree for a convex blank.
 *
 * 1. Skip the planes that the region lies wholly behind. With none left, the region is stone.
 * 2. Split by the next plane: what lies beyond it is air, and what lies behind goes back to step 1.
 * 3. A scanned blank can put more faces through a cell than a tree has levels, so every few levels the region
 *    is halved instead. */
#include "bsp_blank.h"

enum { LEVELS_PER_HALVING = 12 };

static int build_tree(sp_bsp_worker *worker, int depth, const sp_plane *planes, size_t count) {
    const sp_points *corners = &worker->regions[depth].vertices;
    while (count > 0 && sp_points_support(corners, planes->normal) <= planes->offset + SP_ON_PLANE_MM) {
        planes++;
        count--;
    }
    if (count == 0 || depth > SP_DEEPEST_BLANK_TREE)
        return SP_STONE;
    if (-sp_points_support(corners, sp_negate(planes->normal)) >= planes->offset - SP_ON_PLANE_MM)
        return SP_AIR;

    const bool halves = (depth + 1) % LEVELS_PER_HALVING == 0;
    sp_plane plane = *planes;
    if (halves) {
        const sp_vec3 axis = sp_axis_vector(depth / LEVELS_PER_HALVING % 3);
        plane = (sp_plane){axis, sp_dot(axis, sp_mean_point(corners))};
    }
    int behind = SP_AIR;
    int beyond = SP_AIR;
    if (sp_bsp_enter_child(worker, depth, plane, SP_BEHIND))
        behind = build_tree(worker, depth + 1, planes, count);
    if (halves && sp_bsp_enter_child(worker, depth, plane, SP_BEYOND))
        beyond = build_tree(worker, depth + 1, planes, count);
    return sp_bsp_add_node(worker, plane, behind, beyond);
}

typedef struct {
    const sp_plane *planes;
    size_t count;
} convex_blank;

static void fill_cell(sp_bsp_worker *worker, size_t index, void *context) {
    const convex_blank *blank = context;
    if (sp_bsp_enter_cell(worker, index))
        sp_bsp_replace_tree(worker, index, build_tree(worker, 0, blank->planes, blank->count));
}

void sp_bsp_fill_convex(sp_bsp_stock *stock, const sp_plane *planes, size_t count) {
    convex_blank blank = {.planes = planes, .count = count};
    sp_bsp_parallel_for(stock, stock->cell_count, fill_cell, &blank);
}
