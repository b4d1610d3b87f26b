/* Finds the areas for Z-level roughing. The levels are one depth of cut apart. From the top down:
 *
 * 1. Trace the stone between this level and the one above from the height map.
 * 2. Add to the keep-out whatever the mill must avoid from here on, offset by its radius: the target's
 *    silhouette above the level, stone outside the region, and obstacles.
 * 3. Add what the motor must avoid, offset by the motor's radius: obstacles, and stone left by higher levels.
 * 4. Derive the contour passes along the keep-out's boundary, and the pocket for the zigzag. Together with
 *    rows at most a diameter apart, the contour passes reach every point that the mill can.
 *
 * A level at which neither the stone nor the keep-out changes is a copy of the one above. */
#include "levels.h"

#include "random.h"
#include "raster.h"
#include "runtime.h"

#include <assert.h>
#include <stdlib.h>

/* Bounds the memory and time that a tiny depth of cut can ask for. */
enum { MAX_LEVELS = 5000 };

/* Separates boundaries that would otherwise coincide. It is well within what counts as touching. */
#define BOUNDARY_GAP_MM 0.004

/* A depth that exceeds a whole number of levels by less than this gets no further level. */
#define DEPTH_TOLERANCE_MM 0.01

/* Stone no higher than this over a level is rounding from an earlier cut at that level, and is not milled. */
#define MIN_STONE_HEIGHT_MM (3 * SP_ROUNDING_MM)

/* The frame that stands for all the plane lies this many times the mill's radius and a cell outside the
 * height map, so that no offset of the stone reaches it. */
#define FRAME_MARGIN_RADII 4

/* The share of the operation's progress that finding the levels takes. */
#define PROGRESS_SHARE 0.8

static_assert(SP_MAX_OBSTACLES <= 32, "each obstacle has a bit in a uint32_t");

/* The area traced from a set of cells. It is traced again only when the set's checksum changes. */
typedef struct {
    sp_area *area;
    uint64_t checksum;
} traced_cells;

/* What is carried from one level to the next. */
typedef struct {
    sp_levels *levels;
    sp_area_context *areas;
    const sp_height_map *map;
    const sp_head_model *head;
    double radius;         /* of the mill */
    float *target_heights; /* for each cell, an upper bound */
    unsigned char *marks;  /* scratch space, for each cell */
    sp_area *footprint;    /* the stone's outline from above */
    sp_area *region;       /* the options' region less its islands */
    sp_area *keep_out;
    traced_cells stone, silhouette;

    /* What the keep-out already holds. */
    uint32_t mill_obstacles, motor_obstacles; /* a bit for each obstacle */
    size_t motor_levels;                      /* how many levels' standing stone, from the top */
} level_finder;

/* Traces the cells whose `tops` are above `range.low` and whose `bottoms`, unless NULL, are below
 * `range.high`. Returns whether they differ from the cells traced before. */
static bool retrace(level_finder *finder, traced_cells *cells, const float *tops, const float *bottoms,
                    sp_span range) {
    uint64_t checksum = 0;
    for (size_t i = 0; i < sp_height_map_size(finder->map); i++) {
        finder->marks[i] = tops[i] > range.low && (!bottoms || bottoms[i] < range.high);
        checksum += finder->marks[i] ? sp_scramble(i + 1) : 0;
    }
    if (checksum == cells->checksum)
        return false;

    /* The mill cannot fit in a hole that is smaller than its own section. */
    const double min_hole_mm2 = SP_PI * finder->radius * finder->radius;
    cells->area = sp_area_of_cells(finder->areas, finder->map, finder->marks, min_hole_mm2);
    cells->checksum = checksum;
    return true;
}

/* Offsets outward by no less than `distance`, in spite of the offset's error and the program's rounding. */
static sp_area *offset_at_least(level_finder *finder, sp_area *area, double distance) {
    assert(distance >= 0);
    return sp_area_offset(finder->areas, area, distance * (1 + SP_OFFSET_ERROR_SHARE) + SP_ROUNDING_MM);
}

