#include "height_map.h"

#include <stdlib.h>

enum { CELLS = 1 << 18, MOST_ALONG = 4096 };

/* Rounding to a float must not lower a ceiling. */
#define FLOAT_SLACK 0.002

size_t sp_height_map_cell(const sp_height_map *map, sp_vec2 point) {
    const sp_vec2 at = sp_scale2(sp_sub2(point, map->origin), 1 / map->cell);
    return (size_t)sp_clamp(at.y, 0, map->rows - 1) * (size_t)map->columns +
           (size_t)sp_clamp(at.x, 0, map->columns - 1);
}

static void fill_column(sp_height_map *map, size_t index, sp_box bounds, const sp_plane *planes, int count) {
    const sp_vec2 at = sp_height_map_center(map, index);
    double top = bounds.max.z, bottom = bounds.min.z, ceiling = top, lowest = bottom;
    for (const sp_plane *face = planes; face < planes + count && lowest <= ceiling; face++) {
        const sp_vec3 n = face->normal;
        const double room = face->offset - n.x * at.x - n.y * at.y,
                     most = room + (fabs(n.x) + fabs(n.y)) * map->cell / 2;
        if (n.z > 1e-9) {
            top = sp_min(top, room / n.z);
            ceiling = sp_min(ceiling, most / n.z);
        } else if (n.z < -1e-9) {
            bottom = sp_max(bottom, room / n.z);
            lowest = sp_max(lowest, most / n.z);
        } else {
            top = room < 0 ? -INFINITY : top;
            ceiling = most < 0 ? -INFINITY : ceiling;
        }
    }
    map->ceiling[index] = lowest <= ceiling ? (float)(ceiling + FLOAT_SLACK) : -INFINITY;
    map->top[index] = lowest <= ceiling && bottom <= top ? (float)top : -INFINITY;
    map->bottom[index] = (float)sp_min(bottom, bounds.max.z);
    map->underside[index] = (float)sp_min(lowest, bounds.max.z);
    map->target[index] = -INFINITY;
}

sp_patch sp_patch_under(const sp_height_map *map, const sp_vec3 corners[3]) {
    const sp_box box =
        sp_box_including(sp_box_including((sp_box){corners[0], corners[0]}, corners[1]), corners[2]);
    const size_t first = sp_height_map_cell(map, (sp_vec2){box.min.x, box.min.y}),
                 columns = (size_t)map->columns;
    const size_t last = sp_height_map_cell(map, (sp_vec2){box.max.x, box.max.y});
    return (sp_patch){first, last, last % columns - first % columns};
}

static void draw_triangle(sp_height_map *map, const sp_vec3 p[3]) {
    const sp_vec2 a = {p[0].x, p[0].y}, ab = {p[1].x - a.x, p[1].y - a.y}, ac = {p[2].x - a.x, p[2].y - a.y};
    const sp_patch patch = sp_patch_under(map, p);
    const double area = sp_cross2(ab, ac);
    for (size_t row = patch.first; area != 0 && row <= patch.last; row += (size_t)map->columns)
        for (size_t index = row; index <= row + patch.width; index++) {
            const sp_vec2 at = sp_sub2(sp_height_map_center(map, index), a);
            const double s = sp_cross2(at, ac) / area, t = sp_cross2(ab, at) / area;
            if (s >= -1e-9 && t >= -1e-9 && s + t <= 1 + 1e-9)
                map->target[index] = fmaxf(map->target[index],
                                           (float)(p[0].z + s * (p[1].z - p[0].z) + t * (p[2].z - p[0].z)));
        }
}

bool sp_height_map_create(sp_height_map *map, const sp_points *corners, const sp_plane *planes, int count,
                          const sp_surface *target) {
    const sp_box bounds = sp_points_bounds(corners);
    const sp_vec3 size = sp_box_size(bounds);
    const double cell = sp_max(sqrt(size.x * size.y / CELLS), sp_max(size.x, size.y) / MOST_ALONG);
    *map = (sp_height_map){
        {bounds.min.x, bounds.min.y}, cell, (int)ceil(size.x / cell), .rows = (int)ceil(size.y / cell)};
    const size_t cells = sp_height_map_size(map);
    map->ceiling = calloc(SP_HEIGHT_MAP_LAYERS * cells, sizeof(float));
    sp_vec2 *flat = map->outline.corners = calloc(3 * (size_t)corners->count + 1, sizeof *flat);
    if (!map->ceiling || !flat)
        return false;
    flat += 2 * (size_t)corners->count + 1;
    for (int i = 0; i < corners->count; i++)
        flat[i] = (sp_vec2){corners->x[i], corners->y[i]};
    map->outline = sp_polygon_hull((sp_polygon){flat, corners->count}, map->outline.corners);
    map->top = map->ceiling + cells;
    map->bottom = map->top + cells;
    map->target = map->bottom + cells;
    map->underside = map->target + cells;
    for (size_t i = 0; i < cells; i++)
        fill_column(map, i, bounds, planes, count);
    for (size_t i = 0; i < target->mesh.triangle_count; i++) {
        sp_vec3 triangle[3];
        sp_surface_triangle(target, i, triangle);
        draw_triangle(map, triangle);
    }
    return true;
}

void sp_height_map_free(sp_height_map *map) {
    free(map->ceiling);
    free(map->outline.corners);
    *map = (sp_height_map){0};
}

double sp_height_map_lower(sp_height_map *map, size_t index, double floor) {
    const double top = map->top[index], bottom = map->bottom[index];
    if (!(floor < top))
        return 0;
    map->top[index] = floor > bottom ? (float)floor : -INFINITY;
    return (top - sp_max(floor, bottom)) * map->cell * map->cell;
}

void sp_height_map_measure(const sp_height_map *map, sp_operation_result *result) {
    double sum = 0, count = 0;
    for (size_t i = 0; i < sp_height_map_size(map); i++) {
        if (isinf(map->target[i]))
            continue;
        const double left = sp_max(map->top[i] - map->target[i], 0);
        result->stock_left.max_mm = sp_max(result->stock_left.max_mm, left);
        sum += left;
        count++;
    }
    result->stock_left.mean_mm = count ? sum / count : 0;
}

double sp_height_map_top(const sp_height_map *map) {
    double top = -INFINITY;
    for (size_t i = 0; i < sp_height_map_size(map); i++)
        top = sp_max(top, map->ceiling[i]);
    return top;
}

double sp_highest_point(const sp_height_map *map, const sp_head_model *head) {
    double top = sp_height_map_top(map);
    for (size_t i = 0; i < head->obstacle_count; i++)
        top = sp_max(top, head->obstacles[i].max.z);
    return top;
}
