/* The built-in machines. */
#include "sawplan/machine.h"

#include <stdio.h>

/* How fast fins are knocked off and cleared by hand: three litres a minute. It is an estimate, for a site to
 * set. */
#define USUAL_BREAK_OFF_MM3_MIN 3e6

/* The assumptions of Shao, Liu and Gao: the block floats, only the blade and its flange exist, and only
 * feeding takes time. */
static sp_machine ideal(void) {
    const sp_range any = {SP_NONE, SP_NONE};
    sp_machine machine = {
        .name = "ideal",
        .tilt_deg = {-90, 90},
        .rotation_deg = {-360, 360},
        .travel_mm = {any, any, any},
        .floor_mm = SP_NONE,
        .head_floor_mm = SP_NONE,
        .motor = {SP_NONE, SP_NONE},
        .guard = {SP_NONE, SP_NONE},
        .rapid_mm_min = SP_NONE,
        .rotary_deg_min = SP_NONE,
        .pause_min = SP_NONE,
        .spin_up_min = SP_NONE,
        .tool_change_min = SP_NONE,
        .break_off_mm3_min = USUAL_BREAK_OFF_MM3_MIN,
    };
    for (int post = 0; post < SP_POST_COUNT; post++)
        for (int axis = 0; axis < SP_AXIS_COUNT; axis++)
            machine.posts[post].axes[axis] = (sp_axis_map){.letter = {"XYZAC"[axis]}, .sign = 1};
    return machine;
}

/* A typical five-axis bridge saw. */
sp_machine sp_machine_default(void) {
    sp_machine machine = ideal();
    snprintf(machine.name, sizeof machine.name, "bridge-5x");
    machine.tilt_deg = (sp_range){0, 90};
    machine.rotation_deg = (sp_range){-185, 185};
    machine.travel_mm.x = (sp_range){-1800, 1800};
    machine.travel_mm.y = (sp_range){-1500, 1500};
    machine.travel_mm.z = (sp_range){-20, 2000};
    machine.floor_mm = -20;
    machine.head_floor_mm = 0;
    machine.motor.diameter_mm = 240;
    machine.motor.length_mm = 500;
    machine.guard.thickness_mm = 120;
    machine.guard.margin_mm = 30;
    machine.rapid_mm_min = 15000;
    machine.rotary_deg_min = 1800;
    machine.pause_min = 0.5;
    machine.spin_up_min = 0.1;
    machine.tool_change_min = 1;
    return machine;
}

bool sp_machine_builtin(size_t index, sp_machine *machine) {
    if (index > 1)
        return false;
    *machine = index == 0 ? sp_machine_default() : ideal();
    return true;
}
