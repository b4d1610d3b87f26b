#include "program.h"

#include "fail.h"

#include <stdlib.h>
#include <string.h>

sp_programmer sp_programmer_start(const sp_rig *rig, size_t max_moves) {
    return (sp_programmer){.rig = rig, .max_moves = max_moves};
}

sp_programmer sp_programmer_fork(const sp_programmer *from) {
    sp_programmer fork = *from;
    fork.program = (sp_program){0};
    fork.cutting_min = fork.cycle_min = 0;
    return fork;
}

void sp_programmer_rewind(sp_programmer *programmer, sp_programmer earlier) {
    while (programmer->program.count > earlier.program.count)
        free(programmer->program.steps[--programmer->program.count].text);
    earlier.program = programmer->program;
    *programmer = earlier;
}

void sp_program_free(sp_program *program) {
    for (size_t i = 0; i < program->count; i++)
        free(program->steps[i].text);
    free(program->steps);
    *program = (sp_program){0};
}

static sp_step *add(sp_programmer *programmer, sp_step_kind kind, double value) {
    sp_program *program = &programmer->program;
    if (programmer->status != SP_OK)
        return NULL;
    sp_step *steps = sp_grow(program->steps, &program->capacity, program->count + 1, sizeof *steps);
    if (!steps) {
        programmer->status = SP_NO_MEMORY;
        return NULL;
    }
    program->steps = steps;
    steps[program->count] = (sp_step){.kind = kind, .pose = programmer->pose, .value = value};
    return &steps[program->count++];
}

void sp_program_mark(sp_programmer *programmer, sp_step_kind kind, uint32_t number, const char *text) {
    sp_step *step = add(programmer, kind, 0);
    if (!step)
        return;
    step->number = number;
    step->text = text ? strdup(text) : NULL;
    if (text && !step->text)
        programmer->status = SP_NO_MEMORY;
}

/* Adding 0 turns -0 into 0. */
static double rounded(double value, double per_unit) {
    return round(value * per_unit) / per_unit + 0.0;
}

void sp_program_move(sp_programmer *programmer, sp_step_kind kind, sp_pose to, double feed) {
    const sp_rig *rig = programmer->rig;
    to = (sp_pose){{rounded(to.center.x, 1e3), rounded(to.center.y, 1e3), rounded(to.center.z, 1e3)},
                   rounded(to.tilt_deg, 1e4),
                   rounded(to.rotation_deg, 1e4)};
    /* The first rapid is written even if it goes nowhere, since the head may not be where it is assumed. */
    if (programmer->moves > 1 && sp_move_minutes(programmer->pose, to, 1, 1) == 0)
        return;
    if (kind != SP_STEP_RISE) {
        double minutes =
            sp_move_minutes(programmer->pose, to, feed ? sp_min(feed, rig->rapid) : rig->rapid, rig->rotary);
        programmer->cycle_min += minutes;
        programmer->cutting_min += feed ? minutes : 0;
    }
    programmer->pose = to;
    if (++programmer->moves > programmer->max_moves && programmer->status == SP_OK)
        programmer->status = SP_LIMIT_EXCEEDED;
    add(programmer, kind, feed);
}

static void follow(sp_programmer *programmer, sp_route route) {
    for (int i = 0; i < route.count; i++)
        sp_program_move(programmer, SP_STEP_RAPID, route.poses[i], 0);
}

void sp_program_start_spindle(sp_programmer *programmer, double rpm) {
    const sp_rig *rig = programmer->rig;
    if (programmer->spinning)
        return;
    programmer->spinning = true;
    add(programmer, SP_STEP_SPINDLE_ON, rpm);
    if (rig->spin_up_min > 0)
        add(programmer, SP_STEP_DWELL, rig->spin_up_min);
    programmer->cycle_min += rig->spin_up_min;
}

static void stop_spindle(sp_programmer *programmer) {
    if (programmer->spinning)
        add(programmer, SP_STEP_SPINDLE_OFF, 0);
    programmer->spinning = false;
}

static void add_trip(sp_programmer *programmer, const sp_polytope *stone, const sp_view *view,
                     const sp_trip *trip) {
    const sp_rig *rig = programmer->rig;
    sp_escape entry = trip->entry;
    /* In a cramped machine only the turn from home to the trip's own angle is known to be clear. */
    if (!rig->cramped)
        sp_wind_into(rig->rotation, programmer->pose.rotation_deg, &entry.door.rotation_deg);
    if (programmer->moves == 0)
        sp_program_move(programmer, SP_STEP_RISE, sp_home(rig), 0);
    follow(programmer, programmer->at_door ? sp_link(rig, &stone->vertices, &programmer->escape, &entry)
                                           : sp_route_in(rig, &entry));
    sp_program_start_spindle(programmer, rig->saw.rpm);
    sp_pose pose = entry.door;
    for (int i = 1; i < trip->leg_count; i++) {
        pose.center = sp_raise(view, trip->legs[i].to);
        sp_program_move(programmer, trip->legs[i].feed ? SP_STEP_FEED : SP_STEP_KERF_RAPID, pose,
                        trip->legs[i].feed);
    }
    programmer->at_door = true;
    programmer->escape = (sp_escape){pose, trip->exit.knee};
}

void sp_program_way(sp_programmer *programmer, const sp_polytope *stone, const sp_way *way) {
    for (int i = 0; i < way->trip_count; i++)
        add_trip(programmer, stone, &way->view, &way->trips[i]);
}

void sp_program_pause(sp_programmer *programmer, const char *note) {
    if (!programmer->rig->pauses && !note)
        return;
    stop_spindle(programmer);
    if (note)
        sp_program_mark(programmer, SP_STEP_NOTE, 0, note);
    add(programmer, SP_STEP_PAUSE, 0);
    programmer->cycle_min += programmer->rig->pause_min;
}

void sp_program_park(sp_programmer *programmer) {
    stop_spindle(programmer);
    if (programmer->at_door)
        follow(programmer, sp_route_out(programmer->rig, &programmer->escape));
    programmer->at_door = false;
}

void sp_program_cross(sp_programmer *programmer, sp_pose to) {
    if (programmer->moves == 0)
        sp_program_move(programmer, SP_STEP_RISE, sp_home(programmer->rig), 0);
    sp_pose above = to;
    above.center.z = sp_max(to.center.z, programmer->pose.center.z);
    sp_program_move(programmer, SP_STEP_RAPID, above, 0);
    sp_program_move(programmer, SP_STEP_RAPID, to, 0);
}

void sp_program_leave(sp_programmer *programmer) {
    sp_pose above = programmer->pose;
    above.center.z = programmer->rig->safe_z;
    stop_spindle(programmer);
    sp_program_move(programmer, SP_STEP_RAPID, above, 0);
}

void sp_program_change_tool(sp_programmer *programmer, sp_tool tool) {
    if (programmer->holds_mill == (tool == SP_TOOL_MILL))
        return;
    programmer->holds_mill = tool == SP_TOOL_MILL;
    programmer->cycle_min += programmer->moves ? programmer->rig->tool_change_min : 0;
    sp_program_mark(programmer, SP_STEP_TOOL, tool, NULL);
}
