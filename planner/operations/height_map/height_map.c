/* 1. Bound each cell by the faces of the stock's convex stone. For a convex stock that is all, and it is
 * exact.
 * 2. For any other, narrow those bounds to the stock's cover, and read the top from the nearest upright ray.
 * 3. Scan-convert the target's triangles, and keep the highest in each cell. */
#include "height_map.h"

#include "cover.h"

#include <stdlib.h>

/* About 0.6 mm a cell on the usual statue. A long, narrow stone gets fewer. */
enum { CELLS = 1 << 18, MOST_CELLS_ALONG = 4096, LAYERS = 4 };

enum { MOST_FACES_WITH_COVER = 256 };

/* Rounding to a float must not lower a ceiling. In mm. */
#define FLOAT_SLACK_MM 0.002

/* A face whose normal rises less than this is upright. */
#define UPRIGHT_SINE 1e-9

/* A cell's centre on the edge between two triangles belongs to both, whichever way it was rounded. */
#define BARYCENTRIC_SLACK 1e-9

size_t sp_height_map_cell(const sp_height_map *map, sp_vec2 point) {
    const sp_vec2 at = sp_scale2(sp_sub2(point, map->origin), 1 / map->cell);
    return (size_t)sp_clamp(at.y, 0, map->rows - 1) * (size_t)map->columns +
           (size_t)sp_clamp(at.x, 0, map->columns - 1);
}

/* Narrows a span of heights to where normal.z × height is at most `room`. */
static sp_span below_face(sp_span heights, double normal_z, double room) {
    if (normal_z > UPRIGHT_SINE)
        heights.high = sp_min(heights.high, room / normal_z);
    else if (normal_z < -UPRIGHT_SINE)
        heights.low = sp_max(heights.low, room / normal_z);
    else if (room < 0)
        heights.high = -INFINITY;
    return heights;
}

/* Steps 1 and 2 for one cell. `cover` is NULL for a convex stock. */
static void fill_cell(sp_height_map *map, size_t index, const sp_stock *stock, sp_box bounds,
                      const sp_column_cover *cover) {
    const sp_vec2 at = sp_height_map_center(map, index);
    const sp_vec2 half = {map->cell / 2, map->cell / 2};
    sp_span in_cell = {bounds.min.z, bounds.max.z};
    if (cover)
        in_cell = sp_heights_within(cover, sp_sub2(at, half), sp_add2(at, half));
    sp_span at_center = in_cell;
    /* A scanned blank has thousands of faces, and the cover of its stock says all that is needed. */
    const int faces =
        cover && stock->convex.solid.face_count > MOST_FACES_WITH_COVER ? 0 : stock->convex.solid.face_count;
    for (int face = 0; face < faces && in_cell.low <= in_cell.high; face++) {
        const sp_vec3 n = stock->convex.planes[face].normal;
        const double room = stock->convex.planes[face].offset - n.x * at.x - n.y * at.y;
        at_center = below_face(at_center, n.z, room);
        /* The cell's most favourable corner has this much more. */
        in_cell = below_face(in_cell, n.z, room + (fabs(n.x) + fabs(n.y)) * map->cell / 2);
    }
    if (cover) {
        const sp_lattice *lattice = &stock->dexels.lattice;
        const size_t ray =
            sp_ray_index(lattice, 2, sp_nearest_node(lattice, 0, at.x), sp_nearest_node(lattice, 1, at.y));
        const sp_dexel_list list = sp_dexels_of(&stock->dexels, 2, ray);
        at_center.high = list.begin < list.end ? sp_min(at_center.high, list.end[-1].high) : -INFINITY;
    }
    const bool has_stone = in_cell.low <= in_cell.high;
    map->ceiling[index] = has_stone ? (float)(in_cell.high + FLOAT_SLACK_MM) : -INFINITY;
    map->underside[index] = (float)sp_min(in_cell.low, bounds.max.z);
    map->top[index] = has_stone && at_center.low <= at_center.high ? (float)at_center.high : -INFINITY;
    map->target[index] = -INFINITY;
}

