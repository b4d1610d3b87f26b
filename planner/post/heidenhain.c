/* Heidenhain's conversational format, for TNC controls with M128. */
#include "dialect.h"

static bool is_work_offset(const char *code) {
    return sp_is_numbered_code(code, "", 0, 65535);
}

static void open_program(sp_writer *writer) {
    sp_put_line(writer, "BEGIN PGM program MM");
}

/* M127 turns the shortest way for rotary axes off. */
static void modes(sp_writer *writer) {
    sp_put(writer, "CYCL DEF 247 DATUM SETTING ~\n    Q339=");
    sp_put(writer, sp_work_offset(writer));
    sp_put_line(writer, " ;DATUM NUMBER");
    sp_put_line(writer, "M127");
}

/* A TOOL CALL with no tool only sets the speed. It is not allowed under M128. */
static void set_speed(sp_writer *writer, double rpm) {
    sp_put_number(writer, "TOOL CALL S", rpm, 0);
    sp_put_line(writer, "");
    sp_put_line(writer, "M128");
    writer->rpm = rpm;
}

static void start(sp_writer *writer) {
    sp_put_start_block(writer, modes);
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
    sp_put_line(writer, "");
}

static void spindle_on(sp_writer *writer, double rpm) {
    if (round(rpm) != round(writer->rpm)) {
        sp_put_line(writer, "M129");
        set_speed(writer, rpm);
    }
    sp_put_line(writer, "M3");
}

static void dwell(sp_writer *writer, double seconds) {
    sp_put_line(writer, "CYCL DEF 9.0 DWELL TIME");
    sp_put_number(writer, "CYCL DEF 9.1 DWELL ", seconds, 3);
    sp_put_line(writer, "");
}

static void end(sp_writer *writer) {
    sp_put_line(writer, "M129");
    sp_put_block(writer, writer->settings->end_block);
    sp_put_block(writer, "M30\nEND PGM program MM");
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
    .max_turn_deg = 90,
    .linear_letters = "XYZUVW",
    .rotary_letters = "ABC",
    .first_work_offset = "1",
    .work_offsets = "a preset's number, from 0 to 65535",
    .is_work_offset = is_work_offset,
    .spindle_off = "M5",
    .pause = "M0",
    .tool_changes = {"M129\nTOOL CALL 1 Z\nM128", "M129\nTOOL CALL 2 Z\nM128"},
    .open = open_program,
    .start = start,
    .rise = rise,
    .move = move,
    .spindle_on = spindle_on,
    .dwell = dwell,
    .end = end,
};
