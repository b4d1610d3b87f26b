/* The state of a program that is being written, and the pieces that dialects build their lines from. */
#ifndef SP_WRITER_H
#define SP_WRITER_H

#include "dialect.h"
#include "text.h"

enum {
    SP_LENGTH_DECIMALS = 3,
    SP_ANGLE_DECIMALS = 4,
    SP_SECOND_DECIMALS = 3,
    SP_LONGEST_LINE = 250 /* LinuxCNC's limit, and the least of the controllers' that are known */
};

struct sp_writer {
    sp_text text;
    const sp_dialect *dialect;
    const sp_job *job;
    const sp_post_settings *settings;
    const char *fault; /* static: why the program cannot be written */
    size_t line_number;
    bool in_line;     /* a line has been opened, and has its number if the dialect needs one */
    sp_pose pose;     /* where the last move ended */
    bool has_moved;   /* in all five axes; until then `pose` is only assumed */
    bool on_the_way;  /* the move being written is a piece of a split one, and not its last */
    double feed, rpm; /* the modal values; 0 before the first */
};

/* Adds to the open line, or opens one. */
void sp_put(sp_writer *writer, const char *code);
void sp_put_number(sp_writer *writer, const char *before, double value, int decimals);

/* As sp_put_number, with the decimal point that some controllers need even in a whole number. */
void sp_put_real(sp_writer *writer, const char *before, double value, int decimals);

/* Adds the last of a line, and ends it. */
void sp_put_line(sp_writer *writer, const char *code);

void sp_end_line(sp_writer *writer);

/* Writes whole lines as they are, a site's or a dialect's. NULL writes nothing. */
void sp_put_block(sp_writer *writer, const char *block);

/* Writes the dialect's modes and the site's start block. That may change modes, so they follow it once more.
 */
void sp_put_start_block(sp_writer *writer);

/* A coordinate with the site's sign and offset. */
double sp_axis_value(const sp_writer *writer, sp_axis axis, double value);

/* A linear coordinate with the site's sign and offset, for dialects that write no axis letters. */
void sp_put_coordinate(sp_writer *writer, const char *before, sp_axis axis, double value);

/* An axis word such as " X12.5", or all five of them. */
void sp_put_axis(sp_writer *writer, sp_axis axis, double value);
void sp_put_axes(sp_writer *writer, sp_pose pose);

/* Whether a feed must be written: it is no rapid and is not yet the modal one, which it then becomes. */
bool sp_change_feed(sp_writer *writer, double feed);

/* The feed that stands in for a rapid. A machine that states no speed gets the saw's, which is safe. */
double sp_fast_feed(const sp_writer *writer, bool on_the_spot);

const char *sp_work_offset(const sp_writer *writer);

/* A rise, a move and a spindle start in standard G-code. */
void sp_put_gcode_rise(sp_writer *writer, double z);
void sp_put_gcode_move(sp_writer *writer, sp_pose to, double feed);
void sp_put_gcode_spindle_on(sp_writer *writer, double rpm);

/* One whole comment. Any character that could end it or make it active is replaced. */
void sp_put_comment(sp_writer *writer, const char *text);

/* As many comments as the text needs. */
void sp_put_note(sp_writer *writer, const char *text);

/* The comments that open every program. */
void sp_put_heading(sp_writer *writer);

#endif
