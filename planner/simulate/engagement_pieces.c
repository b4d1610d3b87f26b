/* A quick estimate of loose pieces, from the rays of the engagement grid. It only says when the exact survey
 * of the BSP stock is worth making: a thin neck or a narrow kerf can fall between rays.
 *
 * 1. Unite the stretches of neighbouring rays that overlap in height.
 * 2. Sum each set's length.
 * 3. Discount the sets in which a vertex of the target lies, or the largest if there is none. */
#include "engagement_grid.h"

#include "disjoint_sets.h"

#include <stdlib.h>

enum { TARGET_SAMPLES = 500 };

/* Both rays' stretches are in order from the top, so they are merged like two sorted lists. */
static void unite_rays(const sp_engagement_grid *grid, uint32_t *parents, size_t first_ray,
                       size_t second_ray) {
    uint32_t first = grid->rays[first_ray].highest;
    uint32_t second = grid->rays[second_ray].highest;
    while (first != SP_NO_STRETCH && second != SP_NO_STRETCH) {
        const sp_stone_stretch *a = &grid->stretches[first];
        const sp_stone_stretch *b = &grid->stretches[second];
        if (a->bottom < b->top && b->bottom < a->top)
            sp_set_unite(parents, first, second);
        if (a->bottom > b->bottom)
            first = a->below;
        else
            second = b->below;
    }
}

/* Step 1. */
static void unite_neighbours(const sp_engagement_grid *grid, uint32_t *parents) {
    for (uint32_t i = 0; i < grid->stretch_count; i++)
        parents[i] = i;
    size_t ray = 0;
    for (int row = 0; row < grid->rows; row++)
        for (int column = 0; column < grid->columns; column++) {
            if (column > 0)
                unite_rays(grid, parents, ray, ray - 1);
            if (row > 0)
                unite_rays(grid, parents, ray, ray - (size_t)grid->columns);
            ray++;
        }
}

/* Step 3. Returns whether any set holds the target. */
static bool discount_target(const sp_engagement_grid *grid, const sp_mesh *target, uint32_t *parents,
                            double *lengths) {
    bool holds_target = false;
    for (size_t i = 0; i < target->vertex_count; i += target->vertex_count / TARGET_SAMPLES + 1) {
        const sp_vec3 vertex = target->vertices[i];
        uint32_t at = grid->rays[sp_engagement_ray_at(grid, vertex)].highest;
        while (at != SP_NO_STRETCH && grid->stretches[at].bottom > vertex.z)
            at = grid->stretches[at].below;
        if (at != SP_NO_STRETCH && grid->stretches[at].top >= vertex.z) {
            lengths[sp_set_root(parents, at)] = 0;
            holds_target = true;
        }
    }
    return holds_target;
}

static bool has_loose(const sp_engagement_grid *grid, const sp_surface *target, double least_length,
                      uint32_t *parents, double *lengths) {
    unite_neighbours(grid, parents);
    /* Step 2. */
    for (size_t ray = 0; ray < sp_engagement_ray_count(grid); ray++)
        for (uint32_t at = grid->rays[ray].highest; at != SP_NO_STRETCH; at = grid->stretches[at].below)
            lengths[sp_set_root(parents, at)] += grid->stretches[at].top - grid->stretches[at].bottom;
    const size_t allowed = discount_target(grid, &target->mesh, parents, lengths) ? 0 : 1;
    size_t heavy = 0;
    for (size_t i = 0; i < grid->stretch_count; i++)
        if (lengths[i] > least_length)
            heavy++;
    return heavy > allowed;
}

bool sp_engagement_grid_has_loose(const sp_engagement_grid *grid, const sp_surface *target, double volume) {
    uint32_t *parents = calloc(grid->stretch_count, sizeof *parents);
    double *lengths = calloc(grid->stretch_count, sizeof *lengths);
    bool found = false;
    if (parents && lengths)
        found = has_loose(grid, target, volume / sp_engagement_ray_area(grid), parents, lengths);
    else
        sp_bsp_out_of_memory(&grid->stock->main);
    free(parents);
    free(lengths);
    return found;
}
