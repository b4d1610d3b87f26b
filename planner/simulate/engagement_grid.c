/* Makes and cuts the rays of the engagement grid. To cut a swept volume:
 *
 * 1. Visit the rays within its bounds.
 * 2. Clip each stretch of stone to it: move an end to where the tangent plane at that end crosses the ray,
 *    until the end is inside. This is Newton's method, which cannot overshoot on a convex function.
 * 3. Remove what is left of the stretch from the ray. */
#include "engagement_grid.h"

#include "fail.h"

#include <assert.h>
#include <stdlib.h>

/* An end this close to the tool's surface is on it. */
#define CONVERGED_MM 1e-3

/* The tool is taken this much larger. Two kerfs that abut then leave no ray standing in the film that the
 * rounding of a program's numbers puts between them. */
#define FILM_MM 0.002

/* Stone that lies less deep in the tool is a graze, such as the rounding of a program's numbers leaves on the
 * wall of a kerf. It is removed and counts as volume, but tells nothing of the cut's depth. */
#define GRAZE_MM 0.05

/* A shorter stretch of stone is dropped. */
#define SHORTEST_MM 1e-6

/* Each ray stands at its own place in its square, by multiples of irrational numbers. A strip of stone in any
 * direction then meets its due share of rays, however narrow it is. */
#define GOLDEN_FRACTION 0.6180339887
#define ROOT_2_FRACTION 0.4142135624
#define ROOT_3_FRACTION 0.7320508076

enum { MOST_RAYS = 500000, MOST_NEWTON_STEPS = 30 };

static uint32_t new_stretch(sp_engagement_grid *grid, sp_stone_stretch stretch) {
    uint32_t index = grid->unused;
    if (index != SP_NO_STRETCH) {
        grid->unused = grid->stretches[index].below;
    } else {
        sp_stone_stretch *grown =
            sp_grow(grid->stretches, &grid->stretch_room, grid->stretch_count + 1, sizeof *grown);
        if (!grown) {
            sp_bsp_out_of_memory(&grid->stock->main);
            return stretch.below;
        }
        grid->stretches = grown;
        index = (uint32_t)grid->stretch_count++;
    }
    grid->stretches[index] = stretch;
    return index;
}

/* Step 3. */
static void remove_span(sp_engagement_grid *grid, sp_engagement_ray *ray, double bottom, double top) {
    uint32_t *link = &ray->highest;
    while (*link != SP_NO_STRETCH && grid->stretches[*link].top > bottom) {
        const uint32_t index = *link;
        const sp_stone_stretch old = grid->stretches[index];
        const bool keeps_upper = old.top - top > SHORTEST_MM;
        const bool keeps_lower = bottom - old.bottom > SHORTEST_MM;
        if (keeps_upper && keeps_lower) {
            const uint32_t lower = new_stretch(
                grid, (sp_stone_stretch){.bottom = old.bottom, .top = bottom, .below = old.below});
            grid->stretches[index] = (sp_stone_stretch){.bottom = top, .top = old.top, .below = lower};
            return;
        }
        if (keeps_lower) {
            grid->stretches[index].top = bottom;
            return;
        }
        if (keeps_upper) {
            grid->stretches[index].bottom = sp_max(old.bottom, top);
            link = &grid->stretches[index].below;
        } else {
            *link = old.below;
            grid->stretches[index].below = grid->unused;
            grid->unused = index;
        }
    }
}

static int place_along(double offset, double spacing, int count) {
    return (int)sp_clamp(offset / spacing, 0, count - 1);
}

static int column_at(const sp_engagement_grid *grid, double x) {
    return place_along(x - grid->stock->bounds.min.x, grid->spacing.x, grid->columns);
}

static int row_at(const sp_engagement_grid *grid, double y) {
    return place_along(y - grid->stock->bounds.min.y, grid->spacing.y, grid->rows);
}

static sp_engagement_ray *ray_in(const sp_engagement_grid *grid, int column, int row) {
    return &grid->rays[(size_t)row * (size_t)grid->columns + (size_t)column];
}

size_t sp_engagement_ray_at(const sp_engagement_grid *grid, sp_vec3 point) {
    return (size_t)(ray_in(grid, column_at(grid, point.x), row_at(grid, point.y)) - grid->rays);
}

