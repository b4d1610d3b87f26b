/* KUKA's KRL. A frame's angles mean Rz(A) Ry(B) Rx(C), so with tool 1 as the head frame, A is the rotation, B
 * is 0 and C is the tilt. */
#include "writer.h"

/* KRL takes speeds in deg/s and m/s. These many places keep the precision that they have per minute. */
enum { TURN_SPEED_DECIMALS = 6, PATH_SPEED_DECIMALS = 9 };

static void modes(sp_writer *writer) {
    sp_put(writer, "$BASE=BASE_DATA[");
    sp_put(writer, sp_work_offset(writer));
    sp_put_line(writer, "]");
    /* The orientation changes evenly along a move, and C_ORI starts to blend half a degree before its end. */
    sp_put_block(writer, "$TOOL=TOOL_DATA[1]\n$ORI_TYPE=#VAR\n$APO.CORI=0.5");
    double turn_speed = writer->job->machine.rotary_deg_min;
    if (sp_given(turn_speed)) {
        sp_put_number(writer, "$VEL.ORI1=", turn_speed / 60, TURN_SPEED_DECIMALS);
        sp_put_number(writer, "\n$VEL.ORI2=", turn_speed / 60, TURN_SPEED_DECIMALS);
        sp_end_line(writer);
    }
}

/* A program's first motion must be point to point, and this one goes nowhere. */
static void start(sp_writer *writer) {
    sp_put_note(writer, "tool 1: X along the blade, Y to the motor, Z to the guard");
    sp_put_line(writer, "BAS (#INITMOV,0)");
    sp_put_start_block(writer);
    sp_put_line(writer, "PTP $AXIS_ACT");
}

static void set_feed(sp_writer *writer, double feed) {
    if (sp_change_feed(writer, feed)) {
        sp_put_number(writer, "$VEL.CP=", feed / 60000, PATH_SPEED_DECIMALS);
        sp_end_line(writer);
    }
}

static void rise(sp_writer *writer, double z) {
    set_feed(writer, sp_fast_feed(writer, false));
    sp_put_coordinate(writer, "LIN {Z ", SP_AXIS_Z, z);
    sp_put_line(writer, "}");
}

static void move(sp_writer *writer, sp_pose to, double feed) {
    set_feed(writer, feed);
    sp_put_coordinate(writer, "LIN {X ", SP_AXIS_X, to.center.x);
    sp_put_coordinate(writer, ",Y ", SP_AXIS_Y, to.center.y);
    sp_put_coordinate(writer, ",Z ", SP_AXIS_Z, to.center.z);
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
    .work_offset_ranges = {{.prefix = "", .least = 1, .most = 32}},
    .program_open = "DEF program()",
    .spindle_off = "WAIT SEC 0\nSAW_OFF()",
    .pause = "HALT",
    .tool_changes = {"CHANGE_TOOL(1)\n$TOOL=TOOL_DATA[1]", "CHANGE_TOOL(2)\n$TOOL=TOOL_DATA[2]"},
    .program_close = "END",
    .dwell_prefix = "WAIT SEC ",
    .modes = modes,
    .start = start,
    .rise = rise,
    .move = move,
    .spindle_on = spindle_on,
};
