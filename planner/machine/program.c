/* Every step of every operation is added here. Poses are rounded to the digits that a post writes before they
 * are timed, so the plan's times are those of the program that the machine runs. */
#include "program.h"

#include "fail.h"
#include "text.h"

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A program gives lengths to three decimals and angles to four. */
#define STEPS_PER_MM 1e3
#define STEPS_PER_DEG 1e4

/* Stop, note, pause, start and dwell. */
enum { MOST_PAUSE_STEPS = 5 };

sp_program_builder sp_program_builder_start(const sp_head_model *head, size_t max_moves) {
    return (sp_program_builder){.head = head, .max_moves = max_moves};
}

sp_program_builder sp_program_builder_fork(const sp_program_builder *from) {
    sp_program_builder fork = *from;
    fork.program = (sp_program){0};
    fork.cutting_min = 0;
    fork.cycle_min = 0;
    return fork;
}

void sp_program_builder_rewind(sp_program_builder *builder, sp_program_builder earlier) {
    assert(earlier.program.count <= builder->program.count);
    for (size_t i = earlier.program.count; i < builder->program.count; i++)
        free(builder->program.steps[i].text);
    builder->program.count = earlier.program.count;
    /* The array of steps may have moved since the copy was made, so the present one is kept. */
    earlier.program = builder->program;
    *builder = earlier;
}

void sp_program_free(sp_program *program) {
    for (size_t i = 0; i < program->count; i++)
        free(program->steps[i].text);
    free(program->steps);
    *program = (sp_program){0};
}

/* Appends a step at the present pose. NULL once the builder has failed. */
static sp_step *add_step(sp_program_builder *builder, sp_step_kind kind, double value) {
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
    sp_step *step = add_step(builder, kind, 0);
    if (!step)
        return;
    step->number = number;
    if (text)
        sp_program_set_text(builder, builder->program.count - 1, text);
}

void sp_program_set_text(sp_program_builder *builder, size_t index, const char *text) {
    if (builder->status != SP_OK)
        return;
    sp_step *step = &builder->program.steps[index];
    assert(!step->text);
    step->text = strdup(text);
    if (!step->text)
        builder->status = SP_NO_MEMORY;
}

/* Adding 0 turns -0 into 0. */
static double rounded(double value, double per_unit) {
    return round(value * per_unit) / per_unit + 0.0;
}

static sp_pose rounded_pose(sp_pose pose) {
    return (sp_pose){.center = {rounded(pose.center.x, STEPS_PER_MM), rounded(pose.center.y, STEPS_PER_MM),
                                rounded(pose.center.z, STEPS_PER_MM)},
                     .tilt_deg = rounded(pose.tilt_deg, STEPS_PER_DEG),
                     .rotation_deg = rounded(pose.rotation_deg, STEPS_PER_DEG)};
}

void sp_program_move(sp_program_builder *builder, sp_step_kind kind, sp_pose to, double feed) {
    const sp_head_model *head = builder->head;
    to = rounded_pose(to);
    /* The first rapid is written even if it goes nowhere, since the head may not be where it is assumed. */
    bool goes_nowhere = sp_move_minutes(builder->pose, to, 1, 1) == 0;
    if (builder->moves > 1 && goes_nowhere)
        return;

    /* The opening rise starts from an unknown place, so it cannot be timed. */
    if (kind != SP_STEP_RISE) {
        double speed = feed == SP_RAPID ? head->rapid : sp_min(feed, head->rapid);
        double minutes = sp_move_minutes(builder->pose, to, speed, head->rotary);
        builder->cycle_min += minutes;
        if (feed != SP_RAPID)
            builder->cutting_min += minutes;
    }
    builder->pose = to;
    builder->moves++;
    if (builder->moves > builder->max_moves && builder->status == SP_OK)
        builder->status = SP_LIMIT_EXCEEDED;
    add_step(builder, kind, feed);
}

static void add_route(sp_program_builder *builder, sp_route route) {
    for (int i = 0; i < route.count; i++)
        sp_program_move(builder, SP_STEP_RAPID, route.poses[i], SP_RAPID);
}

void sp_program_start_spindle(sp_program_builder *builder, double rpm) {
    const sp_head_model *head = builder->head;
    if (builder->spinning)
        return;
    builder->spinning = true;
    add_step(builder, SP_STEP_SPINDLE_ON, rpm);
    if (head->spin_up_min > 0)
        add_step(builder, SP_STEP_DWELL, head->spin_up_min);
    builder->cycle_min += head->spin_up_min;
}

static void stop_spindle(sp_program_builder *builder) {
    if (builder->spinning)
        add_step(builder, SP_STEP_SPINDLE_OFF, 0);
    builder->spinning = false;
}

void sp_program_enter(sp_program_builder *builder, sp_stone_bounds stone, sp_retract entry) {
    const sp_head_model *head = builder->head;
    /* Take the rotation that is nearest to the present one. With low headroom, only the turn from home to the
     * approach's own angle is known to be clear. */
    if (!head->low_headroom)
        sp_wrap_angle_into(head->rotation, builder->pose.rotation_deg, &entry.start.rotation_deg);

    /* Link to the entry point, and start the blade there. */
    if (builder->moves == 0)
        sp_program_move(builder, SP_STEP_RISE, sp_home(head), SP_RAPID);
    if (builder->at_exit)
        add_route(builder, sp_link(head, stone, &builder->retract, &entry));
    else
        add_route(builder, sp_route_in(head, &entry));
    sp_program_start_spindle(builder, head->saw.rpm);
    builder->retract = entry;
}

void sp_program_exit(sp_program_builder *builder, sp_retract exit) {
    exit.start.rotation_deg = builder->retract.start.rotation_deg;
    builder->at_exit = true;
    builder->retract = exit;
}

