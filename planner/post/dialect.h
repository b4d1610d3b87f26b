/* What a controller's dialect supplies. write.c walks the steps, and each dialect only spells them: as fixed
 * text where that will do, and otherwise with a function that uses writer.h. */
#ifndef SP_DIALECT_H
#define SP_DIALECT_H

#include "sawplan/post.h"

/* Over a step this small, any way of interpolating orientations keeps a point 1 m from the blade's centre
 * within about 0.2 mm of the checked path. */
#define SP_ORIENTATION_STEP_DEG 2.0

/* Well under the half turn at which a control that takes the shortest way would turn the other way. */
#define SP_SHORTEST_WAY_STEP_DEG 90.0

typedef enum {
    SP_RAPIDS_ALL,    /* the controller's rapids are straight */
    SP_RAPIDS_IN_AIR, /* they are meant to be, but a kerf leaves no room to be wrong */
    SP_RAPIDS_NONE    /* they may bend: each is written as a fast feed */
} sp_rapid_use;

/* The codes that are `prefix` and then a whole number from `least` to `most`, such as G54 to G59. */
typedef struct {
    const char *prefix;
    unsigned least, most;
} sp_code_range;

enum { SP_WORK_OFFSET_RANGES = 2 };

typedef struct sp_writer sp_writer;

typedef struct {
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
    sp_code_range work_offset_ranges[SP_WORK_OFFSET_RANGES]; /* an unused one has no prefix */
    const char *work_offsets;                                /* the same in words, for messages */

    /* Fixed text, in which \n separates lines. NULL writes nothing. */
    const char *program_open; /* precedes the opening comments */
    const char *spindle_off, *pause;
    const char *tool_changes[2]; /* to the saw and to the mill, with their length offsets */
    const char *before_dwell;
    const char *before_end_block, *program_close; /* on either side of the site's end block */

    const char *dwell_prefix; /* the seconds follow it */

    /* Sets units, the work offset and the other modal codes. sp_put_start_block calls it. */
    void (*modes)(sp_writer *writer);
    /* Writes all from the opening comments to the first step, sp_put_start_block included. */
    void (*start)(sp_writer *writer);
    /* A move in Z alone, while the other axes' positions are unknown. */
    void (*rise)(sp_writer *writer, double z);
    /* `feed` is in mm/min, or deg/min for a turn on the spot; 0 asks for a rapid. */
    void (*move)(sp_writer *writer, sp_pose to, double feed);
    void (*spindle_on)(sp_writer *writer, double rpm);
} sp_dialect;

extern const sp_dialect sp_linuxcnc, sp_siemens, sp_fanuc, sp_heidenhain, sp_kuka, sp_apt;

/* NULL for an unknown post. */
const sp_dialect *sp_dialect_of(sp_post post);

/* Fails with the first of one post's settings that sp_post_check would report. */
sp_status sp_require_settings(const sp_machine *machine, sp_post post, sp_error *error);

#endif
