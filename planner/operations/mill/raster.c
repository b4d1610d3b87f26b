/* Cells become an area by contour tracing along their edges (crack following):
 *
 * 1. Scan for a marked cell whose lower edge is on a contour that has not been traced.
 * 2. Follow that contour with the marked cells on the left. Outer rings run counter-clockwise, and holes
 *    clockwise.
 * 3. From the largest ring to the smallest, add each outer ring to the area and subtract each hole.
 *
 * Triangles become cell heights by conservative rasterization: a triangle raises every cell that it overlaps
 * at all, to the highest that it could be within that cell. */
#include "raster.h"

#include <assert.h>
#include <stdlib.h>

/* A traced cell is still marked. Its lower edge is part of a ring that has been found. */
enum { MARKED = 1, TRACED = 2 };

/* In counter-clockwise order, so that adding 1 is a left turn. */
enum { EAST, NORTH, WEST, SOUTH, HEADINGS };

/* Lets a cell that just touches a triangle count as overlapping it, in spite of rounding. */
#define OVERLAP_TOLERANCE_MM2 1e-9

/* A triangle whose doubled area is less than this from above is vertical, and its plane gives no height. */
#define MIN_PROJECTED_AREA_MM2 1e-9

typedef struct {
    const sp_height_map *map;
    unsigned char *marks;
} cell_mask;

typedef struct {
    double signed_area; /* negative for a hole */
    size_t line;        /* its index among the polylines */
} contour;

typedef struct {
    sp_polylines lines;
    contour *items;
    size_t count, capacity;
} contour_list;

static bool is_marked(const cell_mask *mask, int x, int y) {
    const sp_height_map *map = mask->map;
    return x >= 0 && y >= 0 && x < map->columns && y < map->rows && mask->marks[y * map->columns + x];
}

/* Whether a marked cell is on the left of the edge that leaves grid node (x, y) with this heading. */
static bool is_marked_on_left(const cell_mask *mask, int x, int y, int heading) {
    static const int left_cell[HEADINGS][2] = {
        [EAST] = {0, 0}, [NORTH] = {-1, 0}, [WEST] = {-1, -1}, [SOUTH] = {0, -1}};
    return is_marked(mask, x + left_cell[heading][0], y + left_cell[heading][1]);
}

/* Adds the ring that starts along a cell's lower edge to `lines`, and returns its signed area. */
static double trace_contour(const cell_mask *mask, int first_x, int first_y, sp_polylines *lines) {
    static const int step[HEADINGS][2] = {
        [EAST] = {1, 0}, [NORTH] = {0, 1}, [WEST] = {-1, 0}, [SOUTH] = {0, -1}};
    const sp_height_map *map = mask->map;
    int x = first_x;
    int y = first_y;
    int heading = EAST;
    double area_cells = 0;
    do {
        assert(is_marked_on_left(mask, x, y, heading));
        if (heading == EAST)
            mask->marks[y * map->columns + x] = TRACED;

        /* By Green's theorem, the area is the sum of x dy round the ring. */
        area_cells += x * step[heading][1];
        x += step[heading][0];
        y += step[heading][1];

        /* Turn left where the marked cells end, and right where they block the way. */
        const int previous = heading;
        const int left = (heading + 1) % HEADINGS;
        const int right = (heading + HEADINGS - 1) % HEADINGS;
        if (!is_marked_on_left(mask, x, y, heading))
            heading = left;
        else if (is_marked_on_left(mask, x, y, right))
            heading = right;
        if (heading != previous)
            sp_point_list_add(&lines->points, sp_add_scaled2(map->origin, (sp_vec2){x, y}, map->cell));
    } while (x != first_x || y != first_y || heading != EAST);
    sp_polylines_end_line(lines);
    return area_cells * map->cell * map->cell;
}

/* Returns false without memory. */
static bool trace_contours(const cell_mask *mask, contour_list *contours) {
    const sp_height_map *map = mask->map;
    for (int y = 0; y < map->rows; y++)
        for (int x = 0; x < map->columns; x++) {
            if (mask->marks[y * map->columns + x] != MARKED || is_marked(mask, x, y - 1))
                continue;
            contour *items =
                sp_grow(contours->items, &contours->capacity, contours->count + 1, sizeof *items);
            if (!items)
                return false;
            contours->items = items;
            const double signed_area = trace_contour(mask, x, y, &contours->lines);
            items[contours->count] = (contour){.signed_area = signed_area, .line = contours->count};
            contours->count++;
        }
    return !contours->lines.points.out_of_memory;
}

