/* Writes the mill's moves. At each level it cuts the zigzag's lines, and then the contour passes along the
 * walls. For each such cut:
 *
 * 1. Link: retract only as high as is needed, rapid to above the cut's start, and come down to the stone.
 * 2. Ramp down to the level, back and forth along the start of the cut.
 * 3. Feed along the cut. */
#include "toolpath.h"

#include "runtime.h"
#include "zigzag.h"

#include <assert.h>

/* A rapid over a milled floor keeps the safety margin above it, but needs no more than this. */
#define MAX_FLOOR_GAP_MM 1

/* A shorter cut is left out. It has no room for a ramp whose slope would survive the program's rounding, and
 * it is either a graze, a corner that the contour pass clears, or a hole that only just takes the mill. */
#define MIN_CUT_LENGTH_MM 0.1

/* A ramp that fits a whole number of round trips gets no further one through rounding. */
#define ROUND_TRIP_TOLERANCE 1e-6

/* Avoids a division by zero on a segment of no length. */
#define MIN_LENGTH_MM 1e-9

typedef struct {
    sp_levels *levels;
    const sp_workpiece *work;
    sp_program_builder *builder;
    sp_operation_result *result;
    double rotation_deg;
    double clearance_z; /* at which the tip clears all stone and obstacles */
    size_t level;       /* the one being cut; all before it are finished */
    bool has_started;
} toolpath_writer;

/* A polyline to be cut from its point `start`: all round if it is a ring, or else from that end to the other.
 */
typedef struct {
    const sp_vec2 *points;
    size_t count, start;
    bool is_ring;
} cut_path;

/* The point that comes `index` points after the cut's start. */
static sp_vec2 cut_point(const cut_path *cut, size_t index) {
    assert(index < cut->count);
    if (cut->is_ring)
        return cut->points[(cut->start + index) % (cut->count - 1)];
    assert(cut->start == 0 || cut->start == cut->count - 1);
    return cut->points[cut->start == 0 ? index : cut->start - index];
}

static double segment_length(const cut_path *cut, size_t index) {
    return sp_distance2(cut_point(cut, index), cut_point(cut, index + 1));
}

static sp_vec2 tip_xy(const toolpath_writer *writer) {
    return (sp_vec2){writer->builder->pose.center.x, writer->builder->pose.center.y};
}

static sp_pose pose_at(const toolpath_writer *writer, sp_vec2 point, double z) {
    return (sp_pose){
        .center = {point.x, point.y, z},
        .tilt_deg = SP_MILL_TILT_DEG,
        .rotation_deg = writer->rotation_deg,
    };
}

static void rapid_to(const toolpath_writer *writer, sp_vec2 point, double z) {
    sp_program_move(writer->builder, SP_STEP_KERF_RAPID, pose_at(writer, point, z), 0);
}

static void feed_to(const toolpath_writer *writer, sp_vec2 point, double z) {
    const sp_pose to = pose_at(writer, point, z);
    writer->result->path_mm += sp_distance(writer->builder->pose.center, to.center);
    sp_program_move(writer->builder, SP_STEP_FEED, to, writer->work->job->milling.feed_mm_min);
}

/* A height that clears the stone once `finished` levels are cut, anywhere outside the last one's keep-out. */
static double height_over_floor(const toolpath_writer *writer, size_t finished) {
    const double gap = sp_min(writer->work->head->margin, MAX_FLOOR_GAP_MM);
    if (finished == 0)
        return writer->levels->top + gap;

    /* The mill's rounded corner leaves cusps on the floor, up to its radius high. */
    return writer->levels->items[finished - 1].z + writer->work->job->milling.corner_radius_mm + gap;
}

/* Counts the finished levels, from the top, whose keep-outs a straight link to `to` stays out of. */
static size_t count_clear_levels(const toolpath_writer *writer, sp_vec2 to) {
    sp_levels *levels = writer->levels;

    /* Keep-outs only grow downward, so a binary search serves. Most links clear every finished level, so it
     * tries the lowest first. */
    size_t clear = 0;
    size_t blocked = writer->level + 1;
    size_t probe = writer->level;
    while (blocked - clear > 1) {
        assert(clear < probe && probe < blocked);
        sp_area *keep_out = levels->items[probe - 1].inner_keep_out;
        if (sp_area_intersects_segment(&levels->areas, keep_out, tip_xy(writer), to))
            blocked = probe;
        else
            clear = probe;
        probe = (clear + blocked) / 2;
    }
    return clear;
}

/* Links to just above the stone at `to`: over the lowest floor that is clear all the way, or else at the
 * clearance height. */
static void link_to(toolpath_writer *writer, sp_vec2 to) {
    const size_t clear_levels = writer->has_started ? count_clear_levels(writer, to) : 0;
    const double link_z = clear_levels ? height_over_floor(writer, clear_levels) : writer->clearance_z;

    if (writer->has_started)
        rapid_to(writer, tip_xy(writer), link_z);
    else
        sp_program_change_tool(writer->builder, SP_TOOL_MILL);

    if (clear_levels)
        rapid_to(writer, to, link_z);
    else
        sp_program_cross(writer->builder, pose_at(writer, to, link_z));

    sp_program_start_spindle(writer->builder, writer->work->job->milling.rpm);
    rapid_to(writer, to, sp_min(height_over_floor(writer, writer->level), link_z));
    writer->has_started = true;
}

