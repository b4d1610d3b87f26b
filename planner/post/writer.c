/* The pieces that dialects build their lines from. A value that cannot be written sets `writer->fault`, which
 * write.c reports, so no caller checks for errors. */
#include "writer.h"

#include <assert.h>
#include <string.h>

void sp_put(sp_writer *writer, const char *code) {
    if (!writer->in_line && writer->dialect->numbers_lines) {
        sp_text_add(&writer->text, sp_format_decimal((double)writer->line_number++, 0).text);
        sp_text_add(&writer->text, " ");
    }
    writer->in_line = true;
    sp_text_add(&writer->text, code);
}

void sp_put_line(sp_writer *writer, const char *code) {
    sp_put(writer, code);
    sp_text_add(&writer->text, "\n");
    writer->in_line = false;
}

void sp_end_line(sp_writer *writer) {
    sp_put_line(writer, "");
}

static sp_numeral put_numeral(sp_writer *writer, const char *before, double value, int decimals) {
    sp_numeral numeral = sp_format_decimal(value, decimals);
    if (!numeral.text[0])
        writer->fault = "a number is not finite or is too large to write";
    sp_put(writer, before);
    sp_put(writer, numeral.text);
    return numeral;
}

void sp_put_number(sp_writer *writer, const char *before, double value, int decimals) {
    put_numeral(writer, before, value, decimals);
}

void sp_put_real(sp_writer *writer, const char *before, double value, int decimals) {
    sp_numeral numeral = put_numeral(writer, before, value, decimals);
    if (writer->dialect->needs_point && !strchr(numeral.text, '.'))
        sp_put(writer, ".");
}

void sp_put_block(sp_writer *writer, const char *block) {
    assert(!writer->in_line);
    if (!block)
        return;
    while (*block) {
        size_t length = strcspn(block, "\n");
        if (length) {
            sp_put(writer, ""); /* opens the line, with its number */
            sp_text_append(&writer->text, block, length);
            sp_end_line(writer);
            /* After a tilde Heidenhain's block goes on, and its next line takes no number. */
            writer->in_line = block[length - 1] == '~';
        }
        block += length;
        if (*block == '\n')
            block++;
    }
    writer->in_line = false;
}

void sp_put_start_block(sp_writer *writer) {
    writer->dialect->modes(writer);
    if (writer->settings->start_block[0]) {
        sp_put_block(writer, writer->settings->start_block);
        writer->dialect->modes(writer);
    }
}

double sp_axis_value(const sp_writer *writer, sp_axis axis, double value) {
    const sp_axis_map *map = &writer->settings->axes[axis];
    return map->sign * value + map->offset;
}

void sp_put_coordinate(sp_writer *writer, const char *before, sp_axis axis, double value) {
    assert(axis < SP_AXIS_A);
    sp_put_number(writer, before, sp_axis_value(writer, axis, value), SP_LENGTH_DECIMALS);
}

void sp_put_axis(sp_writer *writer, sp_axis axis, double value) {
    const char *letter = writer->settings->axes[axis].letter;
    sp_put(writer, " ");
    sp_put(writer, letter);
    double sent = sp_axis_value(writer, axis, value);
    int decimals = axis < SP_AXIS_A ? SP_LENGTH_DECIMALS : SP_ANGLE_DECIMALS;
    /* The sign is taken from the text, since a tiny negative value is written as 0. */
    if (writer->dialect->needs_sign && sp_format_decimal(sent, decimals).text[0] != '-')
        sp_put(writer, "+");
    /* A numbered axis needs an equals sign before its value, as in C1=90. */
    sp_put_real(writer, letter[1] ? "=" : "", sent, decimals);
}

void sp_put_axes(sp_writer *writer, sp_pose pose) {
    sp_put_axis(writer, SP_AXIS_X, pose.center.x);
    sp_put_axis(writer, SP_AXIS_Y, pose.center.y);
    sp_put_axis(writer, SP_AXIS_Z, pose.center.z);
    sp_put_axis(writer, SP_AXIS_A, pose.tilt_deg);
    sp_put_axis(writer, SP_AXIS_C, pose.rotation_deg);
}

bool sp_change_feed(sp_writer *writer, double feed) {
    if (feed == 0 || feed == writer->feed)
        return false;
    writer->feed = feed;
    return true;
}

double sp_fast_feed(const sp_writer *writer, bool on_the_spot) {
    const sp_machine *machine = &writer->job->machine;
    double speed = on_the_spot ? machine->rotary_deg_min : machine->rapid_mm_min;
    return sp_given(speed) ? speed : writer->job->saw.feed_mm_min;
}

const char *sp_work_offset(const sp_writer *writer) {
    const char *chosen = writer->settings->work_offset;
    return chosen[0] ? chosen : writer->dialect->first_work_offset;
}

void sp_put_gcode_rise(sp_writer *writer, double z) {
    sp_put(writer, "G0");
    sp_put_axis(writer, SP_AXIS_Z, z);
    sp_end_line(writer);
}

void sp_put_gcode_move(sp_writer *writer, sp_pose to, double feed) {
    sp_put(writer, feed > 0 ? "G1" : "G0");
    sp_put_axes(writer, to);
    if (sp_change_feed(writer, feed))
        sp_put_real(writer, " F", feed, SP_LENGTH_DECIMALS);
    sp_end_line(writer);
}

void sp_put_gcode_spindle_on(sp_writer *writer, double rpm) {
    sp_put_number(writer, "S", rpm, 0);
    sp_put_line(writer, " M3");
}
