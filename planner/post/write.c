/* The post-processor's driver: it walks a program's steps and has a dialect spell each.
 *
 *   1. Check the site's settings for this post.
 *   2. Write the opening: the program's name, the heading, the modes and the site's start block.
 *   3. Write each step. A rapid becomes a fast feed where the controller's rapids may bend, and a move that
 *      turns the head far is split into pieces along its own line.
 *   4. Write the site's end block and the end of the program. */
#include "fail.h"
#include "writer.h"

#include <assert.h>
#include <stdio.h>
#include <string.h>

/* Far beyond any head's range; it bounds the pieces of a split move. */
#define LARGEST_TURN_DEG 36000.0

/* A slower feed or spindle speed would be written as 0. */
#define SLOWEST_FEED_MM_MIN 0.0005
#define SLOWEST_SPINDLE_RPM 0.5

/* Keeps a dwell that is a whole number of milliseconds, but for rounding, from gaining another. */
#define DWELL_ROUNDING_MS 1e-6

const sp_dialect *sp_dialect_of(sp_post post) {
    static const sp_dialect *const dialects[SP_POST_COUNT] = {
        [SP_POST_LINUXCNC] = &sp_linuxcnc,     [SP_POST_SIEMENS] = &sp_siemens, [SP_POST_FANUC] = &sp_fanuc,
        [SP_POST_HEIDENHAIN] = &sp_heidenhain, [SP_POST_KUKA] = &sp_kuka,       [SP_POST_APT] = &sp_apt,
    };
    return (unsigned)post < SP_POST_COUNT ? dialects[post] : NULL;
}

const char *sp_post_name(sp_post post) {
    const sp_dialect *dialect = sp_dialect_of(post);
    return dialect ? dialect->name : "";
}

const char *sp_post_extension(sp_post post) {
    const sp_dialect *dialect = sp_dialect_of(post);
    return dialect ? dialect->extension : "";
}

/* The value nearest to 0 in a range of the machine, measured from `origin`. */
static double nearest_to_zero(sp_range range, double origin) {
    return sp_given(range.min) ? fmin(fmax(0, range.min - origin), range.max - origin) : 0;
}

/* The first move is planned from X0 Y0 A0 C0. Pieces of it must stay in range even where that is not. */
static sp_pose assumed_start(const sp_job *job) {
    const sp_machine *machine = &job->machine;
    const sp_vec3 origin = job->blank.origin_on_table_mm;
    return (sp_pose){
        .center = {nearest_to_zero(machine->travel_mm.x, origin.x),
                   nearest_to_zero(machine->travel_mm.y, origin.y), 0},
        .tilt_deg = nearest_to_zero(machine->tilt_deg, 0),
        .rotation_deg = nearest_to_zero(machine->rotation_deg, 0),
    };
}

static double lerp(double from, double to, double share) {
    return from + (to - from) * share;
}

static sp_pose lerp_pose(sp_pose from, sp_pose to, double share) {
    return (sp_pose){
        .center = {lerp(from.center.x, to.center.x, share), lerp(from.center.y, to.center.y, share),
                   lerp(from.center.z, to.center.z, share)},
        .tilt_deg = lerp(from.tilt_deg, to.tilt_deg, share),
        .rotation_deg = lerp(from.rotation_deg, to.rotation_deg, share),
    };
}

static void put_move(sp_writer *writer, sp_pose to, double feed) {
    const sp_pose from = writer->pose;
    double turn = fmax(fabs(to.tilt_deg - from.tilt_deg), fabs(to.rotation_deg - from.rotation_deg));
    if (!(turn <= LARGEST_TURN_DEG)) {
        writer->fault = "a move turns the head without bound";
        return;
    }
    double most = writer->dialect->max_turn_deg;
    int pieces = most > 0 && turn > most ? (int)ceil(turn / most) : 1;
    for (int piece = 1; piece <= pieces; piece++) {
        /* The last piece ends at `to` itself, which interpolation could miss by a rounding. */
        writer->on_the_way = piece < pieces;
        sp_pose part = writer->on_the_way ? lerp_pose(from, to, (double)piece / pieces) : to;
        writer->dialect->move(writer, part, feed);
        writer->pose = part;
        writer->has_moved = true;
    }
}

/* Whether a move only turns the head, so that its feed is in degrees a minute. */
static bool stays_put(const sp_writer *writer, sp_vec3 to) {
    const sp_vec3 from = writer->pose.center;
    return writer->has_moved && from.x == to.x && from.y == to.y && from.z == to.z;
}

static void put_feed(sp_writer *writer, sp_pose to, double feed) {
    if (feed >= SLOWEST_FEED_MM_MIN)
        put_move(writer, to, feed);
    else
        writer->fault = "a feed is too slow to write";
}