/* Ramps down to `z` along the start of a cut and back, so that the ramp ends where the cut begins. */
static void ramp_down(const toolpath_writer *writer, const cut_path *cut, double z) {
    const double start_z = writer->builder->pose.center.z;
    const double drop = start_z - z;

    /* One round trip is enough if the cut is this long. Find the turning point: after some whole segments and
     * a part of the next, or else at the cut's end. */
    const double wanted_length = drop / SP_RAMP_SLOPE / 2;
    size_t whole_segments = 0;
    double whole_length = 0;
    while (whole_segments + 2 < cut->count) {
        const double longer = whole_length + segment_length(cut, whole_segments);
        if (longer >= wanted_length)
            break;
        whole_length = longer;
        whole_segments++;
    }
    const double last_length = segment_length(cut, whole_segments);
    const double part_length = sp_min(wanted_length - whole_length, last_length);
    const sp_vec2 turn = sp_lerp2(cut_point(cut, whole_segments), cut_point(cut, whole_segments + 1),
                                  part_length / sp_max(last_length, MIN_LENGTH_MM));

    /* A shorter cut takes more round trips. */
    const double leg_length = whole_length + part_length + MIN_LENGTH_MM;
    const double round_trips = ceil(wanted_length / leg_length - ROUND_TRIP_TOLERANCE);
    const size_t legs = 2 * (size_t)sp_max(round_trips, 1);

    /* Descend in proportion to the distance covered. Even legs go out, and odd legs come back. */
    sp_vec2 position = cut_point(cut, 0);
    double height = start_z;
    for (size_t leg = 0; leg < legs && writer->builder->status == SP_OK; leg++)
        for (size_t i = 0; i <= whole_segments; i++) {
            sp_vec2 next = turn;
            if (leg % 2 == 1)
                next = cut_point(cut, whole_segments - i);
            else if (i < whole_segments)
                next = cut_point(cut, i + 1);
            height -= drop * sp_distance2(position, next) / ((double)legs * leg_length);
            feed_to(writer, next, sp_max(height, z));
            position = next;
        }
}

static void write_cut(toolpath_writer *writer, const cut_path *cut) {
    assert(cut->count >= 2);
    double length = 0;
    for (size_t i = 0; i + 1 < cut->count; i++)
        length += segment_length(cut, i);
    if (length < MIN_CUT_LENGTH_MM)
        return;
    const double z = writer->levels->items[writer->level].z;
    link_to(writer, cut_point(cut, 0));
    ramp_down(writer, cut, z);
    for (size_t i = 0; i < cut->count; i++)
        feed_to(writer, cut_point(cut, i), z);
}

static cut_path cut_of_polyline(const sp_polylines *lines, size_t index) {
    const size_t first = sp_polyline_start(lines, index);
    return (cut_path){.points = &lines->points.items[first], .count = lines->ends[index] - first};
}

/* A contour pass starts as near to the mill as it can: at any corner of a ring, or else at either end. */
static void write_contour_pass(toolpath_writer *writer, cut_path cut) {
    const sp_vec2 tip = tip_xy(writer);
    const size_t last = cut.count - 1;
    cut.is_ring = cut.count > 3 && sp_distance2(cut.points[0], cut.points[last]) == 0;
    for (size_t i = cut.is_ring ? 1 : last; i <= last; i++)
        if (sp_distance2(tip, cut.points[i]) < sp_distance2(tip, cut.points[cut.start]))
            cut.start = i;
    write_cut(writer, &cut);
}

/* `zigzag` is scratch space. */
static void write_level(toolpath_writer *writer, sp_zigzag *zigzag) {
    const sp_level *level = &writer->levels->items[writer->level];
    const double stepover = writer->work->job->milling.stepover_mm;
    if (!sp_plan_zigzag(level, writer->result->direction_deg, stepover, zigzag)) {
        writer->levels->areas.status = SP_NO_MEMORY;
        return;
    }
    for (size_t i = 0; i < zigzag->lines.count; i++) {
        const cut_path cut = cut_of_polyline(&zigzag->lines, i);
        write_cut(writer, &cut);
    }
    for (size_t i = 0; i < level->walls.count; i++)
        write_contour_pass(writer, cut_of_polyline(&level->walls, i));
    writer->result->passes += zigzag->passes;
}

bool sp_write_mill_toolpath(sp_levels *levels, sp_operation_result *result) {
    const sp_workpiece *work = levels->work;
    const sp_head_model *head = work->head;
    const double above_all = sp_highest_point(work->map, head) + sp_crossing_gap(work);
    toolpath_writer writer = {
        .levels = levels,
        .work = work,
        .builder = work->builder,
        .result = result,
        /* An upright mill cuts alike at any rotation, so the head keeps the one that it has. */
        .rotation_deg = sp_clamp(work->builder->pose.rotation_deg, head->rotation.min, head->rotation.max),
        .clearance_z = sp_clamp(above_all, head->travel.min.z, head->safe_z),
    };

    sp_zigzag zigzag = {0};
    for (writer.level = 0; writer.level < levels->count && writer.level < work->context->most_stages;
         writer.level++) {
        if (levels->areas.status != SP_OK || work->builder->status != SP_OK)
            break;
        write_level(&writer, &zigzag);
        sp_end_stage(work->context);
        if (sp_cancelled(work->runtime))
            levels->areas.status = SP_CANCELLED;
    }
    sp_polylines_free(&zigzag.lines);

    if (writer.has_started)
        sp_program_leave(work->builder);
    return writer.has_started;
}
