/* APT cutter locations, for a machine's own post-processor to read. The tool axis points from the blade to
 * the motor. */
#include "writer.h"

#include <stdio.h>

#define RADIANS_PER_DEGREE (3.14159265358979323846 / 180)

/* Of the unit tool axis: finer than the 0.0001 degrees to which angles are written. */
enum { AXIS_DECIMALS = 7 };

static void modes(sp_writer *writer) {
    sp_put_block(writer, "UNITS/MM\nMULTAX/ON");
}

static void start(sp_writer *writer) {
    sp_put_note(writer, "every move must be posted as a straight line, rapids too");
    sp_put_start_block(writer);
    sp_put_number(writer, "CUTTER/", writer->job->saw.diameter_mm, SP_LENGTH_DECIMALS);
    sp_end_line(writer);
}

/* GOTO needs all three coordinates, so a move in Z alone is a retreat to a clearance plane. */
static void rise(sp_writer *writer, double z) {
    sp_put_coordinate(writer, "CLEARP/XYPLAN,", SP_AXIS_Z, z);
    sp_end_line(writer);
    sp_put_line(writer, "RETRCT");
}

/* A vertical tool axis does not say where the guard is, and no axis says how far C is wound, so a comment
 * gives the head's angles whenever they change. */
static void state_head(sp_writer *writer, sp_pose to) {
    if (writer->has_moved && to.tilt_deg == writer->pose.tilt_deg &&
        to.rotation_deg == writer->pose.rotation_deg)
        return;
    char angles[96];
    snprintf(angles, sizeof angles, "head tilt %s rotation %s",
             sp_format_decimal(to.tilt_deg, SP_ANGLE_DECIMALS).text,
             sp_format_decimal(to.rotation_deg, SP_ANGLE_DECIMALS).text);
    sp_put_comment(writer, angles);
}

static void move(sp_writer *writer, sp_pose to, double feed) {
    state_head(writer, to);
    if (feed == 0)
        sp_put_line(writer, "RAPID");
    if (sp_change_feed(writer, feed)) {
        sp_put_number(writer, "FEDRAT/", feed, SP_LENGTH_DECIMALS);
        sp_put_line(writer, ",MMPM");
    }
    /* GOTO/x,y,z,i,j,k: the cutter location, then the tool axis. */
    double tilt = to.tilt_deg * RADIANS_PER_DEGREE;
    double rotation = to.rotation_deg * RADIANS_PER_DEGREE;
    sp_put_coordinate(writer, "GOTO/", SP_AXIS_X, to.center.x);
    sp_put_coordinate(writer, ",", SP_AXIS_Y, to.center.y);
    sp_put_coordinate(writer, ",", SP_AXIS_Z, to.center.z);
    sp_put_number(writer, ",", -sin(rotation) * cos(tilt), AXIS_DECIMALS);
    sp_put_number(writer, ",", cos(rotation) * cos(tilt), AXIS_DECIMALS);
    sp_put_number(writer, ",", sin(tilt), AXIS_DECIMALS);
    sp_end_line(writer);
}

static void spindle_on(sp_writer *writer, double rpm) {
    sp_put_number(writer, "SPINDL/", rpm, 0);
    sp_put_line(writer, ",RPM,CLW");
}

const sp_dialect sp_apt = {
    .name = "apt",
    .extension = "apt",
    .comment_open = "$$ ",
    .comment_close = "",
    .comment_width = 64,
    .rapids = SP_RAPIDS_IN_AIR,
    .max_turn_deg = SP_ORIENTATION_STEP_DEG,
    .work_offsets = "empty: the post-processor that reads the APT file chooses the work offset",
    .program_open = "PARTNO SAWPLAN",
    .spindle_off = "SPINDL/OFF",
    .pause = "STOP",
    .tool_changes = {"LOADTL/1", "LOADTL/2"},
    .program_close = "FINI",
    .dwell_prefix = "DELAY/",
    .modes = modes,
    .start = start,
    .rise = rise,
    .move = move,
    .spindle_on = spindle_on,
};
