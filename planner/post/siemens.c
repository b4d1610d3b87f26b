/* Siemens Sinumerik 840D. Axes are written, not a tool vector, which would lose C at a tilt of 90 degrees and
 * with it the side that the guard is on. */
#include "dialect.h"

static bool is_work_offset(const char *code) {
    return sp_is_numbered_code(code, "G", 54, 57) || sp_is_numbered_code(code, "G", 505, 599);
}

/* G710 makes feeds metric as well as lengths, and G60 stops at corners. */
static void modes(sp_writer *writer) {
    sp_put(writer, "G710 G90 G94 G17 G40 G60 ");
    sp_put_line(writer, sp_work_offset(writer));
}

/* RTLION and ORIAXES make every move straight in all five axes. TRAORI can clear the work offset. */
static void start(sp_writer *writer) {
    sp_put_start_block(writer, modes);
    sp_put_block(writer, "TRAORI\nORIWKS\nORIAXES\nRTLION");
    sp_put_line(writer, sp_work_offset(writer));
}

static void rise(sp_writer *writer, double z) {
    sp_put(writer, "G0");
    sp_put_axis(writer, SP_AXIS_Z, z);
    sp_put_line(writer, "");
}

static void dwell(sp_writer *writer, double seconds) {
    sp_put_number(writer, "G4 F", seconds, 3);
    sp_put_line(writer, "");
}

static void end(sp_writer *writer) {
    sp_put_line(writer, "TRAFOOF");
    sp_put_block(writer, writer->settings->end_block);
    sp_put_line(writer, "M30");
}

const sp_dialect sp_siemens = {
    .name = "siemens",
    .extension = "mpf",
    .comment_open = "; ",
    .comment_close = "",
    .comment_width = 100,
    .rapids = SP_RAPIDS_IN_AIR,
    .max_turn_deg = 90,
    .linear_letters = "XYZUVW",
    .rotary_letters = "ABC",
    .numbered_axes = true,
    .first_work_offset = "G54",
    .work_offsets = "G54 to G57, or G505 to G599",
    .is_work_offset = is_work_offset,
    .spindle_off = "M5",
    .pause = "M0",
    .tool_changes = {"TRAFOOF\nT1 M6\nD1\nTRAORI", "TRAFOOF\nT2 M6\nD1\nTRAORI"},
    .start = start,
    .rise = rise,
    .move = sp_put_gcode_move,
    .spindle_on = sp_put_gcode_spindle_on,
    .dwell = dwell,
    .end = end,
};
