/* Where the mill may go and has work to do, at each level. A pass along the keep-out's edge and rows no more
 * than a diameter apart reach every point that the mill can. */
#include "levels.h"

#include "runtime.h"

#include <stdlib.h>

enum { MOST_LEVELS = 5000 };

/* Well within what counts as touching, in mm. */
#define HAIR 0.004

/* The cells of a kind at one height, kept for as long as no cell joins or leaves them. */
typedef struct {
    sp_area *area;
    uint64_t signature;
} layer;

typedef struct {
    sp_levels *all;
    sp_workbench *bench;
    const sp_height_map *map;
    const sp_head_model *head;
    double radius;
    float *target;
    unsigned char *marks;
    sp_area *footprint, *region, *keep_out;
    layer stone, shadow;
    size_t under_motor; /* levels whose stone the motor already keeps clear of */
    uint32_t clamps_met[2];
} survey;

/* Of the cells whose `high` is above `from` and whose `low`, if given, is below `to`. Returns whether they
 * changed. */
static bool update(survey *work, layer *cells, const float *high, double from, const float *low, double to) {
    uint64_t signature = 0;
    for (size_t i = 0; i < sp_height_map_size(work->map); i++) {
        work->marks[i] = high[i] > from && (!low || low[i] < to);
        signature += work->marks[i] * (i * i + 1);
    }
    if (signature == cells->signature)
        return false;
    *cells =
        (layer){sp_area_of_cells(work->bench, work->map, work->marks, SP_PI * work->radius * work->radius),
                signature};
    return true;
}

static sp_area *at_least(survey *work, sp_area *area, double distance) {
    return sp_area_grown(work->bench, area, distance * (1 + SP_OFFSET_SHORTFALL) + SP_ROUNDING_MM);
}

static void keep_off(survey *work, sp_area *area) {
    work->keep_out = sp_area_union(work->bench, work->keep_out, area);
}

static sp_area *area_of(survey *work, const sp_outlines *outlines) {
    sp_area *area = NULL;
    for (size_t i = 0, first = 0; i < outlines->count; first += outlines->sizes[i++])
        area = sp_area_union(work->bench, area,
                             sp_area_within(work->bench, &outlines->corners[first], outlines->sizes[i], 0));
    return area;
}

static void keep_off_clamps(survey *work, int body, double z, double radius) {
    for (size_t i = 0; i < work->head->obstacle_count; i++)
        if (work->head->obstacles[i].max.z > z - work->head->margin && !(work->clamps_met[body] >> i & 1)) {
            work->clamps_met[body] |= 1U << i;
            keep_off(work, at_least(work, sp_area_of_box(work->bench, work->head->obstacles[i]),
                                    radius + work->head->margin));
        }
}

static void keep_motor_clear(survey *work, size_t index) {
    const sp_levels *all = work->all;
    const double radius = work->head->bodies[SP_MOTOR].radius,
                 nose = all->levels[index].z + all->work->job->milling.length_mm;
    if (!work->head->bodies[SP_MOTOR].present)
        return;
    keep_off_clamps(work, 1, nose, radius);
    for (; work->under_motor < index; work->under_motor++) {
        const sp_level *passed = &all->levels[work->under_motor];
        if ((work->under_motor ? passed[-1].z : all->top) <= nose - work->head->margin)
            break;
        if (work->under_motor == 0 || passed->standing != passed[-1].standing)
            keep_off(work, at_least(work, passed->standing, radius + work->head->margin));
        work->all->is_held_off |= passed->standing != NULL;
    }
}

static void plan_level(survey *work, sp_level *level, sp_area *stone) {
    sp_workbench *bench = work->bench;
    sp_area *wanted = work->region ? sp_area_common(bench, stone, work->region) : stone;
    sp_area *rest = sp_area_less(
        bench, wanted, sp_area_grown(bench, work->keep_out, work->radius * (1 - SP_OFFSET_SHORTFALL)));
    sp_area *unreached = sp_area_grown(
        bench, work->keep_out, -sp_max(work->radius * (1 - SP_OFFSET_SHORTFALL) - work->map->cell, 0));
    level->keep_out = work->keep_out;
    level->core = sp_area_grown(bench, work->keep_out, -HAIR);
    level->standing = sp_area_common(bench, unreached, sp_area_grown(bench, stone, work->map->cell));
    if (wanted)
        sp_area_outline(bench, work->keep_out, at_least(work, wanted, work->radius), &level->walls);
    sp_area_outline(bench, rest, NULL, &level->remaining);
    sp_area_outline(bench, sp_area_less(bench, at_least(work, rest, work->radius), work->keep_out), NULL,
                    &level->open);
}

