/* The slice operation: an upright blade runs in parallel planes, as low as it can go.
 *
 * After Wu, Zhao and Yan, "Research on sawing process algorithm of irregular curve surface based on cutter
 * contact path intersection line method". The paper offsets a curve fitted to each section, which can gouge
 * in hollows and beside the plane. Here the whole blade is dropped on the target instead.
 *
 * 1. Unless the direction is given, time a few planes in each of several directions and take the quickest.
 * 2. Lay out the planes (planes.c).
 * 3. In each plane, find the lowest safe path (drop_cutter.c) and divide it into passes (passes.c). Planes do
 *    not depend on each other, so they are planned in parallel.
 * 4. Write the passes in order, linked at the clearance height.
 * 5. Measure the result (figures.c), and pause for any fins to be broken off. */
#include "slice.h"

#include "figures.h"
#include "kerf_list.h"
#include "passes.h"
#include "planes.h"
#include "runtime.h"

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    TRIAL_DIRECTIONS = 12, /* one every 15° */
    TRIAL_PLANES = 12,     /* the most that are planned to estimate a direction's time */
    BATCH_PLANES = 64,     /* planned at once: enough to keep threads busy, and few moves to hold */
};

/* The head's rotation is rounded to the decimals of a program, so that the planes are those really sawn. */
#define ROTATION_STEPS_PER_DEG 1e4

/* Finds a rotation of the head for sawing in a direction. The blade serves either way round. Returns false if
 * the head can take neither. */
static bool find_rotation(const sp_workpiece *work, double direction_deg, double *rotation_deg) {
    for (int half_turns = 0; half_turns < 2; half_turns++) {
        const double exact_deg = direction_deg + 180 * half_turns;
        *rotation_deg = round(ROTATION_STEPS_PER_DEG * exact_deg) / ROTATION_STEPS_PER_DEG;
        if (sp_wrap_angle_into(work->head->rotation, work->builder->pose.rotation_deg, rotation_deg))
            return true;
    }
    return false;
}

static sp_pose pose_at(const sp_slice_planes *planes, size_t plane, sp_vec2 center) {
    const sp_vec2 xy = sp_plane_point(planes, plane, center.x);
    return (sp_pose){.center = {xy.x, xy.y, center.y}, .tilt_deg = 0, .rotation_deg = planes->rotation_deg};
}

/* The height of the blade's centre at which the upright head can cross the stone in any direction. */
static double clearance_height(const sp_workpiece *work) {
    const sp_head_model *head = work->head;

    /* The guard does not reach below the centre, so only the discs count. */
    double largest_radius = 0;
    for (sp_body_kind kind = 0; kind < SP_GUARD; kind++)
        largest_radius = sp_max(largest_radius, head->bodies[kind].radius);

    const sp_head_axes axes = sp_head_axes_of(0, 0);
    const double for_machine = sp_max(sp_lowest_center(head, &axes), head->travel.min.z) + SP_ROUNDING_MM;
    const double for_stone = sp_highest_point(work->map, head) + largest_radius + sp_crossing_gap(work);
    return sp_min(sp_max(for_stone, for_machine), head->safe_z);
}

static void retract(sp_program_builder *builder, double clearance_z) {
    sp_pose above = builder->pose;
    above.center.z = sp_max(above.center.z, clearance_z);
    sp_program_move(builder, SP_STEP_KERF_RAPID, above, 0);
}

static void write_passes(const sp_slice_planes *planes, size_t plane, const sp_plane_passes *passes,
                         double clearance_z, sp_program_builder *builder, sp_operation_result *result) {
    assert(passes->count == 0 || passes->moves[0].starts_pass);
    for (size_t i = 0; i < passes->count; i++) {
        const sp_slice_move *move = &passes->moves[i];
        if (move->starts_pass) {
            const sp_vec2 above = {move->to.x, clearance_z};
            const sp_vec2 feed_start = {move->to.x, sp_min(move->rapid_to_y, clearance_z)};
            sp_program_change_tool(builder, SP_TOOL_SAW);
            sp_program_cross(builder, pose_at(planes, plane, above));
            sp_program_start_spindle(builder, planes->work->head->saw.rpm);
            sp_program_move(builder, SP_STEP_KERF_RAPID, pose_at(planes, plane, feed_start), 0);
            result->passes++;
        }

        const sp_pose to = pose_at(planes, plane, move->to);
        result->path_mm += sp_distance(builder->pose.center, to.center);
        sp_program_move(builder, SP_STEP_FEED, to, move->feed);

        /* The blade must be out of its kerf before it moves sideways. */
        const bool ends_pass = i + 1 == passes->count || passes->moves[i + 1].starts_pass;
        if (!ends_pass)
            continue;
        retract(builder, clearance_z);
        /* A trial of a direction writes to a builder of its own. */
        if (builder == planes->work->builder)
            sp_end_stage(planes->work->context);
    }
}

