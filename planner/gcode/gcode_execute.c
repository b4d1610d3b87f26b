/* The order of the words on a line does not matter. RS274 runs them in a fixed order, which is kept here:
 *
 * 1. Refuse a word that no code on the line or in force would use.
 * 2. The comment.
 * 3. The tool change.
 * 4. The modes and the feed.
 * 5. The spindle, and the dwell.
 * 6. The homes, and the move.
 * 7. The pause. */
#include "gcode_execute.h"

#include "gcode_arc.h"
#include "gcode_cycle.h"
#include "gcode_home.h"
#include "gcode_marks.h"
#include "vec.h"

#include <string.h>

/* A slower feed is taken for none, so that the time of a move stays finite. */
#define SLOWEST_FEED 1e-6

static bool has_code(const sp_block *block, sp_code_group group) {
    return block->codes[group] != SP_NO_CODE;
}

static bool goes_home(const sp_block *block) {
    return block->codes[SP_GROUP_NON_MODAL] == SP_G28_HOME ||
           block->codes[SP_GROUP_NON_MODAL] == SP_G30_SECOND_HOME;
}

/* The motion mode after this block. G80 goes back to the last of G0 to G3, as on a Fanuc. */
static int motion_of(const sp_controller *controller, const sp_block *block) {
    if (has_code(block, SP_GROUP_MOTION))
        return block->codes[SP_GROUP_MOTION];
    return has_code(block, SP_GROUP_CANCEL_CYCLE) ? controller->plain_motion
                                                  : controller->modes[SP_GROUP_MOTION];
}

static bool is_word_used(const sp_controller *controller, const sp_block *block, char letter) {
    if (sp_axis_of_letter(controller, letter) != SP_AXIS_COUNT || strchr("FNST", letter))
        return true;
    const int motion = goes_home(block) ? SP_G0_RAPID : motion_of(controller, block);
    if (sp_is_arc_code(motion) && strchr("IJKPR", letter))
        return true;
    if (sp_is_cycle_code(motion) && sp_block_axes(controller, block) &&
        strchr(sp_cycle_letters(motion), letter))
        return true;
    if (block->codes[SP_GROUP_PATH] == SP_G64_BLEND && strchr("PQ", letter))
        return true;
    if (letter == 'P')
        return block->codes[SP_GROUP_NON_MODAL] == SP_G4_DWELL;
    if (letter == 'H')
        return has_code(block, SP_GROUP_LENGTH_OFFSET);
    /* A program's number may share a line with its first modes. */
    return letter == 'O' && controller->move_count == 0;
}

/* Step 1. */
static bool check_block(const sp_controller *controller, const sp_block *block) {
    sp_error *error = controller->error;
    for (int index = 0; index < SP_LETTER_COUNT; index++) {
        const char letter = (char)('A' + index);
        const double value = block->words[index];
        if (sp_given(value) &&
            (!is_word_used(controller, block, letter) || (value < 0 && strchr("FPS", letter))))
            return sp_gcode_refuse(error, "%c%g is not supported here", letter, value);
    }
    /* The job frame is the program's one work offset. Where any other lies is not known. */
    if (has_code(block, SP_GROUP_WORK_OFFSET) && controller->has_used_offset &&
        block->codes[SP_GROUP_WORK_OFFSET] != controller->modes[SP_GROUP_WORK_OFFSET])
        return sp_gcode_refuse(error, "a second work offset is not supported");
    const double tool = sp_or(sp_word(block, 'T'), controller->selected_tool);
    if (has_code(block, SP_GROUP_TOOL_CHANGE) && tool != controller->saw_tool &&
        tool != controller->mill_tool)
        return sp_gcode_refuse(
            error,
            "T%.10g is not known: T%.10g is the saw and T%.10g the mill, unless saw_tool or "
            "mill_tool says otherwise",
            tool, controller->saw_tool, controller->mill_tool);
    if (block->codes[SP_GROUP_NON_MODAL] == SP_G4_DWELL && !sp_has_word(block, 'P'))
        return sp_gcode_refuse(error, "G4 needs P, in seconds");
    const int motion = block->codes[SP_GROUP_MOTION];
    if (goes_home(block) && motion > SP_G0_RAPID)
        return sp_gcode_refuse(error, "G%d and G%d cannot share a line", motion / 10,
                               block->codes[SP_GROUP_NON_MODAL] / 10);
    if (sp_is_cycle_code(motion) && !sp_block_axes(controller, block))
        return sp_gcode_refuse(error, "G%d needs an axis word", motion / 10);
    return true;
}

/* Step 3. A tool change stops the spindle. */
static bool change_tool(sp_controller *controller, const sp_block *block) {
    controller->selected_tool = sp_or(sp_word(block, 'T'), controller->selected_tool);
    if (!has_code(block, SP_GROUP_TOOL_CHANGE))
        return true;
    controller->loaded_tool = controller->selected_tool;
    controller->modes[SP_GROUP_SPINDLE] = SP_M5_STOP;
    return sp_controller_emit(controller, SP_ACT_TOOL,
                              controller->loaded_tool == controller->saw_tool ? SP_TOOL_SAW : SP_TOOL_MILL);
}

