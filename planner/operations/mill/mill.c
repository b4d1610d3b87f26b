#include "levels.h"

#include "runtime.h"

#include <stdio.h>

/* A ramp goes to and fro at most this often, however short its line. */
enum { MOST_RAMP_LEGS = 200 };

typedef struct {
    sp_levels *all;
    sp_program_builder *builder;
    sp_operation_result *result;
    double rotation_deg, clear;
    size_t level;
    bool has_started;
} miller;

static sp_vec2 tip_of(const miller *work) {
    return (sp_vec2){work->builder->pose.center.x, work->builder->pose.center.y};
}

static sp_pose pose_at(const miller *work, sp_vec2 point, double z) {
    return (sp_pose){{point.x, point.y, z}, 90, work->rotation_deg};
}

static void feed_to(const miller *work, sp_vec2 point, double z) {
    const sp_pose to = pose_at(work, point, z);
    work->result->path_mm += sp_distance(work->builder->pose.center, to.center);
    sp_program_move(work->builder, SP_STEP_FEED, to, work->all->work->job->milling.feed_mm_min);
}

/* Over what is left when this many levels are done, wherever the last of them let the mill go. */
static double height_after(const miller *work, size_t done) {
    const sp_levels *all = work->all;
    return (done ? all->levels[done - 1].z + all->work->job->milling.corner_radius_mm : all->top) +
           sp_min(all->work->head->margin, 1);
}

/* Crosses over the lowest finished level whose keep-out is not in the way. */
static void go_above(miller *work, sp_vec2 point) {
    sp_levels *all = work->all;
    size_t clear = 0, blocked = work->level + 1;
    while (work->has_started && blocked - clear > 1) {
        const size_t done = blocked > work->level ? work->level : (clear + blocked) / 2;
        *(sp_area_meets_line(&all->bench, all->levels[done - 1].core, tip_of(work), point) ? &blocked
                                                                                           : &clear) = done;
    }
    const double height = clear ? height_after(work, clear) : work->clear;
    if (work->has_started)
        sp_program_move(work->builder, SP_STEP_KERF_RAPID, pose_at(work, tip_of(work), height), 0);
    else
        sp_program_change_tool(work->builder, SP_TOOL_MILL);
    if (clear)
        sp_program_move(work->builder, SP_STEP_KERF_RAPID, pose_at(work, point, height), 0);
    else
        sp_program_cross(work->builder, pose_at(work, point, height));
    sp_program_start_spindle(work->builder, all->work->job->milling.rpm);
    sp_program_move(work->builder, SP_STEP_KERF_RAPID,
                    pose_at(work, point, sp_min(height_after(work, work->level), height)), 0);
    work->has_started = true;
}

/* A line to follow from its point `first`: round, if it is a ring, or toward its other end. */
typedef struct {
    const sp_vec2 *points;
    size_t count, first;
    bool is_ring;
} course;

static sp_vec2 point_of(const course *line, size_t step) {
    return line->points[line->is_ring ? (line->first + step) % (line->count - 1)
                        : line->first ? line->first - step
                                      : step];
}

/* Down to the level, to and fro over the start of the line. */
static void ramp(const miller *work, const course *line, double z) {
    const double from = work->builder->pose.center.z, wanted = (from - z) / SP_RAMP_SLOPE / 2;
    size_t whole = 0;
    double length = 0;
    while (whole + 2 < line->count &&
           length + sp_distance2(point_of(line, whole), point_of(line, whole + 1)) < wanted) {
        length += sp_distance2(point_of(line, whole), point_of(line, whole + 1));
        whole++;
    }
    const double last = sp_distance2(point_of(line, whole), point_of(line, whole + 1)),
                 part = sp_min(wanted - length, last);
    const sp_vec2 turn =
        sp_lerp2(point_of(line, whole), point_of(line, whole + 1), part / sp_max(last, 1e-9));
    const int legs = 2 * (int)sp_clamp(ceil(wanted / (length + part + 1e-9) - 1e-6), 1, MOST_RAMP_LEGS / 2.0);
    sp_vec2 here = point_of(line, 0);
    double height = from;
    for (int leg = 0; leg < legs; leg++)
        for (size_t step = 0; step <= whole; step++) {
            const sp_vec2 next = leg % 2         ? point_of(line, whole - step)
                                 : step == whole ? turn
                                                 : point_of(line, step + 1);
            height -= (from - z) * sp_distance2(here, next) / (legs * (length + part + 1e-9));
            feed_to(work, here = next, sp_max(height, z));
        }
}