static void add_approach(sp_program_builder *builder, sp_stone_bounds stone, const sp_plane_frame *frame,
                         const sp_approach *approach) {
    assert(approach->move_count >= 2);
    sp_program_enter(builder, stone, approach->entry);
    /* Move 0 only names the entry point. */
    sp_pose pose = builder->retract.start;
    for (int i = 1; i < approach->move_count; i++) {
        const sp_kerf_move *move = &approach->moves[i];
        pose.center = sp_from_plane(frame, move->to);
        sp_program_move(builder, move->feed == SP_RAPID ? SP_STEP_KERF_RAPID : SP_STEP_FEED, pose,
                        move->feed);
    }
    sp_program_exit(builder, (sp_retract){.start = pose, .point = approach->exit.point});
}

void sp_program_cut(sp_program_builder *builder, sp_stone_bounds stone, const sp_cut_path *path) {
    for (int i = 0; i < path->approach_count; i++)
        add_approach(builder, stone, &path->frame, &path->approaches[i]);
}

void sp_program_pause(sp_program_builder *builder, const char *note) {
    if (!builder->head->pauses && !note)
        return;
    stop_spindle(builder);
    if (note)
        sp_program_mark(builder, SP_STEP_NOTE, 0, note);
    add_step(builder, SP_STEP_PAUSE, 0);
    builder->cycle_min += builder->head->pause_min;
}

void sp_program_break_fins(sp_program_builder *builder, double gap) {
    char note[64];
    snprintf(note, sizeof note, "break off fins %s", sp_format_decimal(gap, 3).text);
    sp_program_pause(builder, note);
    if (builder->status != SP_OK)
        return;
    sp_step *step = &builder->program.steps[builder->program.count - 2];
    assert(step->kind == SP_STEP_NOTE);
    step->number = SP_NOTE_BREAK_FINS;
    step->value = rounded(gap, STEPS_PER_MM);
}

bool sp_program_has_parallel_kerf(const sp_program_builder *builder, double tilt_deg, double rotation_deg) {
    const sp_vec3 spindle = sp_head_axes_of(tilt_deg, rotation_deg).spindle;
    bool holds_mill = false;
    bool has_kerf = false;
    for (size_t i = 0; i < builder->program.count; i++) {
        const sp_step *step = &builder->program.steps[i];
        if (step->kind == SP_STEP_TOOL)
            holds_mill = step->number == SP_TOOL_MILL;
        else if (step->kind == SP_STEP_NOTE && step->number == SP_NOTE_BREAK_FINS)
            has_kerf = false;
        else if (step->kind == SP_STEP_FEED && !holds_mill && !has_kerf)
            has_kerf = sp_spindles_are_parallel(
                spindle, sp_head_axes_of(step->pose.tilt_deg, step->pose.rotation_deg).spindle);
    }
    return has_kerf;
}

/* Whether the spindle that turns at this step cuts again before it is stopped. */
static bool cuts_on_from(const sp_program *program, size_t index) {
    for (size_t i = index; i < program->count; i++) {
        const sp_step_kind kind = program->steps[i].kind;
        if (kind == SP_STEP_FEED || kind == SP_STEP_SPINDLE_OFF || kind == SP_STEP_SPINDLE_ON)
            return kind == SP_STEP_FEED;
    }
    return false;
}

void sp_program_insert_pause(sp_program_builder *builder, size_t index, double rpm) {
    sp_program *program = &builder->program;
    assert(index > 0 && index <= program->count && !builder->spinning);
    const size_t old_count = program->count;
    const bool restarts = cuts_on_from(program, index);
    /* The steps are written at the end, and then moved to their place. */
    builder->spinning = index < old_count;
    sp_program_pause(builder, "take away the piece that has come free");
    if (restarts)
        sp_program_start_spindle(builder, rpm);
    builder->spinning = false;
    sp_step added[MOST_PAUSE_STEPS];
    const size_t count = program->count - old_count;
    assert(count <= MOST_PAUSE_STEPS);
    memcpy(added, &program->steps[old_count], count * sizeof *added);
    memmove(&program->steps[index + count], &program->steps[index], (old_count - index) * sizeof *added);
    for (size_t i = 0; i < count; i++) {
        added[i].pose = program->steps[index - 1].pose;
        program->steps[index + i] = added[i];
    }
}

void sp_program_park(sp_program_builder *builder) {
    stop_spindle(builder);
    if (builder->at_exit)
        add_route(builder, sp_route_out(builder->head, &builder->retract));
    builder->at_exit = false;
}

void sp_program_cross(sp_program_builder *builder, sp_pose to) {
    if (builder->moves == 0)
        sp_program_move(builder, SP_STEP_RISE, sp_home(builder->head), SP_RAPID);
    sp_pose above = to;
    above.center.z = sp_max(to.center.z, builder->pose.center.z);
    sp_program_move(builder, SP_STEP_RAPID, above, SP_RAPID);
    sp_program_move(builder, SP_STEP_RAPID, to, SP_RAPID);
}

void sp_program_leave(sp_program_builder *builder) {
    sp_pose above = builder->pose;
    above.center.z = builder->head->safe_z;
    stop_spindle(builder);
    sp_program_move(builder, SP_STEP_RAPID, above, SP_RAPID);
}

void sp_program_change_tool(sp_program_builder *builder, sp_tool tool) {
    if (builder->holds_mill == (tool == SP_TOOL_MILL))
        return;
    builder->holds_mill = tool == SP_TOOL_MILL;
    /* The first tool is fitted before the cycle starts. */
    if (builder->moves > 0)
        builder->cycle_min += builder->head->tool_change_min;
    sp_program_mark(builder, SP_STEP_TOOL, tool, NULL);
}