sp_patch sp_patch_under(const sp_height_map *map, const sp_vec3 corners[3]) {
    const sp_box box =
        sp_box_including(sp_box_including((sp_box){corners[0], corners[0]}, corners[1]), corners[2]);
    const size_t columns = (size_t)map->columns;
    const size_t first = sp_height_map_cell(map, (sp_vec2){box.min.x, box.min.y});
    const size_t last = sp_height_map_cell(map, (sp_vec2){box.max.x, box.max.y});
    return (sp_patch){.first = first, .last = last, .width = last % columns - first % columns};
}

/* Step 3 for one triangle. */
static void draw_triangle(sp_height_map *map, const sp_vec3 p[3]) {
    const sp_vec2 a = {p[0].x, p[0].y};
    const sp_vec2 ab = {p[1].x - a.x, p[1].y - a.y};
    const sp_vec2 ac = {p[2].x - a.x, p[2].y - a.y};
    const double area = sp_cross2(ab, ac);
    if (area == 0)
        return;
    const sp_patch patch = sp_patch_under(map, p);
    for (size_t row = patch.first; row <= patch.last; row += (size_t)map->columns)
        for (size_t index = row; index <= row + patch.width; index++) {
            const sp_vec2 at = sp_sub2(sp_height_map_center(map, index), a);
            const double s = sp_cross2(at, ac) / area;
            const double t = sp_cross2(ab, at) / area;
            if (s < -BARYCENTRIC_SLACK || t < -BARYCENTRIC_SLACK || s + t > 1 + BARYCENTRIC_SLACK)
                continue;
            const double height = p[0].z + s * (p[1].z - p[0].z) + t * (p[2].z - p[0].z);
            map->target[index] = fmaxf(map->target[index], (float)height);
        }
}

static bool find_outline(sp_height_map *map, const sp_points *corners) {
    const size_t count = (size_t)corners->count;
    /* The hull comes first, so that it is what is freed, and the points that it is made from follow. */
    map->outline.corners = calloc(3 * count + 1, sizeof *map->outline.corners);
    if (!map->outline.corners)
        return false;
    sp_vec2 *flat = map->outline.corners + 2 * count + 1;
    for (size_t i = 0; i < count; i++)
        flat[i] = (sp_vec2){corners->x[i], corners->y[i]};
    map->outline = sp_polygon_hull((sp_polygon){flat, corners->count}, map->outline.corners);
    return true;
}

bool sp_height_map_create(sp_height_map *map, const sp_stock *stock, const sp_surface *target) {
    const sp_box bounds = sp_stock_bounds(stock);
    const sp_vec3 size = sp_box_size(bounds);
    const double cell = sp_max(sqrt(size.x * size.y / CELLS), sp_max(size.x, size.y) / MOST_CELLS_ALONG);
    *map = (sp_height_map){.origin = {bounds.min.x, bounds.min.y},
                           .cell = cell,
                           .columns = (int)ceil(size.x / cell),
                           .rows = (int)ceil(size.y / cell)};
    const size_t cells = sp_height_map_size(map);
    sp_column_cover cover = {0};
    map->ceiling = calloc(LAYERS * cells, sizeof *map->ceiling);
    const bool has_memory = map->ceiling && find_outline(map, &stock->convex.solid.vertices) &&
                            (stock->is_convex || sp_column_cover_create(&cover, &stock->dexels));
    if (has_memory) {
        map->underside = map->ceiling + cells;
        map->top = map->underside + cells;
        map->target = map->top + cells;
        for (size_t i = 0; i < cells; i++)
            fill_cell(map, i, stock, bounds, stock->is_convex ? NULL : &cover);
        for (size_t i = 0; i < target->mesh.triangle_count; i++) {
            sp_vec3 triangle[3];
            sp_surface_triangle(target, i, triangle);
            draw_triangle(map, triangle);
        }
    }
    free(cover.heights);
    return has_memory;
}

void sp_height_map_free(sp_height_map *map) {
    free(map->ceiling);
    free(map->outline.corners);
    *map = (sp_height_map){0};
}

double sp_height_map_top(const sp_height_map *map) {
    double top = -INFINITY;
    for (size_t i = 0; i < sp_height_map_size(map); i++)
        top = sp_max(top, map->ceiling[i]);
    return top;
}
