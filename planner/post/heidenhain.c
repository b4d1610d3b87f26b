/* Heidenhain's conversational format, for TNC controls with M128. */
#include "writer.h"

/* Cycle 247 activates the preset. M127 turns the shortest way for rotary axes off. */
static void modes(sp_writer *writer) {
    sp_put(writer, "CYCL DEF 247 DATUM SETTING ~\n    Q339=");
    sp_put(writer, sp_work_offset(writer));
    sp_put_line(writer, " ;DATUM NUMBER");
    sp_put_line(writer, "M127");
}

/* A TOOL CALL with no tool only sets the speed. It is not allowed under M128. */
static void set_speed(sp_writer *writer, double rpm) {
    sp_put_number(writer, "TOOL CALL S", rpm, 0);
    sp_end_line(writer);
    sp_put_line(writer, "M128");
    writer->rpm = rpm;
}

static void start(sp_writer *writer) {
    sp_put_start_block(writer);
    set_speed(writer, writer->job->saw.rpm);
}

static void rise(sp_writer *writer, double z) {
    sp_put(writer, "L");
    sp_put_axis(writer, SP_AXIS_Z, z);
    sp_put_line(writer, " R0 FMAX");
}

static void move(sp_writer *writer, sp_pose to, double feed) {
    sp_put(writer, "L");
    sp_put_axes(writer, to);
    sp_put(writer, feed > 0 ? " R0" : " R0 FMAX");
    if (sp_change_feed(writer, feed))
        sp_put_number(writer, " F", feed, SP_LENGTH_DECIMALS);
    sp_end_line(writer);
}

static void spindle_on(sp_writer *writer, double rpm) {
    /* M129 ends M128 for the TOOL CALL, so that is done only when the speed changes. */
    if (round(rpm) != round(writer->rpm)) {
        sp_put_line(writer, "M129");
        set_speed(writer, rpm);
    }
    sp_put_line(writer, "M3");
}

const sp_dialect sp_heidenhain = {
    .name = "heidenhain",
    .extension = "h",
    .comment_open = "; ",
    .comment_close = "",
    .comment_width = 72,
    .numbers_lines = true,
    .needs_sign = true,
    .rapids = SP_RAPIDS_IN_AIR,
    .max_turn_deg = SP_SHORTEST_WAY_STEP_DEG,
    .linear_letters = "XYZUVW",
    .rotary_letters = "ABC",
    .first_work_offset = "1",
    .work_offsets = "a preset's number, from 0 to 65535",
    .work_offset_ranges = {{.prefix = "", .least = 0, .most = 65535}},
    .program_open = "BEGIN PGM program MM",
    .spindle_off = "M5",
    .pause = "M0",
    .tool_changes = {"M129\nTOOL CALL 1 Z\nM128", "M129\nTOOL CALL 2 Z\nM128"},
    .before_dwell = "CYCL DEF 9.0 DWELL TIME",
    .before_end_block = "M129",
    .program_close = "M30\nEND PGM program MM",
    .dwell_prefix = "CYCL DEF 9.1 DWELL ",
    .modes = modes,
    .start = start,
    .rise = rise,
    .move = move,
    .spindle_on = spindle_on,
};
