#include "section.h"

#include "runtime.h"
#include "text.h"

#include <stdio.h>
#include <stdlib.h>

enum { DIRECTIONS = 12, SAMPLED_PLANES = 12, BATCH = 64, MOST_PLANES = 20000 };

static bool turn_ceiling(sp_comb *comb) {
    const sp_height_map *map = comb->work->map;
    const double reach = (fabs(comb->along.x) + fabs(comb->along.y)) * map->cell / 2 - 1e-9;
    comb->length = comb->width = (sp_span){INFINITY, -INFINITY};
    for (size_t i = 0; i < sp_height_map_size(map); i++) {
        const sp_vec2 center = sp_height_map_center(map, i);
        const double along = sp_dot2(center, comb->along), across = sp_dot2(center, comb->across);
        if (isinf(map->ceiling[i]))
            continue;
        comb->length =
            (sp_span){sp_min(comb->length.low, along - reach), sp_max(comb->length.high, along + reach)};
        comb->width =
            (sp_span){sp_min(comb->width.low, across - reach), sp_max(comb->width.high, across + reach)};
    }
    comb->cell = map->cell;
    comb->columns = (int)sp_max((comb->length.high - comb->length.low) / comb->cell, 0) + 1;
    comb->rows = (int)sp_max((comb->width.high - comb->width.low) / comb->cell, 0) + 1;
    comb->ceiling = calloc((size_t)comb->columns * (size_t)comb->rows, sizeof *comb->ceiling);
    for (int i = 0; comb->ceiling && i < comb->columns * comb->rows; i++)
        comb->ceiling[i] = -INFINITY;
    for (size_t i = 0; comb->ceiling && i < sp_height_map_size(map); i++) {
        if (isinf(map->ceiling[i]))
            continue;
        const sp_vec2 center = sp_height_map_center(map, i);
        const double x = (sp_dot2(center, comb->along) - comb->length.low) / comb->cell,
                     half = reach / comb->cell - 1e-9;
        const double y = (sp_dot2(center, comb->across) - comb->width.low) / comb->cell;
        for (int row = (int)(y - half + 2e-9); row < y + half && row < comb->rows; row++)
            for (int column = (int)(x - half + 2e-9); column < x + half && column < comb->columns; column++)
                comb->ceiling[row * comb->columns + column] =
                    fmaxf(comb->ceiling[row * comb->columns + column], map->ceiling[i]);
    }
    return comb->ceiling;
}

/* The blade serves either way round. False if the head can take neither. */
static bool find_rotation(const sp_workpiece *work, double direction_deg, double *rotation_deg) {
    for (int half_turns = 0; half_turns < 2; half_turns++) {
        *rotation_deg = round(1e4 * (direction_deg + 180 * half_turns)) / 1e4;
        if (sp_wrap_angle_into(work->head->rotation, work->builder->pose.rotation_deg, rotation_deg))
            return true;
    }
    return false;
}

/* The caller frees the comb's ceiling. */
static sp_status lay_out(sp_comb *comb, const sp_workpiece *work, const sp_slice_options *options,
                         double rotation_deg) {
    const sp_head_axes axes = sp_head_axes_of(0, rotation_deg);
    const double kerf = work->head->saw.kerf_mm;
    *comb = (sp_comb){work,
                      sp_or(options->step_mm, kerf),
                      options->tolerance_mm,
                      options->to_z_mm,
                      rotation_deg,
                      {axes.along.x, axes.along.y},
                      .across = {axes.spindle.x, axes.spindle.y}};
    if (sp_given(options->cusp_mm))
        comb->step = sp_step_for_cusp(work->map, comb->across, options->cusp_mm, kerf);
    if (!turn_ceiling(comb))
        return SP_NO_MEMORY;
    const double planes = ceil(sp_max(comb->width.high - comb->width.low - kerf, 0) / comb->step) + 1;
    comb->plane_count = planes <= MOST_PLANES ? (size_t)planes : 0;
    return comb->plane_count ? SP_OK : SP_LIMIT_EXCEEDED;
}

