/* Expands a drilling cycle into the moves that LinuxCNC makes of it. A level is a position along the drilling
 * axis, which is square to the plane in force.
 *
 * 1. Take R, the bottom, Q and P from the block, or from the last block of the same cycle.
 * 2. If the run of cycles began below R, go straight to R.
 * 3. For each of the L holes, go over it and down to R at rapid speed,
 * 4. feed to the bottom in the cycle's own way,
 * 5. and leave to R under G99, or under G98 to the level at which the run began. */
#include "gcode_cycle.h"

#include "vec.h"

#include <assert.h>

/* After a peck the tool comes back to this far above the depth that it has reached: LinuxCNC's 0.01 inch. */
#define PECK_CLEARANCE_MM 0.254

/* A peck that would end this near to the bottom is the last feed itself, and not rounding's extra peck. */
#define LAST_PECK_TOLERANCE_MM 1e-9

typedef struct {
    sp_controller *controller;
    int code, axis;
    double r_level, bottom, clear_level;
} hole;

static bool pecks(int code) {
    return code == SP_G73_CHIP_BREAK || code == SP_G83_PECK;
}

static bool taps(int code) {
    return code == SP_G74_LEFT_TAP || code == SP_G84_RIGHT_TAP;
}

static bool needs_dwell(int code) {
    return code == SP_G82_DRILL_DWELL || code == SP_G86_BORE_STOP || code == SP_G89_BORE_DWELL;
}

const char *sp_cycle_letters(int code) {
    if (pecks(code))
        return "LRQ";
    return needs_dwell(code) || taps(code) ? "LRP" : "LR";
}

static sp_position at_level(const hole *drill, double level) {
    sp_position position = drill->controller->position;
    position.axes[drill->axis] = level;
    return position;
}

static bool rapid_to(const hole *drill, double level) {
    return sp_controller_rapid(drill->controller, at_level(drill, level));
}

static bool feed_to(const hole *drill, double level) {
    return sp_controller_feed(drill->controller, at_level(drill, level), 1);
}

/* All pecks but the last. G83 clears the hole after each, and G73 only backs off to break the chip. */
static bool peck(const hole *drill) {
    const double step = drill->controller->cycle.peck_mm;
    assert(step > 0);
    /* However small the step, the limit on moves ends this loop. */
    for (size_t count = 1;; count++) {
        const double level = drill->r_level - (double)count * step;
        if (level <= drill->bottom + LAST_PECK_TOLERANCE_MM)
            return true;
        if (!feed_to(drill, level))
            return false;
        if (drill->code == SP_G83_PECK && !rapid_to(drill, drill->r_level))
            return false;
        if (!rapid_to(drill, level + PECK_CLEARANCE_MM))
            return false;
    }
}

/* Step 5, from the bottom of the hole. */
static bool leave_hole(const hole *drill) {
    sp_controller *controller = drill->controller;
    const double dwell = controller->cycle.dwell_seconds;
    const int turning = controller->modes[SP_GROUP_SPINDLE];
    const int reversed = turning == SP_M3_FORWARD ? SP_M4_REVERSE : SP_M3_FORWARD;
    switch (drill->code) {
    case SP_G82_DRILL_DWELL:
        return sp_controller_dwell(controller, dwell) && rapid_to(drill, drill->clear_level);
    case SP_G74_LEFT_TAP:
    case SP_G84_RIGHT_TAP:
        return sp_controller_spindle(controller, reversed) && sp_controller_dwell(controller, dwell) &&
               feed_to(drill, drill->clear_level) && sp_controller_spindle(controller, turning);
    case SP_G85_BORE:
        return feed_to(drill, drill->r_level) && rapid_to(drill, drill->clear_level);
    case SP_G86_BORE_STOP:
        return sp_controller_dwell(controller, dwell) && sp_controller_spindle(controller, SP_M5_STOP) &&
               rapid_to(drill, drill->clear_level) && sp_controller_spindle(controller, turning);
    case SP_G89_BORE_DWELL:
        return sp_controller_dwell(controller, dwell) && feed_to(drill, drill->clear_level);
    default:
        return rapid_to(drill, drill->clear_level);
    }
}

/* Steps 3 to 5. `over` gives the hole's place in the plane. */
static bool make_hole(const hole *drill, sp_position over) {
    /* A tool that is above R crosses at its own level. Any other crosses to the clear level, and so may rise
     * on the way. */
    const double level = drill->controller->position.axes[drill->axis];
    over.axes[drill->axis] = level > drill->r_level ? level : drill->clear_level;
    if (!sp_controller_rapid(drill->controller, over))
        return false;
    if (over.axes[drill->axis] > drill->r_level && !rapid_to(drill, drill->r_level))
        return false;
    if (pecks(drill->code) && !peck(drill))
        return false;
    return feed_to(drill, drill->bottom) && leave_hole(drill);
}

/* A word is sticky: it holds until the cycle changes, and the first block of a cycle has to give it. */
static bool take_sticky_word(const hole *drill, const sp_block *block, char letter, double unit,
                             double *kept) {
    if (sp_has_word(block, letter))
        *kept = unit * sp_word(block, letter);
    else if (drill->controller->cycle.code != drill->code)
        return sp_gcode_refuse(drill->controller->error, "G%d needs %c", drill->code / 10, letter);
    return true;
}

