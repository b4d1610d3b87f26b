/* The state of the controller that runs a program, and the actions that it hands to the machine. */
#ifndef SP_GCODE_CONTROLLER_H
#define SP_GCODE_CONTROLLER_H

#include "gcode.h"
#include "gcode_codes.h"
#include "gcode_scan.h"

#define SP_MM_PER_INCH 25.4

/* Work coordinates as the controller has them: in mm and degrees, with the site's signs and offsets. */
typedef struct {
    double axes[SP_AXIS_COUNT];
} sp_position;

/* What a run of drilling cycles keeps from one line to the next. Lengths are in mm. */
typedef struct {
    int code;             /* of the last cycle, or SP_NO_CODE once a plain move or G80 has ended the run */
    int plane, units;     /* the modes in which the run began */
    double initial_level; /* where the drilling axis stood then */
    double r_word, bottom_word, peck_mm, dwell_seconds;
} sp_cycle_memory;

enum { SP_HOME_COUNT = 2 };

typedef struct {
    const sp_job *job;
    const sp_runtime *runtime;
    sp_actions *actions;
    sp_error *error;
    size_t line, move_count;
    bool is_tape_open; /* a percent sign has been read */

    char letters[SP_AXIS_COUNT]; /* the site's letter for each axis, in upper case */
    int modes[SP_GROUP_COUNT];
    int plain_motion; /* the last of G0 to G3, which G80 returns to */
    sp_position position;
    unsigned named;       /* bit N for each sp_axis whose position the program has set */
    bool has_used_offset; /* a move was made in work coordinates */
    double feed;          /* in mm/min, or in 1/min under G93 */
    double rpm;
    double saw_tool, mill_tool, selected_tool, loaded_tool; /* T numbers */
    sp_position homes[SP_HOME_COUNT];                       /* of G28 and G30 */
    sp_cycle_memory cycle;
} sp_controller;

/* A controller in its start-up modes. The caller sets the homes. `options` may be NULL. */
sp_controller sp_controller_start(const sp_job *job, const sp_verify_options *options,
                                  const sp_runtime *runtime, sp_actions *actions, sp_error *error);

static inline const sp_axis_map *sp_axis_map_of(const sp_controller *controller, int axis) {
    return &controller->job->machine.posts[SP_POST_LINUXCNC].axes[axis];
}

/* The program's unit of length. */
static inline double sp_unit_mm(const sp_controller *controller) {
    return controller->modes[SP_GROUP_UNITS] == SP_G20_INCHES ? SP_MM_PER_INCH : 1;
}

/* What one unit of an axis word is in mm, or in degrees. */
static inline double sp_axis_unit(const sp_controller *controller, int axis) {
    return axis <= SP_AXIS_Z ? sp_unit_mm(controller) : 1;
}

/* The sp_axis that has this letter, or SP_AXIS_COUNT. */
int sp_axis_of_letter(const sp_controller *controller, char letter);

/* The two axes of the plane in force, in counter-clockwise order, and then the axis square to it. */
bool sp_controller_plane(const sp_controller *controller, int axes[3]);

/* Each of these appends an action at the current line. They return false, with the error filled in, without
 * memory, at the limit on moves and after a cancel. */
bool sp_controller_emit(sp_controller *controller, sp_action_kind kind, double value);
bool sp_controller_rapid(sp_controller *controller, sp_position to);
bool sp_controller_dwell(sp_controller *controller, double seconds);

/* `share` is the part of its line that this move is, which sets its time under G93. */
bool sp_controller_feed(sp_controller *controller, sp_position to, double share);

/* `code` is that of M3, M4 or M5. */
bool sp_controller_spindle(sp_controller *controller, int code);

#endif