static sp_pose pose_at(const sp_comb *comb, size_t plane, sp_vec2 hub) {
    const sp_vec2 flat =
        sp_add_scaled2(sp_scale2(comb->across, sp_plane_offset(comb, plane)), comb->along, hub.x);
    return (sp_pose){{flat.x, flat.y, hub.y}, 0, comb->rotation_deg};
}

/* Above this the head crosses, upright, in any direction. */
static double clear_height(const sp_workpiece *work) {
    const sp_head_model *head = work->head;
    double hang = 0;
    for (sp_body_kind kind = 0; kind < SP_GUARD; kind++)
        hang = sp_max(hang, head->bodies[kind].radius);
    const sp_head_axes axes = sp_head_axes_of(0, 0);
    const double lowest = sp_max(sp_lowest_center(head, &axes), head->travel.min.z) + SP_ROUNDING_MM;
    return sp_min(sp_max(sp_highest_point(work->map, head) + hang + sp_crossing_gap(work), lowest),
                  head->safe_z);
}

static void lift(sp_program_builder *builder, double height) {
    sp_pose above = builder->pose;
    above.center.z = sp_max(above.center.z, height);
    sp_program_move(builder, SP_STEP_KERF_RAPID, above, 0);
}

static void program_row(const sp_comb *comb, size_t plane, const sp_row *row, double clear,
                        sp_program_builder *builder, sp_operation_result *result) {
    const sp_head_model *head = comb->work->head;
    for (const sp_stride *stride = row->strides; stride < row->strides + row->count; stride++) {
        if (stride->feed == 0) {
            const sp_vec2 over = {stride->to.x, clear};
            sp_program_change_tool(builder, SP_TOOL_SAW);
            sp_program_cross(builder, pose_at(comb, plane, over));
            sp_program_start_spindle(builder, head->saw.rpm);
            sp_program_move(builder, SP_STEP_KERF_RAPID,
                            pose_at(comb, plane, (sp_vec2){over.x, sp_min(stride->safe_above, clear)}), 0);
            result->passes++;
        }
        const sp_pose to = pose_at(comb, plane, stride->to);
        result->path_mm += sp_distance(builder->pose.center, to.center);
        sp_program_move(builder, SP_STEP_FEED, to, stride->feed > 0 ? stride->feed : stride->entry_feed);
        if (stride + 1 == row->strides + row->count || stride[1].feed == 0)
            lift(builder, clear);
    }
}

typedef struct {
    const sp_comb *comb;
    sp_row *rows;
    size_t first, stride; /* task N plans plane first + N × stride */
} batch;

static void plan_row(void *data, size_t index) {
    const batch *some = data;
    if (sp_cancelled(some->comb->work->runtime))
        some->rows[index].status = SP_CANCELLED;
    else
        sp_plan_row(some->comb, some->first + index * some->stride, &some->rows[index]);
}

static sp_status plan_and_program(const batch *some, size_t count, sp_program_builder *builder,
                                  sp_operation_result *result) {
    const double clear = clear_height(some->comb->work);
    sp_status status = SP_OK;
    sp_run_tasks(some->comb->work->runtime, plan_row, (void *)some, count);
    for (size_t i = 0; i < count; i++) {
        status = status == SP_OK ? some->rows[i].status : status;
        if (status == SP_OK)
            program_row(some->comb, some->first + i * some->stride, &some->rows[i], clear, builder, result);
        free(some->rows[i].strides);
    }
    return status == SP_OK ? builder->status : status;
}

/* From a few of its planes, at a coarse tolerance. Infinite if they cut nothing. */
static sp_status estimate(const sp_workpiece *work, const sp_slice_options *options, double rotation_deg,
                          double *minutes) {
    sp_comb comb;
    sp_row rows[SAMPLED_PLANES] = {0};
    sp_operation_result result = {0};
    sp_program_builder trial = sp_program_builder_fork(work->builder);
    sp_status status = lay_out(&comb, work, options, rotation_deg);
    const size_t stride = comb.plane_count / SAMPLED_PLANES + 1,
                 count = (comb.plane_count + (stride - 1) / 2) / stride;
    comb.tolerance = sp_max(comb.tolerance, comb.cell);
    if (status == SP_OK)
        status = plan_and_program(&(batch){&comb, rows, stride / 2, stride}, count, &trial, &result);
    *minutes = result.passes ? trial.cycle_min * (double)comb.plane_count / (double)count : INFINITY;
    sp_program_free(&trial.program);
    free(comb.ceiling);
    return status;
}