static void add_keep_out(level_finder *finder, sp_area *area) {
    finder->keep_out = sp_area_union(finder->areas, finder->keep_out, area);
}

/* Keeps a body of this radius, whose underside is at `z`, off the obstacles that are not yet in `avoided`. */
static void avoid_obstacles(level_finder *finder, double z, double radius, uint32_t *avoided) {
    const sp_head_model *head = finder->head;
    for (size_t i = 0; i < head->obstacle_count; i++) {
        const uint32_t bit = 1U << i;
        if ((*avoided & bit) || head->obstacles[i].max.z <= z - head->margin)
            continue;
        *avoided |= bit;
        sp_area *obstacle = sp_area_of_box(finder->areas, head->obstacles[i]);
        add_keep_out(finder, offset_at_least(finder, obstacle, radius + head->margin));
    }
}

/* The mill may run off the stone's edge, but must not cut stone outside the region. */
static void avoid_stone_outside_region(level_finder *finder, sp_area *stone) {
    sp_area *region = sp_area_offset(finder->areas, finder->region, BOUNDARY_GAP_MM);
    sp_area *outside = sp_area_difference(finder->areas, stone, region);
    add_keep_out(finder, sp_area_offset(finder->areas, outside, finder->radius + BOUNDARY_GAP_MM));
}

/* The top of the layer that a level cuts. */
static double layer_top(const sp_levels *levels, size_t index) {
    return index > 0 ? levels->items[index - 1].z : levels->top;
}

static void keep_motor_clear(level_finder *finder, size_t index) {
    sp_levels *levels = finder->levels;
    const sp_head_model *head = finder->head;
    const sp_body *motor = &head->bodies[SP_MOTOR];
    if (!motor->present)
        return;
    const double nose_z = levels->items[index].z + levels->work->job->milling.length_mm;
    avoid_obstacles(finder, nose_z, motor->radius, &finder->motor_obstacles);

    /* Add the standing stone of each layer that the spindle nose has come down to. */
    while (finder->motor_levels < index) {
        const size_t higher = finder->motor_levels;
        if (layer_top(levels, higher) <= nose_z - head->margin)
            break;
        sp_area *standing = levels->items[higher].standing;
        if (higher == 0 || standing != levels->items[higher - 1].standing)
            add_keep_out(finder, offset_at_least(finder, standing, motor->radius + head->margin));
        if (standing)
            levels->is_limited_by_motor = true;
        finder->motor_levels++;
    }
}

/* Derives a level's areas and polylines from its stone and the keep-out. */
static void derive_areas(level_finder *finder, sp_level *level, sp_area *stone) {
    sp_area_context *areas = finder->areas;
    sp_area *keep_out = finder->keep_out;
    const double cell = finder->map->cell;
    level->keep_out = keep_out;
    level->inner_keep_out = sp_area_offset(areas, keep_out, -BOUNDARY_GAP_MM);

    /* A contour pass surely clears this far to each side of the keep-out's boundary. */
    const double cleared_width = finder->radius * (1 - SP_OFFSET_ERROR_SHARE);

    /* Stone that lies deeper in the keep-out stays. Both areas are taken a cell too large, for safety. */
    sp_area *unreached = sp_area_offset(areas, keep_out, -sp_max(cleared_width - cell, 0));
    level->standing = sp_area_intersection(areas, unreached, sp_area_offset(areas, stone, cell));

    /* Contour passes run only where the mill would touch stone that is to go. */
    sp_area *waste = finder->region ? sp_area_intersection(areas, stone, finder->region) : stone;
    if (waste)
        sp_area_boundary(areas, keep_out, offset_at_least(finder, waste, finder->radius), &level->walls);

    /* The zigzag takes the rest. Its rows run on by a radius, so that they turn in air where they can. */
    sp_area *to_clear = sp_area_difference(areas, waste, sp_area_offset(areas, keep_out, cleared_width));
    sp_area *pocket = sp_area_difference(areas, offset_at_least(finder, to_clear, finder->radius), keep_out);
    sp_area_boundary(areas, to_clear, NULL, &level->to_clear);
    sp_area_boundary(areas, pocket, NULL, &level->pocket);
}

