/* KUKA's KRL. A frame's angles mean Rz(A) Ry(B) Rx(C), so with tool 1 as the head frame, A is the rotation, B
 * is 0 and C is the tilt. */
#include "dialect.h"

static bool is_work_offset(const char *code) {
    return sp_is_numbered_code(code, "", 1, 32);
}

static void open_program(sp_writer *writer) {
    sp_put_line(writer, "DEF program()");
}

static void modes(sp_writer *writer) {
    sp_put(writer, "$BASE=BASE_DATA[");
    sp_put(writer, sp_work_offset(writer));
    sp_put_line(writer, "]");
    sp_put_block(writer, "$TOOL=TOOL_DATA[1]\n$ORI_TYPE=#VAR\n$APO.CORI=0.5");
    double turn_speed = writer->job->machine.rotary_deg_min;
    if (sp_given(turn_speed)) {
        sp_put_number(writer, "$VEL.ORI1=", turn_speed / 60, 6);
        sp_put_number(writer, "\n$VEL.ORI2=", turn_speed / 60, 6);
        sp_put_line(writer, "");
    }
}

/* A program's first motion must be point to point, and this one goes nowhere. */
static void start(sp_writer *writer) {
    sp_put_note(writer, "tool 1: X along the blade, Y to the motor, Z to the guard");
    sp_put_line(writer, "BAS (#INITMOV,0)");
    sp_put_start_block(writer, modes);
    sp_put_line(writer, "PTP $AXIS_ACT");
}

static void set_feed(sp_writer *writer, double feed) {
    if (sp_change_feed(writer, feed)) {
        sp_put_number(writer, "$VEL.CP=", feed / 60000, 9);
        sp_put_line(writer, "");
    }
}

static void put_length(sp_writer *writer, const char *before, sp_axis axis, double value) {
    sp_put_number(writer, before, sp_axis_value(writer, axis, value), SP_LENGTH_DECIMALS);
}

static void rise(sp_writer *writer, double z) {
    set_feed(writer, sp_fast_feed(writer, false));
    put_length(writer, "LIN {Z ", SP_AXIS_Z, z);
    sp_put_line(writer, "}");
}

static void move(sp_writer *writer, sp_pose to, double feed) {
    set_feed(writer, feed);
    put_length(writer, "LIN {X ", SP_AXIS_X, to.center.x);
    put_length(writer, ",Y ", SP_AXIS_Y, to.center.y);
    put_length(writer, ",Z ", SP_AXIS_Z, to.center.z);
    sp_put_number(writer, ",A ", remainder(to.rotation_deg, 360), SP_ANGLE_DECIMALS);
    sp_put_number(writer, ",B 0,C ", remainder(to.tilt_deg, 360), SP_ANGLE_DECIMALS);
    /* The pieces of a split move lie on one line, so blending them leaves the path as it is. */
    sp_put_line(writer, writer->on_the_way ? "} C_ORI" : "}");
}

/* A robot has no spindle code, and a guessed output could open a tool changer: the site supplies the two
 * routines. WAIT SEC 0 keeps the interpreter from calling them while the arm is still moving. */
static void spindle_on(sp_writer *writer, double rpm) {
    sp_put_line(writer, "WAIT SEC 0");
    sp_put_number(writer, "SAW_ON(", rpm, 0);
    sp_put_line(writer, ")");
}

static void dwell(sp_writer *writer, double seconds) {
    sp_put_number(writer, "WAIT SEC ", seconds, 3);
    sp_put_line(writer, "");
}

static void end(sp_writer *writer) {
    sp_put_block(writer, writer->settings->end_block);
    sp_put_line(writer, "END");
}

const sp_dialect sp_kuka = {
    .name = "kuka",
    .extension = "src",
    .comment_open = "; ",
    .comment_close = "",
    .comment_width = 100,
    .rapids = SP_RAPIDS_NONE,
    .max_turn_deg = SP_ORIENTATION_STEP_DEG,
    .first_work_offset = "1",
    .work_offsets = "a base's number, from 1 to 32",
    .is_work_offset = is_work_offset,
    .spindle_off = "WAIT SEC 0\nSAW_OFF()",
    .pause = "HALT",
    .tool_changes = {"CHANGE_TOOL(1)\n$TOOL=TOOL_DATA[1]", "CHANGE_TOOL(2)\n$TOOL=TOOL_DATA[2]"},
    .open = open_program,
    .start = start,
    .rise = rise,
    .move = move,
    .spindle_on = spindle_on,
    .dwell = dwell,
    .end = end,
};
