/* LinuxCNC's RS274/NGC. Its rapids are coordinated straight lines. */
#include "writer.h"

/* Millimetres, absolute, feed per minute, the XY plane and no cutter compensation. G61 keeps the path from
 * rounding corners, which were not checked for collisions. */
static void modes(sp_writer *writer) {
    sp_put_line(writer, "G21 G90 G94");
    sp_put(writer, "G17 G40 G61 ");
    sp_put_line(writer, sp_work_offset(writer));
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
    .work_offset_ranges = {{.prefix = "G", .least = 54, .most = 59},
                           {.prefix = "G59.", .least = 1, .most = 3}},
    .spindle_off = "M5",
    .pause = "M0",
    .tool_changes = {"T1 M6\nG43", "T2 M6\nG43"},
    .program_close = "M2",
    .dwell_prefix = "G4 P",
    .modes = modes,
    .start = sp_put_start_block,
    .rise = sp_put_gcode_rise,
    .move = sp_put_gcode_move,
    .spindle_on = sp_put_gcode_spindle_on,
};