static void mill_line(miller *work, const course *line) {
    const double z = work->all->levels[work->level].z;
    go_above(work, point_of(line, 0));
    ramp(work, line, z);
    for (size_t step = 0; step < line->count; step++)
        feed_to(work, point_of(line, step), z);
}

static course course_of(const sp_lines *lines, size_t index) {
    const size_t first = sp_line_start(lines, index);
    return (course){&lines->points.points[first], .count = lines->ends[index] - first};
}

static void mill_wall(miller *work, course wall) {
    const sp_vec2 tip = tip_of(work);
    wall.is_ring = wall.count > 3 && sp_distance2(wall.points[0], wall.points[wall.count - 1]) == 0;
    for (size_t i = wall.is_ring ? 1 : wall.count - 1; i < wall.count; i++)
        wall.first =
            sp_distance2(tip, wall.points[i]) < sp_distance2(tip, wall.points[wall.first]) ? i : wall.first;
    mill_line(work, &wall);
}

static sp_status mill_levels(miller *work) {
    sp_levels *all = work->all;
    sp_zigzag path = {0};
    for (; work->level < all->count && all->bench.status == SP_OK && work->builder->status == SP_OK;
         work->level++) {
        const sp_level *level = &all->levels[work->level];
        if (!sp_plan_zigzag(level, work->result->direction_deg, all->work->job->milling.stepover_mm, &path))
            all->bench.status = SP_NO_MEMORY;
        for (size_t i = 0; all->bench.status == SP_OK && i < path.lines.count; i++) {
            const course cell = course_of(&path.lines, i);
            mill_line(work, &cell);
        }
        for (size_t i = 0; i < level->walls.count; i++)
            mill_wall(work, course_of(&level->walls, i));
        work->result->passes += path.passes;
        all->bench.status = sp_cancelled(all->work->runtime) ? SP_CANCELLED : all->bench.status;
    }
    sp_lines_free(&path.lines);
    if (work->has_started)
        sp_program_leave(work->builder);
    return all->bench.status == SP_OK ? work->builder->status : all->bench.status;
}

static const char *hindrance(const sp_workpiece *work, double highest) {
    const sp_head_model *head = work->head;
    const sp_milling *mill = &work->job->milling;
    if (head->low_headroom || head->safe_z < highest + mill->diameter_mm / 2 + head->margin)
        return "at the top of Z the head does not clear the stone";
    if (head->tilt.min > 90 || head->tilt.max < 90)
        return "the head cannot stand the mill upright";
    return mill->length_mm < 2 * mill->depth_mm + 2 * mill->corner_radius_mm + head->margin
               ? "the mill is too short for its depth of cut"
               : NULL;
}

sp_status sp_run_mill(const sp_workpiece *piece, const sp_mill_options *options,
                      sp_operation_result *result) {
    const sp_head_model *head = piece->head;
    const double highest = sp_highest_point(piece->map, head);
    sp_levels all = {piece, options, sp_workbench_open(), .top = sp_height_map_top(piece->map)};
    miller work = {&all, piece->builder, result,
                   sp_clamp(piece->builder->pose.rotation_deg, head->rotation.min, head->rotation.max),
                   .clear = sp_clamp(highest + sp_crossing_gap(piece), head->travel.min.z, head->safe_z)};
    const char *cause = hindrance(piece, highest);
    if (!cause && all.bench.status == SP_OK)
        sp_find_levels(&all);
    if (all.count && all.bench.status == SP_OK && !sp_choose_orientation(&all, result))
        all.bench.status = SP_NO_MEMORY;
    sp_status status = mill_levels(&work);
    if (status == SP_OK) {
        result->removed_mm3 = sp_lower_to_levels(&all);
        sp_height_map_measure(piece->map, result);
        status = all.bench.status;
    }
    cause = cause               ? cause
            : !work.has_started ? "the mill can reach no stone"
            : all.is_held_off   ? "the motor keeps the mill away from stone low down; a longer mill "
                                  "(milling.length_mm) would help"
                                : "";
    snprintf(result->advice, sizeof result->advice, "%s", cause);
    sp_levels_free(&all);
    return status;
}
