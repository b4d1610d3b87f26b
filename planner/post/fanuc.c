/* Fanuc with tool centre point control. Parameters that a program cannot see decide whether G0 is straight
 * and whether a rotary axis takes the shortest way, so neither is relied on. */
#include "dialect.h"

static bool is_work_offset(const char *code) {
    return sp_is_numbered_code(code, "G", 54, 59) || sp_is_numbered_code(code, "G54.1 P", 1, 300);
}

static void open_tape(sp_writer *writer) {
    sp_put_block(writer, "%\nO0001");
}

/* G61 stops at corners. */
static void modes(sp_writer *writer) {
    sp_put_line(writer, "G21 G90 G94 G17 G40 G61");
    sp_put_line(writer, sp_work_offset(writer));
}

static void start(sp_writer *writer) {
    sp_put_start_block(writer, modes);
}

/* On a line of its own, G43.4 may move the head by the tool's length. One axis alone cannot bend. */
static void rise(sp_writer *writer, double z) {
    sp_put(writer, "G0 G43.4");
    sp_put_axis(writer, SP_AXIS_Z, z);
    sp_put_line(writer, " H1");
}

static void dwell(sp_writer *writer, double seconds) {
    sp_put_real(writer, "G4 X", seconds, 3);
    sp_put_line(writer, "");
}

static void end(sp_writer *writer) {
    sp_put_line(writer, "G49");
    sp_put_block(writer, writer->settings->end_block);
    sp_put_block(writer, "M30\n%");
}

const sp_dialect sp_fanuc = {
    .name = "fanuc",
    .extension = "nc",
    .comment_open = "(",
    .comment_close = ")",
    .comment_width = 72,
    .upper_case = true,
    .needs_point = true,
    .rapids = SP_RAPIDS_NONE,
    .max_turn_deg = 90,
    .linear_letters = "XYZUVW",
    .rotary_letters = "ABC",
    .first_work_offset = "G54",
    .work_offsets = "G54 to G59, or G54.1 P1 to G54.1 P300",
    .is_work_offset = is_work_offset,
    .spindle_off = "M5",
    .pause = "M0",
    .tool_changes = {"G49\nT1 M6\nG43.4 H1", "G49\nT2 M6\nG43.4 H2"},
    .open = open_tape,
    .start = start,
    .rise = rise,
    .move = sp_put_gcode_move,
    .spindle_on = sp_put_gcode_spindle_on,
    .dwell = dwell,
    .end = end,
};