/* Planes that are planned in parallel. Task N plans plane first + N × stride into passes[N]. */
typedef struct {
    const sp_slice_planes *planes;
    sp_plane_passes *passes;
    size_t first, stride, count;
} plane_batch;

static size_t plane_of_task(const plane_batch *batch, size_t task) {
    const size_t plane = batch->first + task * batch->stride;
    assert(plane < batch->planes->count);
    return plane;
}

static void plan_plane_task(void *data, size_t task) {
    const plane_batch *batch = data;
    if (sp_cancelled(batch->planes->work->runtime))
        batch->passes[task].status = SP_CANCELLED;
    else
        sp_plan_passes(batch->planes, plane_of_task(batch, task), &batch->passes[task]);
}

/* Frees each plane's moves once they are written. Their count and the kerf's floor remain. */
static sp_status plan_and_write(plane_batch *batch, sp_program_builder *builder,
                                sp_operation_result *result) {
    const sp_workpiece *work = batch->planes->work;
    const double clearance_z = clearance_height(work);
    sp_run_tasks(work->runtime, plan_plane_task, batch, batch->count);

    /* Writing in the planes' order makes the program the same on any number of threads. */
    sp_status status = SP_OK;
    for (size_t task = 0; task < batch->count; task++) {
        sp_plane_passes *passes = &batch->passes[task];
        if (status == SP_OK)
            status = passes->status;
        if (status == SP_OK)
            write_passes(batch->planes, plane_of_task(batch, task), passes, clearance_z, builder, result);
        free(passes->moves);
        passes->moves = NULL;
    }
    return status == SP_OK ? builder->status : status;
}

/* Estimates a slice's time from a few evenly spread planes. It is infinite if they cut nothing. */
static sp_status estimate_minutes(const sp_workpiece *work, const sp_slice_options *options,
                                  double rotation_deg, double *minutes) {
    *minutes = INFINITY;
    sp_slice_planes planes;
    sp_status status = sp_slice_planes_create(&planes, work, options, rotation_deg);
    if (status == SP_OK) {
        /* A coarse tolerance plans much faster and hardly changes the time. */
        sp_set_slice_tolerance(&planes, sp_max(planes.tolerance, planes.cell));

        sp_plane_passes passes[TRIAL_PLANES] = {0};
        const size_t stride = planes.count / TRIAL_PLANES + 1;
        plane_batch batch = {
            .planes = &planes,
            .passes = passes,
            .first = stride / 2,
            .stride = stride,
            .count = (planes.count + (stride - 1) / 2) / stride,
        };
        assert(batch.count <= TRIAL_PLANES);

        sp_operation_result result = {0};
        sp_program_builder trial = sp_program_builder_fork(work->builder);
        status = plan_and_write(&batch, &trial, &result);
        if (result.passes)
            *minutes = trial.cycle_min * (double)planes.count / (double)batch.count;
        sp_program_free(&trial.program);
    }
    sp_slice_planes_free(&planes);
    return status;
}

static sp_status choose_rotation(const sp_workpiece *work, const sp_slice_options *options,
                                 double *best_deg) {
    /* This rotation stands if no direction cuts anything. */
    *best_deg = sp_clamp(0, work->head->rotation.min, work->head->rotation.max);
    double best_minutes = INFINITY;
    for (int i = 0; i < TRIAL_DIRECTIONS; i++) {
        double rotation_deg = 0;
        if (!find_rotation(work, 180.0 * i / TRIAL_DIRECTIONS, &rotation_deg))
            continue;
        double minutes = INFINITY;
        const sp_status status = estimate_minutes(work, options, rotation_deg, &minutes);
        if (status != SP_OK)
            return status;
        if (minutes < best_minutes) {
            best_minutes = minutes;
            *best_deg = rotation_deg;
        }
    }
    return SP_OK;
}

