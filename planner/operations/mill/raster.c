/* Between the relief's cells and areas. */
#include "levels.h"

#include <stdlib.h>
#include <string.h>

enum { MARKED = 1, TRACED = 2 };

typedef struct {
    const sp_height_map *map;
    unsigned char *marks;
} mask;

static bool is_marked(const mask *cells, int x, int y) {
    return x >= 0 && y >= 0 && x < cells->map->columns && y < cells->map->rows &&
           cells->marks[y * cells->map->columns + x];
}

/* Walks along cell edges with the marks on its left, from a cell's lower edge. Returns the area inside, which
 * is negative for a hole. */
static double trace_ring(const mask *cells, int first_x, int first_y, sp_lines *rings) {
    static const int steps[4][2] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}},
                     left_cells[4][2] = {{0, 0}, {-1, 0}, {-1, -1}, {0, -1}};
    int x = first_x, y = first_y, heading = 0;
    double area = 0;
    do {
        if (heading == 0)
            cells->marks[y * cells->map->columns + x] = TRACED;
        area += x * steps[heading][1];
        x += steps[heading][0];
        y += steps[heading][1];
        const int right = (heading + 3) % 4, before = heading;
        if (!is_marked(cells, x + left_cells[heading][0], y + left_cells[heading][1]))
            heading = (heading + 1) % 4;
        else if (is_marked(cells, x + left_cells[right][0], y + left_cells[right][1]))
            heading = right;
        if (heading != before)
            sp_trail_add(&rings->points,
                         sp_add_scaled2(cells->map->origin, (sp_vec2){x, y}, cells->map->cell));
    } while (x != first_x || y != first_y || heading != 0);
    sp_lines_end(rings);
    return area * cells->map->cell * cells->map->cell;
}

typedef struct {
    double inside;
    size_t line;
} ring;

static int larger_first(const void *first, const void *second) {
    const ring *a = first, *b = second;
    return fabs(a->inside) != fabs(b->inside)
               ? (fabs(a->inside) < fabs(b->inside)) - (fabs(a->inside) > fabs(b->inside))
               : (a->line > b->line) - (a->line < b->line);
}

sp_area *sp_area_of_cells(sp_workbench *bench, const sp_height_map *map, unsigned char *marks,
                          double least_hole) {
    const mask cells = {map, marks};
    sp_lines lines = {0};
    sp_trail areas = {0};
    for (int y = 0; y < map->rows; y++)
        for (int x = 0; x < map->columns; x++)
            if (marks[y * map->columns + x] == MARKED && !is_marked(&cells, x, y - 1))
                sp_trail_add(&areas, (sp_vec2){trace_ring(&cells, x, y, &lines), 0});
    ring *rings = calloc(lines.count + 1, sizeof *rings);
    bench->status = !rings || lines.points.has_failed || areas.has_failed ? SP_NO_MEMORY : bench->status;
    const size_t count = rings && bench->status == SP_OK ? areas.count : 0;
    for (size_t i = 0; i < count; i++)
        rings[i] = (ring){areas.points[i].x, i};
    /* A ring is larger than any that lies inside it. */
    if (count)
        qsort(rings, count, sizeof *rings, larger_first);
    sp_area *area = NULL;
    for (const ring *each = rings; each < rings + count; each++) {
        const size_t first = sp_line_start(&lines, each->line);
        if (each->inside > 0 || -each->inside > least_hole)
            area = (each->inside > 0 ? sp_area_union : sp_area_less)(
                bench, area,
                sp_area_within(bench, &lines.points.points[first], lines.ends[each->line] - first,
                               SP_RASTER_SLACK * map->cell));
    }
    free(rings);
    free(areas.points);
    sp_lines_free(&lines);
    return area;
}

/* Whether a square about `at` reaches the triangle's side of each edge. */
static bool touches(const sp_vec3 p[3], double facing, sp_vec2 at, double half) {
    for (int i = 0; i < 3; i++) {
        const sp_vec2 edge = {p[(i + 1) % 3].x - p[i].x, p[(i + 1) % 3].y - p[i].y};
        if (facing * sp_cross2(edge, (sp_vec2){at.x - p[i].x, at.y - p[i].y}) <
            -half * (fabs(edge.x) + fabs(edge.y)) - 1e-9)
            return false;
    }
    return true;
}

void sp_draw_target_ceiling(const sp_height_map *map, const sp_surface *target, float *heights) {
    const size_t columns = (size_t)map->columns;
    for (size_t i = 0; i < sp_height_map_size(map); i++)
        heights[i] = -INFINITY;
    for (size_t triangle = 0; triangle < target->mesh.triangle_count; triangle++) {
        sp_vec3 p[3];
        sp_surface_triangle(target, triangle, p);
        const sp_patch patch = sp_patch_under(map, p);
        const sp_vec3 normal = sp_cross(sp_sub(p[1], p[0]), sp_sub(p[2], p[0]));
        const double highest = sp_max(p[0].z, sp_max(p[1].z, p[2].z)), half = map->cell / 2;
        for (size_t row = patch.first; row <= patch.last; row += columns)
            for (size_t index = row; index <= row + patch.width; index++) {
                const sp_vec2 at = sp_height_map_center(map, index);
                const double over = p[0].z +
                                    (normal.x * (p[0].x - at.x) + normal.y * (p[0].y - at.y)) / normal.z +
                                    half * (fabs(normal.x) + fabs(normal.y)) / fabs(normal.z);
                if (touches(p, copysign(1, normal.z), at, half))
                    heights[index] = fmaxf(heights[index],
                                           (float)(fabs(normal.z) > 1e-9 ? sp_min(over, highest) : highest));
            }
    }
}

/* Marks each cell before whose centre a ring crosses its row an odd number of times more. */
static void mark_crossings(const sp_height_map *map, const sp_lines *rings, unsigned char *flips) {
    for (size_t line = 0; line < rings->count; line++)
        for (size_t i = sp_line_start(rings, line) + 1; i < rings->ends[line]; i++) {
            const sp_vec2 a = sp_scale2(sp_sub2(rings->points.points[i - 1], map->origin), 1 / map->cell);
            const sp_vec2 b = sp_scale2(sp_sub2(rings->points.points[i], map->origin), 1 / map->cell);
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
    all->bench.status = flips ? all->bench.status : SP_NO_MEMORY;
    for (const sp_level *level = all->levels; flips && level < all->levels + all->count; level++) {
        sp_lines rings = {0};
        sp_area_outline(&all->bench, level->standing, NULL, &rings);
        memset(flips, 0, cells);
        mark_crossings(map, &rings, flips);
        sp_lines_free(&rings);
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