/* Removes from the ray what is air in a BSP tree, between two heights. */
static void remove_air(sp_engagement_grid *grid, sp_engagement_ray *ray, const sp_bsp_node *nodes, int tree,
                       double bottom, double top) {
    if (tree == SP_AIR && top - bottom > SHORTEST_MM)
        remove_span(grid, ray, bottom, top);
    if (tree < 0)
        return;
    const sp_bsp_node *node = &nodes[tree];
    const double lower = sp_height(node->plane, (sp_vec3){ray->x, ray->y, bottom});
    const double upper = sp_height(node->plane, (sp_vec3){ray->x, ray->y, top});
    if (lower * upper >= 0) {
        remove_air(grid, ray, nodes, node->children[lower + upper > 0], bottom, top);
        return;
    }
    const double crossing = bottom + (top - bottom) * lower / (lower - upper);
    remove_air(grid, ray, nodes, node->children[upper > 0], crossing, top);
    remove_air(grid, ray, nodes, node->children[lower > 0], bottom, crossing);
}

static void refresh_ray(sp_engagement_grid *grid, sp_engagement_ray *ray, sp_box box) {
    const sp_bsp_stock *stock = grid->stock;
    if (ray->highest == SP_NO_STRETCH)
        return;
    int lowest[3];
    int at[3];
    sp_bsp_locate(stock, box.min, lowest);
    sp_bsp_locate(stock, (sp_vec3){ray->x, ray->y, sp_min(box.max.z, grid->stretches[ray->highest].top)}, at);
    const double layer = sp_box_size(stock->bounds).z / stock->counts[2];
    for (; at[2] >= lowest[2]; at[2]--) {
        const sp_bsp_cell *cell = &stock->cells[sp_bsp_cell_index(stock, at)];
        const double bottom = stock->bounds.min.z + layer * at[2];
        if (cell->root != SP_STONE)
            remove_air(grid, ray, cell->nodes, cell->root, bottom, bottom + layer);
    }
}

void sp_engagement_grid_refresh(sp_engagement_grid *grid, sp_box box) {
    if (!grid->rays || box.min.x > box.max.x)
        return;
    for (int row = row_at(grid, box.min.y); row <= row_at(grid, box.max.y); row++) {
        if (!sp_bsp_ok(&grid->stock->main))
            return;
        for (int column = column_at(grid, box.min.x); column <= column_at(grid, box.max.x); column++)
            refresh_ray(grid, ray_in(grid, column, row), box);
    }
}

static double fraction_of(double value) {
    return value - floor(value);
}

void sp_engagement_grid_create(sp_engagement_grid *grid, sp_bsp_stock *stock, double spacing_mm) {
    const sp_box bounds = stock->bounds;
    const sp_vec3 size = sp_box_size(bounds);
    const double spacing =
        sp_max(sp_max(spacing_mm, sqrt(size.x * size.y / MOST_RAYS)), (size.x + size.y) / MOST_RAYS);
    *grid = (sp_engagement_grid){.stock = stock,
                                 .columns = (int)(size.x / spacing) + 1,
                                 .rows = (int)(size.y / spacing) + 1,
                                 .unused = SP_NO_STRETCH};
    grid->spacing = (sp_vec2){size.x / grid->columns, size.y / grid->rows};
    grid->stretch_count = sp_engagement_ray_count(grid);
    grid->stretch_room = grid->stretch_count;
    grid->rays = calloc(grid->stretch_count, sizeof *grid->rays);
    grid->stretches = calloc(grid->stretch_count, sizeof *grid->stretches);
    if (!grid->rays || !grid->stretches) {
        sp_engagement_grid_free(grid);
        sp_bsp_out_of_memory(&stock->main);
        return;
    }
    uint32_t index = 0;
    for (int row = 0; row < grid->rows; row++)
        for (int column = 0; column < grid->columns; column++) {
            const double x = column + fraction_of(0.5 + row * GOLDEN_FRACTION + column * ROOT_2_FRACTION);
            const double y = row + fraction_of(0.5 + column * GOLDEN_FRACTION + row * ROOT_3_FRACTION);
            grid->rays[index] = (sp_engagement_ray){.x = (float)(bounds.min.x + x * grid->spacing.x),
                                                    .y = (float)(bounds.min.y + y * grid->spacing.y),
                                                    .highest = index};
            grid->stretches[index] =
                (sp_stone_stretch){.bottom = bounds.min.z, .top = bounds.max.z, .below = SP_NO_STRETCH};
            index++;
        }
    sp_engagement_grid_refresh(grid, bounds);
}