static int compare_larger_first(const void *first, const void *second) {
    const contour *a = first;
    const contour *b = second;
    if (fabs(a->signed_area) != fabs(b->signed_area))
        return fabs(a->signed_area) > fabs(b->signed_area) ? -1 : 1;
    return (a->line > b->line) - (a->line < b->line);
}

static sp_area *area_of_contours(sp_area_context *context, contour_list *contours, double tolerance,
                                 double min_hole_mm2) {
    const sp_polylines *lines = &contours->lines;
    assert(lines->count == contours->count);
    if (contours->count == 0)
        return NULL;

    /* A ring is larger than any inside it, so this order puts each hole after the ring that it is cut from,
     * and each island after its hole. */
    qsort(contours->items, contours->count, sizeof *contours->items, compare_larger_first);

    sp_area *area = NULL;
    for (size_t i = 0; i < contours->count; i++) {
        const contour *ring = &contours->items[i];
        const bool is_hole = ring->signed_area <= 0;
        if (is_hole && -ring->signed_area <= min_hole_mm2)
            continue;
        const size_t first = sp_polyline_start(lines, ring->line);
        const size_t count = lines->ends[ring->line] - first;
        sp_area *inside = sp_area_of_polygon(context, &lines->points.items[first], count, tolerance);
        if (is_hole)
            area = sp_area_difference(context, area, inside);
        else
            area = sp_area_union(context, area, inside);
    }
    return area;
}

sp_area *sp_area_of_cells(sp_area_context *context, const sp_height_map *map, unsigned char *marks,
                          double min_hole_mm2) {
    const cell_mask mask = {.map = map, .marks = marks};
    contour_list contours = {0};
    sp_area *area = NULL;
    if (trace_contours(&mask, &contours))
        area = area_of_contours(context, &contours, SP_CONTOUR_TOLERANCE_CELLS * map->cell, min_hole_mm2);
    else
        context->status = SP_NO_MEMORY;
    free(contours.items);
    sp_polylines_free(&contours.lines);
    return area;
}

/* Whether a square cell reaches the inner side of each of a triangle's edges, seen from above. `winding` is 1
 * if the corners run counter-clockwise, and -1 if not. */
static bool overlaps_cell(const sp_vec3 corners[3], double winding, sp_vec2 center, double half_cell) {
    for (int i = 0; i < 3; i++) {
        const sp_vec3 from = corners[i];
        const sp_vec3 to = corners[(i + 1) % 3];
        const sp_vec2 edge = {to.x - from.x, to.y - from.y};

        /* The edge function at the cell's centre, and how much more it can be at one of the cell's corners.
         */
        const double at_center = winding * sp_cross2(edge, (sp_vec2){center.x - from.x, center.y - from.y});
        const double gain = half_cell * (fabs(edge.x) + fabs(edge.y));
        if (at_center < -gain - OVERLAP_TOLERANCE_MM2)
            return false;
    }
    return true;
}

static void rasterize_triangle(const sp_height_map *map, const sp_vec3 corners[3], float *heights) {
    const sp_vec3 a = corners[0];
    const sp_vec3 normal = sp_cross(sp_sub(corners[1], a), sp_sub(corners[2], a));
    const bool is_vertical = !(fabs(normal.z) > MIN_PROJECTED_AREA_MM2);
    const double top = sp_max(a.z, sp_max(corners[1].z, corners[2].z));
    const double half_cell = map->cell / 2;
    const sp_patch patch = sp_patch_under(map, corners);
    for (size_t row = patch.first; row <= patch.last; row += (size_t)map->columns)
        for (size_t index = row; index <= row + patch.width; index++) {
            const sp_vec2 center = sp_height_map_center(map, index);
            if (!overlaps_cell(corners, copysign(1, normal.z), center, half_cell))
                continue;
            double height = top;
            if (!is_vertical) {
                /* The triangle's plane is highest at one of the cell's corners. */
                const double at_center =
                    a.z + (normal.x * (a.x - center.x) + normal.y * (a.y - center.y)) / normal.z;
                const double rise = half_cell * (fabs(normal.x) + fabs(normal.y)) / fabs(normal.z);
                height = sp_min(at_center + rise, top);
            }
            heights[index] = fmaxf(heights[index], (float)height);
        }
}

void sp_rasterize_target(const sp_height_map *map, const sp_surface *target, float *heights) {
    for (size_t i = 0; i < sp_height_map_size(map); i++)
        heights[i] = -INFINITY;
    for (size_t triangle = 0; triangle < target->mesh.triangle_count; triangle++) {
        sp_vec3 corners[3];
        sp_surface_triangle(target, triangle, corners);
        rasterize_triangle(map, corners, heights);
    }
}