static sp_status choose_rotation(const sp_workpiece *work, const sp_slice_options *options, double *best) {
    double quickest = INFINITY;
    sp_status status = SP_OK;
    *best = sp_clamp(0, work->head->rotation.min, work->head->rotation.max);
    for (int i = 0; i < DIRECTIONS && status == SP_OK; i++) {
        double rotation = 0, minutes = INFINITY;
        if (find_rotation(work, 180.0 * i / DIRECTIONS, &rotation))
            status = estimate(work, options, rotation, &minutes);
        *best = minutes < quickest ? rotation : *best;
        quickest = sp_min(quickest, minutes);
    }
    return status;
}

static sp_status saw_planes(const sp_comb *comb, sp_operation_result *result) {
    const sp_workpiece *work = comb->work;
    sp_row *rows = calloc(comb->plane_count, sizeof *rows);
    float *floors = calloc(comb->plane_count * (size_t)comb->columns, sizeof *floors);
    sp_status status = rows && floors ? SP_OK : SP_NO_MEMORY;
    for (size_t plane = 0; status == SP_OK && plane < comb->plane_count; plane++)
        rows[plane].floor = &floors[plane * (size_t)comb->columns];
    for (size_t first = 0; status == SP_OK && first < comb->plane_count; first += BATCH) {
        sp_report_share(work->runtime, work->progress_from, work->progress_to,
                        (double)first / (double)comb->plane_count);
        status = plan_and_program(&(batch){comb, rows + first, first, 1},
                                  comb->plane_count - first < BATCH ? comb->plane_count - first : BATCH,
                                  work->builder, result);
    }
    if (status == SP_OK)
        sp_account_for(comb, rows, result);
    free(rows);
    free(floors);
    return status;
}

static const char *hindrance(const sp_workpiece *work, const sp_slice_options *options,
                             double *rotation_deg) {
    const sp_head_model *head = work->head;
    if (head->low_headroom)
        return "at the top of Z the head does not clear the stone";
    if (head->tilt.min > 0 || head->tilt.max < 0)
        return "the head cannot stand the blade upright";
    return !sp_given(options->direction_deg) || find_rotation(work, options->direction_deg, rotation_deg)
               ? NULL
               : "the head cannot turn to that direction";
}

sp_status sp_run_slice(const sp_workpiece *work, const sp_slice_options *options,
                       sp_operation_result *result) {
    sp_comb comb = {0};
    double rotation = 0;
    const char *cause = hindrance(work, options, &rotation);
    sp_status status =
        cause || sp_given(options->direction_deg) ? SP_OK : choose_rotation(work, options, &rotation);
    result->direction_deg = sp_or(options->direction_deg, rotation - 180 * floor(rotation / 180));
    result->slice.least_concave_radius_mm = SP_NONE;
    if (!cause && status == SP_OK)
        status = lay_out(&comb, work, options, rotation);
    if (!cause && status == SP_OK)
        status = saw_planes(&comb, result);
    free(comb.ceiling);
    result->slice.step_mm = comb.step;
    if (!result->passes) {
        sp_height_map_measure(work->map, result);
        snprintf(result->advice, sizeof result->advice, "%s", cause ? cause : "the blade can reach no stone");
        return status;
    }
    sp_program_leave(work->builder);
    if (result->slice.fins.count) {
        char note[64];
        snprintf(note, sizeof note, "break off fins %s", sp_format_decimal(comb.step, 3).text);
        sp_program_pause(work->builder, note);
    }
    return status == SP_OK ? work->builder->status : status;
}