static void survey_level(survey *work, size_t index) {
    const sp_workpiece *piece = work->all->work;
    sp_level *level = &work->all->levels[index];
    const double slack = SP_RASTER_SLACK * work->map->cell, above = index ? level[-1].z : work->all->top;
    const double allowance = piece->job->target.allowance_mm + piece->target->slack + SP_ROUNDING_MM;
    const bool has_new_stone = update(work, &work->stone, work->map->ceiling, level->z + 3 * SP_ROUNDING_MM,
                                      work->map->underside, above + piece->job->milling.corner_radius_mm);
    sp_area *stone = sp_area_common(work->bench, at_least(work, work->stone.area, slack), work->footprint);
    if (update(work, &work->shadow, work->target, level->z - allowance, NULL, 0))
        keep_off(work, at_least(work, work->shadow.area, work->radius + allowance + slack));
    if (has_new_stone && work->all->options->region.count)
        keep_off(work, sp_area_grown(
                           work->bench,
                           sp_area_less(work->bench, stone, sp_area_grown(work->bench, work->region, HAIR)),
                           work->radius + HAIR));
    keep_off_clamps(work, 0, level->z, work->radius);
    keep_motor_clear(work, index);
    if (index && !has_new_stone && work->keep_out == level[-1].keep_out) {
        const double z = level->z;
        *level = level[-1];
        level->z = z;
        level->is_copy = true;
    } else {
        plan_level(work, level, stone);
    }
}

static void start_survey(survey *work) {
    const sp_height_map *map = work->map;
    const sp_vec2 far = sp_add_scaled2(map->origin, (sp_vec2){map->columns, map->rows}, map->cell);
    const double spare = 4 * (work->radius + map->cell);
    const sp_box all = {{map->origin.x - spare, map->origin.y - spare, 0}, {far.x + spare, far.y + spare, 0}};
    const sp_vec3 inset = {SP_ROUNDING_MM, SP_ROUNDING_MM, 0};
    const sp_box travel = {sp_box_nearest(all, sp_add(work->head->travel.min, inset)),
                           sp_box_nearest(all, sp_sub(work->head->travel.max, inset))};
    work->footprint = sp_area_within(work->bench, map->outline.corners, (size_t)map->outline.count, 0);
    work->region = sp_area_less(work->bench, area_of(work, &work->all->options->region),
                                area_of(work, &work->all->options->islands));
    work->keep_out =
        sp_area_less(work->bench, sp_area_of_box(work->bench, all), sp_area_of_box(work->bench, travel));
    sp_draw_target_ceiling(map, work->all->work->target, work->target);
}

static double lowest_tip(const sp_levels *all) {
    const sp_head_model *head = all->work->head;
    const sp_height_map *map = all->work->map;
    double stone = INFINITY;
    for (size_t i = 0; i < sp_height_map_size(map); i++)
        stone = isinf(map->ceiling[i]) ? stone : sp_min(stone, map->underside[i]);
    const double lowest_for_motor = head->bodies[SP_FLANGE].floor - all->work->job->milling.length_mm;
    return sp_max(sp_max(sp_or(all->options->to_z_mm, 0), stone),
                  sp_max(sp_max(head->bodies[SP_BLADE].floor, lowest_for_motor), head->travel.min.z));
}

void sp_find_levels(sp_levels *all) {
    const sp_workpiece *piece = all->work;
    const double bottom = lowest_tip(all), depth = all->top - bottom;
    const double count = depth > 0.01 ? ceil((depth - 0.01) / piece->job->milling.depth_mm) : 0;
    survey work = {all,
                   &all->bench,
                   piece->map,
                   piece->head,
                   piece->job->milling.diameter_mm / 2,
                   calloc(sp_height_map_size(piece->map) + 1, sizeof(float)),
                   .marks = calloc(sp_height_map_size(piece->map) + 1, 1)};
    all->levels = count <= MOST_LEVELS ? calloc((size_t)count + 1, sizeof *all->levels) : NULL;
    if (work.target && work.marks && all->levels)
        start_survey(&work);
    else
        all->bench.status = count <= MOST_LEVELS ? SP_NO_MEMORY : SP_LIMIT_EXCEEDED;
    for (; all->levels && all->bench.status == SP_OK && (double)all->count < count; all->count++) {
        all->levels[all->count].z = bottom + depth * (count - 1 - (double)all->count) / count;
        survey_level(&work, all->count);
        sp_report_share(piece->runtime, piece->progress_from, piece->progress_to,
                        0.8 * (double)all->count / count);
        all->bench.status = sp_cancelled(piece->runtime) ? SP_CANCELLED : all->bench.status;
    }
    free(work.target);
    free(work.marks);
}

void sp_levels_free(sp_levels *all) {
    for (sp_level *level = all->levels; level < all->levels + all->count; level++)
        if (!level->is_copy) {
            sp_lines_free(&level->walls);
            sp_lines_free(&level->open);
            sp_lines_free(&level->remaining);
        }
    free(all->levels);
    sp_workbench_close(&all->bench);
}
