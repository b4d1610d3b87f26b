#include "lowering.h"

#include <stdlib.h>
#include <string.h>

/* Marks each cell before whose centre a ring crosses its row an odd number of times more. */
static void mark_crossings(const sp_height_map *map, const sp_polylines *rings, unsigned char *flips) {
    for (size_t line = 0; line < rings->count; line++)
        for (size_t i = sp_polyline_start(rings, line) + 1; i < rings->ends[line]; i++) {
            const sp_vec2 a = sp_scale2(sp_sub2(rings->points.items[i - 1], map->origin), 1 / map->cell);
            const sp_vec2 b = sp_scale2(sp_sub2(rings->points.items[i], map->origin), 1 / map->cell);
            for (int y = (int)sp_max(ceil(sp_min(a.y, b.y) - 0.5), 0);
                 y < map->rows && y + 0.5 < sp_max(a.y, b.y); y++) {
                const double x = sp_max(ceil(a.x + (b.x - a.x) * (y + 0.5 - a.y) / (b.y - a.y) - 0.5), 0);
                if (x < map->columns)
                    flips[y * map->columns + (int)x] ^= 1;
            }
        }
}

double sp_lower_to_levels(sp_levels *all) {
    sp_height_map *map = all->work->map;
    const sp_milling *mill = &all->work->job->milling;
    const size_t cells = sp_height_map_size(map), columns = (size_t)map->columns;
    unsigned char *flips = calloc(cells, 2), *stands = flips ? flips + cells : NULL;
    double removed = 0;
    all->areas.status = flips ? all->areas.status : SP_NO_MEMORY;
    for (const sp_level *level = all->items; flips && level < all->items + all->count; level++) {
        sp_polylines rings = {0};
        sp_area_boundary(&all->areas, level->standing, NULL, &rings);
        memset(flips, 0, cells);
        mark_crossings(map, &rings, flips);
        sp_polylines_free(&rings);
        for (size_t row = 0; row < cells; row += columns)
            for (size_t i = row, is_inside = 0; i < row + columns; i++) {
                is_inside ^= flips[i];
                stands[i] |= is_inside && map->ceiling[i] > level->z;
                if (stands[i] || map->ceiling[i] <= level->z)
                    continue;
                removed += sp_height_map_lower(map, i, level->z);
                map->ceiling[i] =
                    fminf(map->ceiling[i], (float)(level->z + mill->corner_radius_mm + SP_ROUNDING_MM));
            }
    }
    free(flips);
    return removed;
}
