#include "program.h"

#include "fail.h"

#include <stdlib.h>
#include <string.h>

sp_program_builder sp_program_builder_start(const sp_head_model *head, size_t max_moves) {
    return (sp_program_builder){.head = head, .max_moves = max_moves};
}

sp_program_builder sp_program_builder_fork(const sp_program_builder *from) {
    sp_program_builder fork = *from;
    fork.program = (sp_program){0};
    fork.cutting_min = fork.cycle_min = 0;
    return fork;
}

void sp_program_builder_rewind(sp_program_builder *builder, sp_program_builder earlier) {
    while (builder->program.count > earlier.program.count)
        free(builder->program.steps[--builder->program.count].text);
    earlier.program = builder->program;
    *builder = earlier;
}

void sp_program_free(sp_program *program) {
    for (size_t i = 0; i < program->count; i++)
        free(program->steps[i].text);
    free(program->steps);
    *program = (sp_program){0};
}

static sp_step *add(sp_program_builder *builder, sp_step_kind kind, double value) {
    sp_program *program = &builder->program;
    if (builder->status != SP_OK)
        return NULL;
    sp_step *steps = sp_grow(program->steps, &program->capacity, program->count + 1, sizeof *steps);
    if (!steps) {
        builder->status = SP_NO_MEMORY;
        return NULL;
    }
    program->steps = steps;
    steps[program->count] = (sp_step){.kind = kind, .pose = builder->pose, .value = value};
    return &steps[program->count++];
}

void sp_program_mark(sp_program_builder *builder, sp_step_kind kind, uint32_t number, const char *text) {
    sp_step *step = add(builder, kind, 0);
    if (!step)
        return;
    step->number = number;
    step->text = text ? strdup(text) : NULL;
    if (text && !step->text)
        builder->status = SP_NO_MEMORY;
}

/* Adding 0 turns -0 into 0. */
static double rounded(double value, double per_unit) {
    return round(value * per_unit) / per_unit + 0.0;
}

void sp_program_move(sp_program_builder *builder, sp_step_kind kind, sp_pose to, double feed) {
    const sp_head_model *head = builder->head;
    to = (sp_pose){{rounded(to.center.x, 1e3), rounded(to.center.y, 1e3), rounded(to.center.z, 1e3)},
                   rounded(to.tilt_deg, 1e4),
                   rounded(to.rotation_deg, 1e4)};
    /* The first rapid is written even if it goes nowhere, since the head may not be where it is assumed. */
    if (builder->moves > 1 && sp_move_minutes(builder->pose, to, 1, 1) == 0)
        return;
    if (kind != SP_STEP_RISE) {
        double minutes =
            sp_move_minutes(builder->pose, to, feed ? sp_min(feed, head->rapid) : head->rapid, head->rotary);
        builder->cycle_min += minutes;
        builder->cutting_min += feed ? minutes : 0;
    }
    builder->pose = to;
    if (++builder->moves > builder->max_moves && builder->status == SP_OK)
        builder->status = SP_LIMIT_EXCEEDED;
    add(builder, kind, feed);
}

static void follow(sp_program_builder *builder, sp_route route) {
    for (int i = 0; i < route.count; i++)
        sp_program_move(builder, SP_STEP_RAPID, route.poses[i], 0);
}

void sp_program_start_spindle(sp_program_builder *builder, double rpm) {
    const sp_head_model *head = builder->head;
    if (builder->spinning)
        return;
    builder->spinning = true;
    add(builder, SP_STEP_SPINDLE_ON, rpm);
    if (head->spin_up_min > 0)
        add(builder, SP_STEP_DWELL, head->spin_up_min);
    builder->cycle_min += head->spin_up_min;
}

static void stop_spindle(sp_program_builder *builder) {
    if (builder->spinning)
        add(builder, SP_STEP_SPINDLE_OFF, 0);
    builder->spinning = false;
}

static void add_trip(sp_program_builder *builder, const sp_polytope *stone, const sp_plane_frame *view,
                     const sp_trip *trip) {
    const sp_head_model *head = builder->head;
    sp_escape entry = trip->entry;
    /* In a cramped machine only the turn from home to the trip's own angle is known to be clear. */
    if (!head->low_headroom)
        sp_wrap_angle_into(head->rotation, builder->pose.rotation_deg, &entry.door.rotation_deg);
    if (builder->moves == 0)
        sp_program_move(builder, SP_STEP_RISE, sp_home(head), 0);
    follow(builder, builder->at_door ? sp_link(head, &stone->vertices, &builder->escape, &entry)
                                     : sp_route_in(head, &entry));
    sp_program_start_spindle(builder, head->saw.rpm);
    sp_pose pose = entry.door;
    for (int i = 1; i < trip->leg_count; i++) {
        pose.center = sp_from_plane(view, trip->legs[i].to);
        sp_program_move(builder, trip->legs[i].feed ? SP_STEP_FEED : SP_STEP_KERF_RAPID, pose,
                        trip->legs[i].feed);
    }
    builder->at_door = true;
    builder->escape = (sp_escape){pose, trip->exit.knee};
}

void sp_program_way(sp_program_builder *builder, const sp_polytope *stone, const sp_way *way) {
    for (int i = 0; i < way->trip_count; i++)
        add_trip(builder, stone, &way->view, &way->trips[i]);
}

void sp_program_pause(sp_program_builder *builder, const char *note) {
    if (!builder->head->pauses && !note)
        return;
    stop_spindle(builder);
    if (note)
        sp_program_mark(builder, SP_STEP_NOTE, 0, note);
    add(builder, SP_STEP_PAUSE, 0);
    builder->cycle_min += builder->head->pause_min;
}

void sp_program_park(sp_program_builder *builder) {
    stop_spindle(builder);
    if (builder->at_door)
        follow(builder, sp_route_out(builder->head, &builder->escape));
    builder->at_door = false;
}

void sp_program_cross(sp_program_builder *builder, sp_pose to) {
    if (builder->moves == 0)
        sp_program_move(builder, SP_STEP_RISE, sp_home(builder->head), 0);
    sp_pose above = to;
    above.center.z = sp_max(to.center.z, builder->pose.center.z);
    sp_program_move(builder, SP_STEP_RAPID, above, 0);
    sp_program_move(builder, SP_STEP_RAPID, to, 0);
}

void sp_program_leave(sp_program_builder *builder) {
    sp_pose above = builder->pose;
    above.center.z = builder->head->safe_z;
    stop_spindle(builder);
    sp_program_move(builder, SP_STEP_RAPID, above, 0);
}

void sp_program_change_tool(sp_program_builder *builder, sp_tool tool) {
    if (builder->holds_mill == (tool == SP_TOOL_MILL))
        return;
    builder->holds_mill = tool == SP_TOOL_MILL;
    builder->cycle_min += builder->moves ? builder->head->tool_change_min : 0;
    sp_program_mark(builder, SP_STEP_TOOL, tool, NULL);
}