static sp_status saw_planes(const sp_slice_planes *planes, sp_operation_result *result) {
    const sp_workpiece *work = planes->work;
    sp_plane_passes *passes = calloc(planes->count, sizeof *passes);
    float *floors = calloc(planes->count * (size_t)planes->columns, sizeof *floors);
    if (!passes || !floors) {
        free(passes);
        free(floors);
        return SP_NO_MEMORY;
    }
    for (size_t plane = 0; plane < planes->count; plane++)
        passes[plane].floor = &floors[plane * (size_t)planes->columns];

    sp_status status = SP_OK;
    for (size_t first = 0; status == SP_OK && first < planes->count; first += BATCH_PLANES) {
        sp_report_share(work->runtime, work->progress_from, work->progress_to,
                        (double)first / (double)planes->count);
        const size_t remaining = planes->count - first;
        plane_batch batch = {
            .planes = planes,
            .passes = &passes[first],
            .first = first,
            .stride = 1,
            .count = remaining < BATCH_PLANES ? remaining : BATCH_PLANES,
        };
        status = plan_and_write(&batch, work->builder, result);
    }
    if (status == SP_OK)
        sp_measure_slice(planes, passes, result);
    free(passes);
    free(floors);
    return status;
}

/* Returns why the machine cannot do this slice, or NULL. If a direction is given, finds its rotation. */
static const char *why_infeasible(const sp_workpiece *work, const sp_slice_options *options,
                                  double *rotation_deg) {
    const sp_head_model *head = work->head;
    if (head->low_headroom)
        return "at the top of Z the head does not clear the stone";
    if (head->tilt.min > 0 || head->tilt.max < 0)
        return "the head cannot stand the blade upright";
    if (sp_given(options->direction_deg) && !find_rotation(work, options->direction_deg, rotation_deg))
        return "the head cannot turn to that direction";
    return NULL;
}

/* An earlier kerf can make a fin with one of the slice's, or with another earlier one. */
static bool earlier_kerfs_could_pair(const sp_slice_planes *planes) {
    sp_program_builder *builder = planes->work->builder;
    return sp_program_has_parallel_kerf(builder, 0, planes->rotation_deg) ||
           sp_earlier_kerfs_would_pair(builder, planes->step);
}

sp_status sp_run_slice(const sp_workpiece *work, const sp_slice_options *options,
                       sp_operation_result *result) {
    sp_status status = SP_OK;
    double rotation_deg = 0;
    const char *cause = why_infeasible(work, options, &rotation_deg);
    if (!cause && !sp_given(options->direction_deg))
        status = choose_rotation(work, options, &rotation_deg);
    result->direction_deg = sp_or(options->direction_deg, rotation_deg - 180 * floor(rotation_deg / 180));
    result->slice.least_concave_radius_mm = SP_NONE;

    const sp_program_builder untouched = *work->builder;
    sp_slice_planes planes = {0};
    if (!cause && status == SP_OK)
        status = sp_slice_planes_create(&planes, work, options, rotation_deg);
    if (!cause && status == SP_OK && work->context->most_stages > 0) {
        /* A note to break off fins of no width keeps earlier kerfs from counting toward these fins. */
        if (sp_leaves_fins(&planes) && earlier_kerfs_could_pair(&planes))
            sp_program_break_fins(work->builder, 0);
        status = saw_planes(&planes, result);
    }
    result->slice.step_mm = planes.step;
    sp_slice_planes_free(&planes);

    if (!result->passes) {
        sp_program_builder_rewind(work->builder, untouched);
        snprintf(result->advice, sizeof result->advice, "%s", cause ? cause : "the blade can reach no stone");
        return status;
    }
    sp_program_leave(work->builder);
    if (result->slice.fins.count)
        sp_program_break_fins(work->builder, result->slice.step_mm);
    return status == SP_OK ? work->builder->status : status;
}
