/* Fanuc with tool centre point control. Parameters that a program cannot see decide whether G0 is straight
 * and whether a rotary axis takes the shortest way, so neither is relied on. */
#include "writer.h"

/* Millimetres, absolute, feed per minute, the XY plane, no cutter compensation, and exact stop at corners. */
static void modes(sp_writer *writer) {
    sp_put_line(writer, "G21 G90 G94 G17 G40 G61");
    sp_put_line(writer, sp_work_offset(writer));
}

/* On a line of its own, G43.4 may move the head by the tool's length. One axis alone cannot bend. */
static void rise(sp_writer *writer, double z) {
    sp_put(writer, "G0 G43.4");
    sp_put_axis(writer, SP_AXIS_Z, z);
    sp_put_line(writer, " H1");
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
    .max_turn_deg = SP_SHORTEST_WAY_STEP_DEG,
    .linear_letters = "XYZUVW",
    .rotary_letters = "ABC",
    .first_work_offset = "G54",
    .work_offsets = "G54 to G59, or G54.1 P1 to G54.1 P300",
    .work_offset_ranges = {{.prefix = "G", .least = 54, .most = 59},
                           {.prefix = "G54.1 P", .least = 1, .most = 300}},
    .program_open = "%\nO0001",
    .spindle_off = "M5",
    .pause = "M0",
    .tool_changes = {"G49\nT1 M6\nG43.4 H1", "G49\nT2 M6\nG43.4 H2"},
    .before_end_block = "G49",
    .program_close = "M30\n%",
    .dwell_prefix = "G4 X",
    .modes = modes,
    .start = sp_put_start_block,
    .rise = rise,
    .move = sp_put_gcode_move,
    .spindle_on = sp_put_gcode_spindle_on,
};