/* Step 4. */
static void set_modes(sp_controller *controller, const sp_block *block) {
    int *modes = controller->modes;
    /* F means something else in the other feed mode, so it has to be given again. */
    if (has_code(block, SP_GROUP_FEED_MODE) && block->codes[SP_GROUP_FEED_MODE] != modes[SP_GROUP_FEED_MODE])
        controller->feed = 0;
    modes[SP_GROUP_MOTION] = motion_of(controller, block);
    for (sp_code_group group = 0; group < SP_GROUP_COUNT; group++)
        if (has_code(block, group))
            modes[group] = block->codes[group];
    if (!sp_is_cycle_code(modes[SP_GROUP_MOTION])) {
        controller->plain_motion = modes[SP_GROUP_MOTION];
        controller->cycle.code = SP_NO_CODE;
    }
    if (sp_has_word(block, 'F')) {
        const double unit = modes[SP_GROUP_FEED_MODE] == SP_G93_INVERSE_TIME ? 1 : sp_unit_mm(controller);
        controller->feed = unit * sp_word(block, 'F');
    }
}

/* Step 5. */
static bool run_spindle_and_dwell(sp_controller *controller, const sp_block *block) {
    controller->rpm = sp_or(sp_word(block, 'S'), controller->rpm);
    const bool changes_spindle = has_code(block, SP_GROUP_SPINDLE) || sp_has_word(block, 'S');
    if (changes_spindle && !sp_controller_spindle(controller, controller->modes[SP_GROUP_SPINDLE]))
        return false;
    if (block->codes[SP_GROUP_NON_MODAL] == SP_G4_DWELL)
        return sp_controller_dwell(controller, sp_word(block, 'P'));
    return true;
}

static bool check_move(const sp_controller *controller, const sp_block *block) {
    const int *modes = controller->modes;
    const int motion = modes[SP_GROUP_MOTION];
    if (motion == SP_NO_CODE)
        return sp_gcode_refuse(controller->error, "an axis is named before any of G0 to G3");
    if (block->codes[SP_GROUP_NON_MODAL] == SP_G53_MACHINE_COORDINATES &&
        (motion > SP_G1_LINE || modes[SP_GROUP_DISTANCE] == SP_G91_INCREMENTAL))
        return sp_gcode_refuse(controller->error, "G53 needs G90, and G0 or G1");
    /* In inverse time, every feed move has an F of its own. */
    const bool lacks_feed = controller->feed < SLOWEST_FEED ||
                            (modes[SP_GROUP_FEED_MODE] == SP_G93_INVERSE_TIME && !sp_has_word(block, 'F'));
    if (motion != SP_G0_RAPID && lacks_feed)
        return sp_gcode_refuse(controller->error, "a feed move needs an F above 0");
    return true;
}

static bool run_motion(sp_controller *controller, const sp_block *block) {
    const int motion = controller->modes[SP_GROUP_MOTION];
    const unsigned axes = sp_block_axes(controller, block);
    /* An arc with a centre and no end is a whole circle. */
    const bool has_arc_word = sp_has_word(block, 'I') || sp_has_word(block, 'J') || sp_has_word(block, 'K') ||
                              sp_has_word(block, 'R');
    if (!axes && !has_arc_word)
        return true;
    if (!check_move(controller, block))
        return false;
    const bool is_in_machine_coordinates = block->codes[SP_GROUP_NON_MODAL] == SP_G53_MACHINE_COORDINATES;
    if (!is_in_machine_coordinates)
        controller->has_used_offset = true;
    if (sp_is_cycle_code(motion))
        return sp_run_cycle(controller, block);
    const sp_position to = is_in_machine_coordinates ? sp_machine_target(controller, block)
                                                     : sp_block_target(controller, block, axes);
    controller->named |= axes;
    if (motion == SP_G0_RAPID)
        return sp_controller_rapid(controller, to);
    if (motion == SP_G1_LINE)
        return sp_controller_feed(controller, to, 1);
    return sp_run_arc(controller, block, to);
}

/* Step 6. G28 and G30 take the axis words for themselves. */
static bool run_homes_and_motion(sp_controller *controller, const sp_block *block) {
    const int code = block->codes[SP_GROUP_NON_MODAL];
    if (goes_home(block))
        return sp_go_home(controller, block, code == SP_G28_HOME ? 0 : 1);
    if (code == SP_G28_1_SET_HOME || code == SP_G30_1_SET_SECOND_HOME)
        sp_store_home(controller, code == SP_G28_1_SET_HOME ? 0 : 1);
    return run_motion(controller, block);
}

bool sp_execute_block(sp_controller *controller, const sp_block *block) {
    if (!check_block(controller, block))
        return false;
    if (block->comment.at && !sp_run_mark(controller, block->comment))
        return false;
    if (!change_tool(controller, block))
        return false;
    set_modes(controller, block);
    if (!run_spindle_and_dwell(controller, block) || !run_homes_and_motion(controller, block))
        return false;
    if (block->codes[SP_GROUP_FLOW] == SP_M0_PAUSE)
        return sp_controller_emit(controller, SP_ACT_PAUSE, 0);
    return true;
}

bool sp_crosses_in_machine_coordinates(const sp_controller *controller, const sp_block *block) {
    if (!goes_home(block) && block->codes[SP_GROUP_NON_MODAL] != SP_G53_MACHINE_COORDINATES)
        return false;
    return sp_block_axes(controller, block) != 1U << SP_AXIS_Z;
}