static void find_level(level_finder *finder, size_t index, double z) {
    sp_levels *levels = finder->levels;
    const sp_workpiece *work = levels->work;
    const sp_height_map *map = finder->map;
    const double trace_error = SP_CONTOUR_TOLERANCE_CELLS * map->cell;
    sp_level *level = &levels->items[index];
    assert(z <= layer_top(levels, index));
    level->z = z;

    /* Step 1: the stone. The mill's rounded corner leaves some above the previous level, too. */
    const sp_span layer = {z + MIN_STONE_HEIGHT_MM,
                           layer_top(levels, index) + work->job->milling.corner_radius_mm};
    const bool stone_changed = retrace(finder, &finder->stone, map->ceiling, map->underside, layer);
    sp_area *traced = offset_at_least(finder, finder->stone.area, trace_error);
    sp_area *stone = sp_area_intersection(finder->areas, traced, finder->footprint);

    /* Step 2: what the mill must avoid. The allowance holds below the tip as well as beside it. */
    const double allowance = work->job->target.allowance_mm + work->target->slack + SP_ROUNDING_MM;
    const sp_span too_high = {z - allowance, INFINITY};
    if (retrace(finder, &finder->silhouette, finder->target_heights, NULL, too_high)) {
        const double distance = finder->radius + allowance + trace_error;
        add_keep_out(finder, offset_at_least(finder, finder->silhouette.area, distance));
    }
    if (stone_changed && levels->options->region.count)
        avoid_stone_outside_region(finder, stone);
    avoid_obstacles(finder, z, finder->radius, &finder->mill_obstacles);

    /* Step 3: what the motor must avoid. */
    keep_motor_clear(finder, index);

    /* Step 4: the passes' areas. Areas never change, so the same pointer means the same keep-out. */
    if (index > 0 && !stone_changed && finder->keep_out == levels->items[index - 1].keep_out) {
        *level = levels->items[index - 1];
        level->z = z;
        level->is_copy = true;
    } else {
        derive_areas(finder, level, stone);
    }
}

static sp_area *area_of_outlines(sp_area_context *areas, const sp_outlines *outlines) {
    sp_area *area = NULL;
    size_t first = 0;
    for (size_t i = 0; i < outlines->count; i++) {
        sp_area *inside = sp_area_of_polygon(areas, &outlines->corners[first], outlines->sizes[i], 0);
        area = sp_area_union(areas, area, inside);
        first += outlines->sizes[i];
    }
    return area;
}

/* What lies beyond the machine's travel, within a frame round the stone. */
static sp_area *area_beyond_travel(const level_finder *finder) {
    const sp_height_map *map = finder->map;
    const sp_vec2 low = map->origin;
    const sp_vec2 high = sp_add_scaled2(low, (sp_vec2){map->columns, map->rows}, map->cell);
    const double margin = FRAME_MARGIN_RADII * (finder->radius + map->cell);
    const sp_box frame = {{low.x - margin, low.y - margin, 0}, {high.x + margin, high.y + margin, 0}};
    const sp_vec3 inset = {SP_ROUNDING_MM, SP_ROUNDING_MM, 0};
    const sp_box travel = {sp_box_nearest(frame, sp_add(finder->head->travel.min, inset)),
                           sp_box_nearest(frame, sp_sub(finder->head->travel.max, inset))};
    sp_area *whole = sp_area_of_box(finder->areas, frame);
    return sp_area_difference(finder->areas, whole, sp_area_of_box(finder->areas, travel));
}