/* Step 1. */
static bool take_words(const hole *drill, const sp_block *block) {
    sp_controller *controller = drill->controller;
    sp_cycle_memory *memory = &controller->cycle;
    const double unit = sp_unit_mm(controller);
    if (!take_sticky_word(drill, block, 'R', unit, &memory->r_word) ||
        !take_sticky_word(drill, block, controller->letters[drill->axis], unit, &memory->bottom_word))
        return false;
    if (needs_dwell(drill->code))
        return take_sticky_word(drill, block, 'P', 1, &memory->dwell_seconds);
    if (taps(drill->code))
        memory->dwell_seconds = sp_or(sp_word(block, 'P'), memory->dwell_seconds);
    if (!pecks(drill->code))
        return true;
    if (sp_word(block, 'Q') <= 0)
        return sp_gcode_refuse(controller->error, "G%d needs a Q above 0", drill->code / 10);
    return take_sticky_word(drill, block, 'Q', unit, &memory->peck_mm);
}

static bool check_modes(const hole *drill, const sp_block *block) {
    const sp_controller *controller = drill->controller;
    const int *modes = controller->modes;
    const int number = drill->code / 10;
    sp_error *error = controller->error;
    if (modes[SP_GROUP_FEED_MODE] == SP_G93_INVERSE_TIME)
        return sp_gcode_refuse(error, "G%d cannot run in inverse time (G93)", number);
    if (sp_block_axes(controller, block) & (1U << SP_AXIS_A | 1U << SP_AXIS_C))
        return sp_gcode_refuse(error, "G%d cannot turn a rotary axis", number);
    if (!(controller->named & 1U << drill->axis))
        return sp_gcode_refuse(error, "G%d starts from where %c is, so move %c first", number,
                               controller->letters[drill->axis], controller->letters[drill->axis]);
    /* LinuxCNC would go on with levels of the other axis, or with lengths in the other unit. */
    if (controller->cycle.code != SP_NO_CODE && (controller->cycle.plane != modes[SP_GROUP_PLANE] ||
                                                 controller->cycle.units != modes[SP_GROUP_UNITS]))
        return sp_gcode_refuse(error, "the plane or the units changed between cycles; put a G80 before that");
    if (drill->code == SP_G84_RIGHT_TAP && modes[SP_GROUP_SPINDLE] != SP_M3_FORWARD)
        return sp_gcode_refuse(error, "G84 needs the spindle turning by M3");
    if (drill->code == SP_G74_LEFT_TAP && modes[SP_GROUP_SPINDLE] != SP_M4_REVERSE)
        return sp_gcode_refuse(error, "G74 needs the spindle turning by M4");
    if (drill->code == SP_G86_BORE_STOP && modes[SP_GROUP_SPINDLE] == SP_M5_STOP)
        return sp_gcode_refuse(error, "G86 needs the spindle turning");
    return true;
}

static bool find_levels(hole *drill) {
    sp_controller *controller = drill->controller;
    sp_cycle_memory *memory = &controller->cycle;
    if (memory->code == SP_NO_CODE) {
        memory->plane = controller->modes[SP_GROUP_PLANE];
        memory->units = controller->modes[SP_GROUP_UNITS];
        memory->initial_level = controller->position.axes[drill->axis];
    }
    memory->code = drill->code;
    drill->r_level = memory->r_word;
    drill->bottom = memory->bottom_word;
    /* Under G91, R counts from the initial level, and the bottom from R. */
    if (controller->modes[SP_GROUP_DISTANCE] == SP_G91_INCREMENTAL) {
        drill->r_level += memory->initial_level;
        drill->bottom += drill->r_level;
    }
    drill->clear_level = drill->r_level;
    if (controller->modes[SP_GROUP_RETRACT] == SP_G98_TO_INITIAL_LEVEL)
        drill->clear_level = sp_max(memory->initial_level, drill->r_level);
    if (drill->r_level < drill->bottom)
        return sp_gcode_refuse(controller->error, "R is below the bottom of the hole");
    return true;
}

bool sp_run_cycle(sp_controller *controller, const sp_block *block) {
    int axes[3];
    if (!sp_controller_plane(controller, axes))
        return false;
    hole drill = {.controller = controller, .code = controller->modes[SP_GROUP_MOTION], .axis = axes[2]};
    double holes = 0;
    if (!sp_round_whole(sp_or(sp_word(block, 'L'), 1), &holes) || holes < 1)
        return sp_gcode_refuse(controller->error, "a cycle's L must be a whole number of holes, from 1");
    if (!check_modes(&drill, block) || !take_words(&drill, block) || !find_levels(&drill))
        return false;

    /* Step 2. */
    if (controller->cycle.initial_level < drill.r_level && !rapid_to(&drill, drill.r_level))
        return false;

    /* Under G91 each hole is one step on from the last. Under G90 they are all in one place. */
    const unsigned in_plane = sp_block_axes(controller, block) & ~(1U << drill.axis);
    controller->named |= in_plane;
    for (size_t made = 0; made < (size_t)holes; made++)
        if (!make_hole(&drill, sp_block_target(controller, block, in_plane)))
            return false;
    return true;
}
