/* The G and M codes that are read, and their modal groups. A line holds at most one code of each group, and
 * the code of a modal group stays in force until another of that group replaces it. */
#ifndef SP_GCODE_CODES_H
#define SP_GCODE_CODES_H

#include <stdbool.h>

typedef enum {
    SP_GROUP_NON_MODAL, /* these act on their own line only */
    SP_GROUP_MOTION,
    SP_GROUP_CANCEL_CYCLE, /* apart from motion, since "G80 G0" is a common way to open a program */
    SP_GROUP_PLANE,
    SP_GROUP_UNITS,
    SP_GROUP_DISTANCE,
    SP_GROUP_ARC_DISTANCE,
    SP_GROUP_FEED_MODE,
    SP_GROUP_RETRACT,
    SP_GROUP_WORK_OFFSET,
    SP_GROUP_PATH,
    SP_GROUP_LENGTH_OFFSET,
    SP_GROUP_TOOL_CHANGE,
    SP_GROUP_SPINDLE,
    SP_GROUP_FLOW, /* stops, ends and subprograms */
    SP_GROUP_COUNT
} sp_code_group;

/* A code is ten times its number, so that G28.1 is whole. Only those that the reader tests for have names. */
enum {
    SP_NO_CODE = -1,

    SP_G0_RAPID = 0,
    SP_G1_LINE = 10,
    SP_G2_CLOCKWISE = 20,
    SP_G3_COUNTERCLOCKWISE = 30,
    SP_G4_DWELL = 40,
    SP_G17_XY = 170,
    SP_G18_ZX = 180,
    SP_G19_YZ = 190,
    SP_G20_INCHES = 200,
    SP_G21_MM = 210,
    SP_G28_HOME = 280,
    SP_G28_1_SET_HOME = 281,
    SP_G30_SECOND_HOME = 300,
    SP_G30_1_SET_SECOND_HOME = 301,
    SP_G53_MACHINE_COORDINATES = 530,
    SP_G54_FIRST_OFFSET = 540,
    SP_G64_BLEND = 640,
    SP_G73_CHIP_BREAK = 730,
    SP_G74_LEFT_TAP = 740,
    SP_G81_DRILL = 810,
    SP_G82_DRILL_DWELL = 820,
    SP_G83_PECK = 830,
    SP_G84_RIGHT_TAP = 840,
    SP_G85_BORE = 850,
    SP_G86_BORE_STOP = 860,
    SP_G89_BORE_DWELL = 890,
    SP_G90_ABSOLUTE = 900,
    SP_G90_1_ABSOLUTE_CENTER = 901,
    SP_G91_INCREMENTAL = 910,
    SP_G91_1_INCREMENTAL_CENTER = 911,
    SP_G93_INVERSE_TIME = 930,
    SP_G94_PER_MINUTE = 940,
    SP_G98_TO_INITIAL_LEVEL = 980,
    SP_G99_TO_R_LEVEL = 990,

    SP_M0_PAUSE = 0,
    SP_M2_END = 20,
    SP_M3_FORWARD = 30,
    SP_M4_REVERSE = 40,
    SP_M5_STOP = 50,
    SP_M30_END = 300,
    SP_M98_CALL = 980,
    SP_M99_RETURN = 990
};

static inline bool sp_is_arc_code(int motion) {
    return motion == SP_G2_CLOCKWISE || motion == SP_G3_COUNTERCLOCKWISE;
}

static inline bool sp_is_cycle_code(int motion) {
    return motion >= SP_G73_CHIP_BREAK;
}

#endif
