/* Reading RS274 back into what a machine would do. */
#ifndef SP_GCODE_H
#define SP_GCODE_H

#include "sawplan/verify.h"

typedef enum {
    SP_ACT_RAPID,
    SP_ACT_FEED,    /* `value` is its minutes at the programmed feed */
    SP_ACT_SPINDLE, /* `value` is the rpm: 0 when it stops, and negative for M4 */
    SP_ACT_DWELL,   /* for `value` minutes */
    SP_ACT_PAUSE,
    SP_ACT_TOOL,        /* `value` is 1 for the saw and 2 for the mill */
    SP_ACT_OPERATION,   /* `value` is its number */
    SP_ACT_CUT,         /* opens block cut number `value` */
    SP_ACT_BREAK_PLANE, /* the normal is pose.center, and `value` the offset */
    SP_ACT_BREAK_FINS,  /* between kerfs that are up to `value` apart */
    SP_ACT_SKIPPED      /* a line of the site's own code that is not understood */
} sp_action_kind;

/* Moves are straight: an arc becomes chords. An axis that the program has not yet named is at 0. */
typedef struct {
    sp_action_kind kind;
    unsigned named; /* bit N for each sp_axis named so far */
    size_t line;
    sp_pose pose; /* in mm, with the site's axis settings undone */
    double value;
} sp_action;

typedef struct {
    sp_action *items;
    size_t count, capacity;
    bool has_end;     /* the program ends with M2, M30 or a closing percent sign */
    size_t last_line; /* the line of that end, or else the last line; at least 1 */
} sp_actions;

/* Reads in the linuxcnc settings of the job's machine. `options` may be NULL; `runtime` has its limits filled
 * in. The caller frees actions->items, also after a failure. */
sp_status sp_gcode_read(const char *text, size_t size, const sp_job *job, const sp_verify_options *options,
                        const sp_runtime *runtime, sp_actions *actions, sp_error *error);

#endif