/* The last level: no lower than the options ask, than stone goes, or than the machine allows. */
static double lowest_tip_z(const sp_levels *levels) {
    const sp_head_model *head = levels->work->head;
    const sp_height_map *map = levels->work->map;
    double stone_bottom = INFINITY;
    for (size_t i = 0; i < sp_height_map_size(map); i++)
        if (!isinf(map->ceiling[i]))
            stone_bottom = sp_min(stone_bottom, map->underside[i]);

    const double for_job = sp_max(sp_or(levels->options->to_z_mm, 0), stone_bottom);
    const double for_motor = head->bodies[SP_FLANGE].floor - levels->work->job->milling.length_mm;
    const double for_machine = sp_max(sp_max(head->bodies[SP_BLADE].floor, for_motor), head->travel.min.z);
    return sp_max(for_job, for_machine);
}

/* Finds `count` levels, the last at `bottom`. They are counted from there, whatever the height of the stone,
 * so a later mill operation has the same ones and finds their floors clean. */
static void find_each_level(level_finder *finder, double bottom, size_t count) {
    sp_levels *levels = finder->levels;
    sp_area_context *areas = finder->areas;
    const sp_workpiece *work = levels->work;
    const sp_polygon outline = finder->map->outline;

    /* These are the same at every level. */
    finder->footprint = sp_area_of_polygon(areas, outline.corners, (size_t)outline.count, 0);
    sp_area *islands = area_of_outlines(areas, &levels->options->islands);
    finder->region = sp_area_difference(areas, area_of_outlines(areas, &levels->options->region), islands);
    finder->keep_out = area_beyond_travel(finder);
    sp_rasterize_target(finder->map, work->target, finder->target_heights);

    for (size_t i = 0; i < count && areas->status == SP_OK; i++) {
        find_level(finder, i, bottom + work->job->milling.depth_mm * (double)(count - 1 - i));
        levels->count++;
        sp_report_share(work->runtime, work->progress_from, work->progress_to,
                        PROGRESS_SHARE * (double)i / (double)count);
        if (sp_cancelled(work->runtime))
            areas->status = SP_CANCELLED;
    }
}

void sp_find_levels(sp_levels *levels) {
    assert(levels->count == 0);
    const sp_workpiece *work = levels->work;
    const double bottom = lowest_tip_z(levels);
    const double depth = levels->top - bottom;
    double count = 0;
    if (depth > DEPTH_TOLERANCE_MM)
        count = ceil((depth - DEPTH_TOLERANCE_MM) / work->job->milling.depth_mm);
    if (!(count <= MAX_LEVELS)) {
        levels->areas.status = SP_LIMIT_EXCEEDED;
        return;
    }

    /* Each array has a spare item, since calloc may return NULL for none. */
    const size_t cells = sp_height_map_size(work->map);
    level_finder finder = {
        .levels = levels,
        .areas = &levels->areas,
        .map = work->map,
        .head = work->head,
        .radius = work->job->milling.diameter_mm / 2,
        .target_heights = calloc(cells + 1, sizeof(float)),
        .marks = calloc(cells + 1, 1),
    };
    levels->items = calloc((size_t)count + 1, sizeof *levels->items);
    if (finder.target_heights && finder.marks && levels->items)
        find_each_level(&finder, bottom, (size_t)count);
    else
        levels->areas.status = SP_NO_MEMORY;
    free(finder.target_heights);
    free(finder.marks);
}

void sp_levels_free(sp_levels *levels) {
    for (size_t i = 0; i < levels->count; i++) {
        sp_level *level = &levels->items[i];
        if (level->is_copy)
            continue;
        sp_polylines_free(&level->walls);
        sp_polylines_free(&level->pocket);
        sp_polylines_free(&level->to_clear);
    }
    free(levels->items);
    sp_area_context_free(&levels->areas);
}
