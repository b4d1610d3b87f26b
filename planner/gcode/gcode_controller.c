#include "gcode_controller.h"

#include "runtime.h"
#include "vec.h"

#include <assert.h>

enum {
    /* Actions that are no moves take memory too. A program may have this many actions for each move that the
     * limit allows, and a few more so that a tiny limit still leaves room to start up. */
    ACTIONS_PER_MOVE = 4,
    SPARE_ACTIONS = 400,
    /* One arc or drilling cycle can make millions of moves. This many take well under a millisecond. */
    ACTIONS_BETWEEN_POLLS = 4096
};

sp_controller sp_controller_start(const sp_job *job, const sp_verify_options *options,
                                  const sp_runtime *runtime, sp_actions *actions, sp_error *error) {
    sp_controller controller = {.job = job,
                                .runtime = runtime,
                                .actions = actions,
                                .error = error,
                                .modes = {[SP_GROUP_MOTION] = SP_NO_CODE,
                                          [SP_GROUP_PLANE] = SP_G17_XY,
                                          [SP_GROUP_UNITS] = SP_G21_MM,
                                          [SP_GROUP_DISTANCE] = SP_G90_ABSOLUTE,
                                          [SP_GROUP_ARC_DISTANCE] = SP_G91_1_INCREMENTAL_CENTER,
                                          [SP_GROUP_FEED_MODE] = SP_G94_PER_MINUTE,
                                          [SP_GROUP_RETRACT] = SP_G99_TO_R_LEVEL,
                                          [SP_GROUP_WORK_OFFSET] = SP_G54_FIRST_OFFSET,
                                          [SP_GROUP_SPINDLE] = SP_M5_STOP},
                                .plain_motion = SP_NO_CODE,
                                .saw_tool = options && options->saw_tool ? options->saw_tool : SP_TOOL_SAW,
                                .mill_tool =
                                    options && options->mill_tool ? options->mill_tool : SP_TOOL_MILL,
                                .cycle = {.code = SP_NO_CODE}};
    controller.selected_tool = controller.saw_tool;
    controller.loaded_tool = controller.saw_tool;
    for (int axis = 0; axis < SP_AXIS_COUNT; axis++) {
        const sp_axis_map *map = sp_axis_map_of(&controller, axis);
        const int letter = map->letter[0] ? map->letter[0] : "XYZAC"[axis];
        controller.letters[axis] = (char)(letter >= 'a' ? letter - 'a' + 'A' : letter);
        /* An axis that the program has not named is at 0 in the job frame. */
        controller.position.axes[axis] = map->offset;
    }
    return controller;
}

int sp_axis_of_letter(const sp_controller *controller, char letter) {
    int axis = 0;
    while (axis < SP_AXIS_COUNT && controller->letters[axis] != letter)
        axis++;
    return axis;
}

bool sp_controller_plane(const sp_controller *controller, int axes[3]) {
    const int plane = controller->modes[SP_GROUP_PLANE];
    const char *letters = plane == SP_G17_XY ? "XYZ" : plane == SP_G18_ZX ? "ZXY" : "YZX";
    for (int i = 0; i < 3; i++)
        axes[i] = sp_axis_of_letter(controller, letters[i]);
    for (int i = 0; i < 2; i++)
        if (axes[i] > SP_AXIS_Z)
            return sp_gcode_refuse(controller->error, "G%d needs a linear axis %c, which the machine lacks",
                                   plane / 10, letters[i]);
    /* The third is the linear axis that is left, whatever the site calls it. */
    axes[2] = SP_AXIS_X + SP_AXIS_Y + SP_AXIS_Z - axes[0] - axes[1];
    assert(axes[2] >= SP_AXIS_X && axes[2] <= SP_AXIS_Z);
    return true;
}

/* Undoes the site's signs and offsets. */
static sp_pose pose_in_job_frame(const sp_controller *controller) {
    double at[SP_AXIS_COUNT];
    for (int axis = 0; axis < SP_AXIS_COUNT; axis++) {
        const sp_axis_map *map = sp_axis_map_of(controller, axis);
        /* Adding 0 turns -0 into 0, which a report would otherwise show. */
        at[axis] = (controller->position.axes[axis] - map->offset) * map->sign + 0.0;
    }
    return (sp_pose){.center = {at[SP_AXIS_X], at[SP_AXIS_Y], at[SP_AXIS_Z]},
                     .tilt_deg = at[SP_AXIS_A],
                     .rotation_deg = at[SP_AXIS_C]};
}

bool sp_controller_emit(sp_controller *controller, sp_action_kind kind, double value) {
    sp_actions *actions = controller->actions;
    const size_t max_moves = controller->runtime->max_moves;
    if (kind == SP_ACT_RAPID || kind == SP_ACT_FEED)
        controller->move_count++;
    const bool has_too_many_actions =
        actions->count > SPARE_ACTIONS && (actions->count - SPARE_ACTIONS) / ACTIONS_PER_MOVE > max_moves;
    if (controller->move_count > max_moves || has_too_many_actions)
        return sp_gcode_refuse_size(controller->error, "the program has more than the limit of %zu moves",
                                    max_moves);
    if ((actions->count + 1) % ACTIONS_BETWEEN_POLLS == 0 && sp_cancelled(controller->runtime)) {
        controller->error->status = SP_CANCELLED;
        return false;
    }
    sp_action *items = sp_grow(actions->items, &actions->capacity, actions->count + 1, sizeof *items);
    if (!items) {
        controller->error->status = SP_NO_MEMORY;
        return false;
    }
    actions->items = items;
    items[actions->count++] = (sp_action){.kind = kind,
                                          .named = controller->named,
                                          .line = controller->line,
                                          .pose = pose_in_job_frame(controller),
                                          .value = value};
    return true;
}

bool sp_controller_rapid(sp_controller *controller, sp_position to) {
    controller->position = to;
    return sp_controller_emit(controller, SP_ACT_RAPID, 0);
}

static double feed_minutes(const sp_controller *controller, sp_position to, double share) {
    assert(controller->feed > 0);
    if (controller->modes[SP_GROUP_FEED_MODE] == SP_G93_INVERSE_TIME)
        return share / controller->feed;
    double step[SP_AXIS_COUNT];
    for (int axis = 0; axis < SP_AXIS_COUNT; axis++)
        step[axis] = to.axes[axis] - controller->position.axes[axis];
    const double length = sp_length((sp_vec3){step[SP_AXIS_X], step[SP_AXIS_Y], step[SP_AXIS_Z]});
    if (length > 0)
        return length / controller->feed;
    /* When only rotary axes move, F is in degrees a minute whatever the unit of length. */
    return hypot(step[SP_AXIS_A], step[SP_AXIS_C]) * sp_unit_mm(controller) / controller->feed;
}

bool sp_controller_feed(sp_controller *controller, sp_position to, double share) {
    const double minutes = feed_minutes(controller, to, share);
    controller->position = to;
    return sp_controller_emit(controller, SP_ACT_FEED, minutes);
}

bool sp_controller_dwell(sp_controller *controller, double seconds) {
    return sp_controller_emit(controller, SP_ACT_DWELL, seconds / 60);
}

bool sp_controller_spindle(sp_controller *controller, int code) {
    controller->modes[SP_GROUP_SPINDLE] = code;
    if (code == SP_M5_STOP)
        return sp_controller_emit(controller, SP_ACT_SPINDLE, 0);
    return sp_controller_emit(controller, SP_ACT_SPINDLE,
                              code == SP_M3_FORWARD ? controller->rpm : -controller->rpm);
}