void sp_engagement_grid_free(sp_engagement_grid *grid) {
    free(grid->rays);
    free(grid->stretches);
    *grid = (sp_engagement_grid){0};
}

/* Step 2, for the end at `*end`. False if the stretch from there to `other` misses the swept volume. */
static bool clip_end(const sp_swept_volume *swept, const sp_engagement_ray *ray, double *end, double other) {
    for (int step = 0; step < MOST_NEWTON_STEPS; step++) {
        const sp_vec3 point = {ray->x, ray->y, *end};
        const sp_plane bound = sp_swept_distance(swept, point, CONVERGED_MM / 2).bound;
        const double here = sp_height(bound, point) - FILM_MM;
        const double there = here + bound.normal.z * (other - *end);
        if (sp_min(here, there) > -CONVERGED_MM / 2)
            return false;
        if (here <= CONVERGED_MM)
            return true;
        assert(there < 0);
        *end += (other - *end) * here / (here - there);
    }
    return false;
}

typedef struct {
    sp_engagement_grid *grid;
    const sp_swept_volume *swept;
    sp_swept_bounds bounds;
    sp_chip_visitor *visit;
    void *context;
} grid_cutter;

/* Returns the length of stone that it removed. */
static double cut_ray(const grid_cutter *work, sp_engagement_ray *ray) {
    sp_engagement_grid *grid = work->grid;
    const sp_box *box = &work->bounds.box;
    double removed = 0;
    uint32_t index = ray->highest;
    while (index != SP_NO_STRETCH && grid->stretches[index].top > box->min.z) {
        const sp_stone_stretch stretch = grid->stretches[index];
        index = stretch.below;
        double bottom = sp_max(stretch.bottom, box->min.z);
        double top = sp_min(stretch.top, box->max.z);
        if (bottom >= top || !clip_end(work->swept, ray, &top, bottom) ||
            !clip_end(work->swept, ray, &bottom, top))
            continue;
        remove_span(grid, ray, bottom, top);
        removed += top - bottom;
        const sp_vec3 middle = {ray->x, ray->y, (bottom + top) / 2};
        if (work->visit && sp_swept_distance(work->swept, middle, CONVERGED_MM).distance < -GRAZE_MM) {
            work->visit(work->context, (sp_vec3){ray->x, ray->y, bottom});
            work->visit(work->context, (sp_vec3){ray->x, ray->y, top});
        }
    }
    return removed;
}

/* Narrows a row's box in X to the bounds' slab, which spares most rays under a blade that stands askew. */
static sp_box narrow_to_slab(sp_box row, const sp_swept_bounds *bounds) {
    const sp_vec3 rest = {0, bounds->normal.y, bounds->normal.z};
    const double middle = sp_dot(rest, sp_box_center(row));
    const double low = bounds->low - middle - sp_box_reach(row, rest);
    const double high = bounds->high - middle + sp_box_reach(row, rest);
    if (fabs(bounds->normal.x) > SP_ON_PLANE_MM) {
        row.min.x = sp_max(row.min.x, sp_min(low / bounds->normal.x, high / bounds->normal.x));
        row.max.x = sp_min(row.max.x, sp_max(low / bounds->normal.x, high / bounds->normal.x));
    }
    return row;
}

double sp_engagement_grid_cut(sp_engagement_grid *grid, const sp_swept_volume *swept, sp_chip_visitor *visit,
                              void *context) {
    grid_cutter work = {.grid = grid, .swept = swept, .visit = visit, .context = context};
    if (!grid->rays || !sp_swept_bounds_within(swept, grid->stock->bounds, FILM_MM, &work.bounds))
        return 0;
    /* Step 1. */
    double removed = 0;
    const int last_row = row_at(grid, work.bounds.box.max.y);
    for (int row = row_at(grid, work.bounds.box.min.y); row <= last_row; row++) {
        sp_box strip = work.bounds.box;
        strip.min.y = grid->stock->bounds.min.y + row * grid->spacing.y;
        strip.max.y = strip.min.y + grid->spacing.y;
        strip = narrow_to_slab(strip, &work.bounds);
        if (strip.min.x > strip.max.x)
            continue;
        const int last_column = column_at(grid, strip.max.x);
        for (int column = column_at(grid, strip.min.x); column <= last_column; column++) {
            removed += cut_ray(&work, ray_in(grid, column, row));
            grid->rays_visited++;
        }
    }
    return removed * sp_engagement_ray_area(grid);
}
