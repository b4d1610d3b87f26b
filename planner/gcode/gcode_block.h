/* One line of RS274, taken apart. */
#ifndef SP_GCODE_BLOCK_H
#define SP_GCODE_BLOCK_H

#include "sawplan/base.h"

/* A line holds at most one code of each. */
typedef enum {
    SP_GROUP_MOTION,
    SP_GROUP_DWELL,
    SP_GROUP_PLANE,
    SP_GROUP_UNITS,
    SP_GROUP_DISTANCE,
    SP_GROUP_ARC_DISTANCE,
    SP_GROUP_FEED_MODE,
    SP_GROUP_WORK_OFFSET,
    SP_GROUP_PATH,
    SP_GROUP_LENGTH_OFFSET,
    SP_GROUP_TOOL_CHANGE,
    SP_GROUP_SPINDLE,
    SP_GROUP_STOP,
    SP_GROUP_COUNT
} sp_code_group;

enum { SP_NO_CODE = -1 };

typedef struct {
    int codes[SP_GROUP_COUNT]; /* ten times the number, so G59.1 is 591 */
    double words[26];          /* by letter; SP_NONE where there is none */
    const char *comment;       /* the last one in brackets, or NULL */
    size_t comment_size;
    char fault[160];
} sp_block;

static inline double sp_word(const sp_block *block, char letter) {
    return block->words[letter - 'A'];
}

/* False with `fault` filled in. */
bool sp_read_block(const char *at, const char *end, sp_block *block);

/* Fills in the fault, and returns false. */
__attribute__((format(printf, 2, 3))) bool sp_block_refuse(sp_block *block, const char *format, ...);

/* An arc in a plane's own two axes, about `center`. */
typedef struct {
    double center[2], radii[2]; /* at its start and at its end */
    double start, sweep;        /* in radians, counter-clockwise */
} sp_arc;

/* `center` is NULL for an arc by R. `unit` is the program's, in mm. */
bool sp_find_arc(sp_block *block, const double from[2], const double to[2], const double *center,
                 bool is_clockwise, double unit, sp_arc *arc);

#endif
