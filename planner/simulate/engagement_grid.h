/* A second, light model of the stone, which tells what each single move cuts: upright rays, or dexels, that
 * each hold the stretches of stone along them. See van Hook, "Real-time shaded NC milling display".
 *
 * The BSP stock cannot tell this, because it carves many moves at once. The rays are exact along Z and only
 * sample X and Y, so stone that they find is really there, but a graze between them is missed. */
#ifndef SP_ENGAGEMENT_GRID_H
#define SP_ENGAGEMENT_GRID_H

#include "bsp_stock.h"
#include "surface.h"

#define SP_NO_STRETCH UINT32_MAX

typedef struct {
    double bottom, top;
    uint32_t below; /* the ray's next stretch, or the next that is unused */
} sp_stone_stretch;

typedef struct {
    float x, y;
    uint32_t highest; /* its first stretch */
} sp_engagement_ray;

/* Zeroed, it has no rays. A failure is left in the stock's status. */
typedef struct {
    sp_bsp_stock *stock;
    int columns, rows;
    sp_vec2 spacing;
    sp_engagement_ray *rays;
    sp_stone_stretch *stretches;
    size_t stretch_count, stretch_room;
    uint32_t unused;
    size_t rays_visited; /* a measure of the work done so far */
} sp_engagement_grid;

/* Samples a settled stock. A large one gets a wider spacing than is asked for. */
void sp_engagement_grid_create(sp_engagement_grid *grid, sp_bsp_stock *stock, double spacing_mm);
void sp_engagement_grid_free(sp_engagement_grid *grid);

/* Catches up with what the settled stock has lost within a box. */
void sp_engagement_grid_refresh(sp_engagement_grid *grid, sp_box box);

static inline size_t sp_engagement_ray_count(const sp_engagement_grid *grid) {
    return (size_t)grid->columns * (size_t)grid->rows;
}

static inline double sp_engagement_ray_area(const sp_engagement_grid *grid) {
    return grid->spacing.x * grid->spacing.y;
}

/* The ray in whose square the point lies, or the nearest. */
size_t sp_engagement_ray_at(const sp_engagement_grid *grid, sp_vec3 point);

/* Is given both ends of each stretch that is removed, the lower first, unless it is a mere graze. */
typedef void sp_chip_visitor(void *context, sp_vec3 end);

/* Removes a swept volume, and returns the volume of stone that it held. `visit` may be NULL. */
double sp_engagement_grid_cut(sp_engagement_grid *grid, const sp_swept_volume *swept, sp_chip_visitor *visit,
                              void *context);

/* An estimate of whether a piece of over `volume` holds none of the target. */
bool sp_engagement_grid_has_loose(const sp_engagement_grid *grid, const sp_surface *target, double volume);

#endif