static void put_rapid(sp_writer *writer, const sp_step *step) {
    sp_rapid_use use = writer->dialect->rapids;
    if (use == SP_RAPIDS_ALL || (use == SP_RAPIDS_IN_AIR && step->kind == SP_STEP_RAPID))
        put_move(writer, step->pose, 0);
    else
        put_feed(writer, step->pose, sp_fast_feed(writer, stays_put(writer, step->pose.center)));
}

static void put_dwell(sp_writer *writer, double minutes) {
    /* Round up to whole milliseconds, so that the spindle never gets less time than it needs. */
    double seconds = ceil(minutes * 60000 - DWELL_ROUNDING_MS) / 1000;
    sp_put_block(writer, writer->dialect->before_dwell);
    sp_put_real(writer, writer->dialect->dwell_prefix, seconds, SP_SECOND_DECIMALS);
    sp_end_line(writer);
}

/* Marks of operations, cuts and break-offs are read back by the simulator, so each stays on one line. Other
 * notes are wrapped. */
static void put_remark(sp_writer *writer, const sp_step *step) {
    static const char break_off[] = "break off";
    const char *text = step->text ? step->text : "";
    char mark[64];
    if (step->kind == SP_STEP_OPERATION) {
        snprintf(mark, sizeof mark, "op %lu %s", (unsigned long)step->number, text);
        sp_put_comment(writer, mark);
    } else if (step->kind == SP_STEP_CUT) {
        snprintf(mark, sizeof mark, "cut %lu", (unsigned long)step->number);
        sp_put_comment(writer, mark);
    } else if (strncmp(text, break_off, sizeof break_off - 1) == 0) {
        sp_put_comment(writer, text);
    } else {
        sp_put_note(writer, text);
    }
}

static void put_step(sp_writer *writer, const sp_step *step) {
    const sp_dialect *dialect = writer->dialect;
    assert(!writer->in_line);
    switch (step->kind) {
    case SP_STEP_RISE:
        dialect->rise(writer, step->pose.center.z);
        writer->pose.center.z = step->pose.center.z;
        return;
    case SP_STEP_RAPID:
    case SP_STEP_KERF_RAPID:
        put_rapid(writer, step);
        return;
    case SP_STEP_FEED:
        put_feed(writer, step->pose, step->value);
        return;
    case SP_STEP_SPINDLE_ON:
        if (!(step->value >= SLOWEST_SPINDLE_RPM))
            writer->fault = "the spindle speed is below 1 rpm";
        /* The water comes first, so that the dwell follows the start at once. */
        sp_put_block(writer, writer->settings->coolant_on);
        dialect->spindle_on(writer, step->value);
        return;
    case SP_STEP_SPINDLE_OFF:
        sp_put_block(writer, dialect->spindle_off);
        sp_put_block(writer, writer->settings->coolant_off);
        return;
    case SP_STEP_DWELL:
        put_dwell(writer, step->value);
        return;
    case SP_STEP_PAUSE:
        sp_put_block(writer, dialect->pause);
        return;
    case SP_STEP_TOOL:
        sp_put_comment(writer, step->number == SP_TOOL_MILL
                                   ? "the mill: from here the reference point is its tip"
                                   : "the saw: from here the reference point is the blade's centre");
        sp_put_block(writer, dialect->tool_changes[step->number == SP_TOOL_MILL]);
        writer->rpm = 0;
        return;
    case SP_STEP_OPERATION:
    case SP_STEP_CUT:
    case SP_STEP_NOTE:
        put_remark(writer, step);
        return;
    }
    writer->fault = "a step is of no known kind";
}

sp_status sp_post_write(const sp_plan *plan, sp_post post, sp_bytes *text, sp_error *error) {
    *text = (sp_bytes){0};
    const sp_dialect *dialect = sp_dialect_of(post);
    if (!dialect)
        return sp_fail(error, SP_INVALID_JOB, "", "there is no post number %d", (int)post);
    sp_status status = sp_require_settings(&plan->job.machine, post, error);
    if (status != SP_OK)
        return status;
    sp_writer writer = {.dialect = dialect,
                        .job = &plan->job,
                        .settings = &plan->job.machine.posts[post],
                        .pose = assumed_start(&plan->job)};
    sp_put_block(&writer, dialect->program_open);
    sp_put_heading(&writer);
    dialect->start(&writer);
    for (size_t i = 0; i < plan->program.count && !writer.fault; i++)
        put_step(&writer, &plan->program.steps[i]);
    sp_put_block(&writer, dialect->before_end_block);
    sp_put_block(&writer, writer.settings->end_block);
    sp_put_block(&writer, dialect->program_close);
    if (!writer.fault)
        return sp_text_finish(&writer.text, text, error);
    sp_bytes_free(&writer.text.bytes);
    return sp_fail(error, SP_INVALID_JOB, "", "the %s program cannot be written: %s", dialect->name,
                   writer.fault);
}
