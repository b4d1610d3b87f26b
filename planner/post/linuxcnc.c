/* LinuxCNC's RS274/NGC. Its rapids are coordinated straight lines. */
#include "dialect.h"

static bool is_work_offset(const char *code) {
    return sp_is_numbered_code(code, "G", 54, 59) || sp_is_numbered_code(code, "G59.", 1, 3);
}

/* G61 keeps the path from rounding corners, which were not checked for collisions. */
static void modes(sp_writer *writer) {
    sp_put_line(writer, "G21 G90 G94");
    sp_put(writer, "G17 G40 G61 ");
    sp_put_line(writer, sp_work_offset(writer));
}

static void start(sp_writer *writer) {
    sp_put_start_block(writer, modes);
}

static void rise(sp_writer *writer, double z) {
    sp_put(writer, "G0");
    sp_put_axis(writer, SP_AXIS_Z, z);
    sp_put_line(writer, "");
}

static void dwell(sp_writer *writer, double seconds) {
    sp_put_number(writer, "G4 P", seconds, 3);
    sp_put_line(writer, "");
}

static void end(sp_writer *writer) {
    sp_put_block(writer, writer->settings->end_block);
    sp_put_line(writer, "M2");
}

const sp_dialect sp_linuxcnc = {
    .name = "linuxcnc",
    .extension = "ngc",
    .comment_open = "(",
    .comment_close = ")",
    .comment_width = 200,
    .rapids = SP_RAPIDS_ALL,
    /* F is measured in X, Y and Z alone, so a move with U, V or W in it would saw too fast. */
    .linear_letters = "XYZ",
    .rotary_letters = "ABC",
    .first_work_offset = "G54",
    .work_offsets = "G54 to G59, or G59.1 to G59.3",
    .is_work_offset = is_work_offset,
    .spindle_off = "M5",
    .pause = "M0",
    .tool_changes = {"T1 M6\nG43", "T2 M6\nG43"},
    .start = start,
    .rise = rise,
    .move = sp_put_gcode_move,
    .spindle_on = sp_put_gcode_spindle_on,
    .dwell = dwell,
    .end = end,
};
