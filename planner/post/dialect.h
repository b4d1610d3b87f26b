/* What a controller's dialect supplies. write.c walks the steps, and each dialect only spells them. */
#ifndef SP_DIALECT_H
#define SP_DIALECT_H

#include "writer.h"

/* Over a step this small, any way of interpolating orientations keeps a point 1 m from the blade's centre
 * within about 0.2 mm of the checked path. */
#define SP_ORIENTATION_STEP_DEG 2.0

typedef enum {
    SP_RAPIDS_ALL,    /* the controller's rapids are straight */
    SP_RAPIDS_IN_AIR, /* they are meant to be, but a kerf leaves no room to be wrong */
    SP_RAPIDS_NONE    /* they may bend: each is written as a fast feed */
} sp_rapid_use;

struct sp_dialect {
    const char *name, *extension;

    const char *comment_open, *comment_close;
    size_t comment_width; /* longer notes are wrapped */
    bool upper_case;      /* of comments */
    bool numbers_lines;
    bool needs_sign;  /* on axis words */
    bool needs_point; /* a number without one would be read in microns */

    sp_rapid_use rapids;
    /* A move that turns further is split along its own line, so that a controller that takes the shortest
     * way, or interpolates orientations and not axes, still follows it. 0 for no splitting. */
    double max_turn_deg;

    /* The letters that a site may choose from. NULL where poses are frames or vectors, not axes. */
    const char *linear_letters, *rotary_letters;
    bool numbered_axes; /* such as C1 */

    const char *first_work_offset;
    const char *work_offsets; /* in words, for messages */
    bool (*is_work_offset)(const char *code);

    const char *spindle_off, *pause;
    const char *tool_changes[2];     /* to the saw and to the mill, with their length offsets */
    void (*open)(sp_writer *writer); /* what must precede the opening comments; may be NULL */
    void (*start)(sp_writer *writer);
    void (*rise)(sp_writer *writer, double z);
    /* `feed` is in mm/min, or deg/min for a turn on the spot; 0 asks for a rapid. */
    void (*move)(sp_writer *writer, sp_pose to, double feed);
    void (*spindle_on)(sp_writer *writer, double rpm);
    void (*dwell)(sp_writer *writer, double seconds);
    void (*end)(sp_writer *writer);
};

extern const sp_dialect sp_linuxcnc, sp_siemens, sp_fanuc, sp_heidenhain, sp_kuka, sp_apt;

/* NULL for an unknown post. */
const sp_dialect *sp_dialect_of(sp_post post);

/* Whether `code` is `prefix` and then a whole number from `least` to `most`. */
bool sp_is_numbered_code(const char *code, const char *prefix, unsigned least, unsigned most);

/* Fails with the first of one post's settings that sp_post_check would report. */
sp_status sp_require_settings(const sp_machine *machine, sp_post post, sp_error *error);

#endif
