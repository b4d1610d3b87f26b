/* Siemens Sinumerik 840D. Axes are written, not a tool vector, which would lose C at a tilt of 90 degrees and
 * with it the side that the guard is on. */
#include "writer.h"

/* G710 makes feeds metric as well as lengths, and G60 stops at corners. */
static void modes(sp_writer *writer) {
    sp_put(writer, "G710 G90 G94 G17 G40 G60 ");
    sp_put_line(writer, sp_work_offset(writer));
}

/* RTLION and ORIAXES make every move straight in all five axes. TRAORI can clear the work offset. */
static void start(sp_writer *writer) {
    sp_put_start_block(writer);
    sp_put_block(writer, "TRAORI\nORIWKS\nORIAXES\nRTLION");
    sp_put_line(writer, sp_work_offset(writer));
}

const sp_dialect sp_siemens = {
    .name = "siemens",
    .extension = "mpf",
    .comment_open = "; ",
    .comment_close = "",
    .comment_width = 100,
    .rapids = SP_RAPIDS_IN_AIR,
    .max_turn_deg = SP_SHORTEST_WAY_STEP_DEG,
    .linear_letters = "XYZUVW",
    .rotary_letters = "ABC",
    .numbered_axes = true,
    .first_work_offset = "G54",
    .work_offsets = "G54 to G57, or G505 to G599",
    .work_offset_ranges = {{.prefix = "G", .least = 54, .most = 57},
                           {.prefix = "G", .least = 505, .most = 599}},
    .spindle_off = "M5",
    .pause = "M0",
    .tool_changes = {"TRAFOOF\nT1 M6\nD1\nTRAORI", "TRAFOOF\nT2 M6\nD1\nTRAORI"},
    .before_end_block = "TRAFOOF",
    .program_close = "M30",
    .dwell_prefix = "G4 F",
    .modes = modes,
    .start = start,
    .rise = sp_put_gcode_rise,
    .move = sp_put_gcode_move,
    .spindle_on = sp_put_gcode_spindle_on,
};
