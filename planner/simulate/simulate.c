#include "simulation.h"

#include "bsp_blank.h"

#include <stdlib.h>

/* Thinner than this, in mm, a blade is taken to have no kerf. */
#define THINNEST_KERF 0.1

/* A move that needs more swept volumes than this turns without sense; it is checked, but removes nothing. */
#define MOST_SWEPT_VOLUMES_IN_A_MOVE 1e5

typedef struct {
    sp_simulation run;
    const sp_action *last_move;
    const sp_action *since,
        *asked; /* the last pause or operation, and the first break-off that waits for a pause */
} follower;

/* Until a program names A, the head is as its tool needs. */
static sp_pose pose_of(const sp_simulation *run, const sp_action *move) {
    sp_pose pose = move->pose;
    pose.tilt_deg = run->head.is_saw || (move->named >> SP_AXIS_A & 1) ? pose.tilt_deg : 90;
    return pose;
}

static double time_move(const sp_simulation *run, const sp_action *from, const sp_action *to) {
    const sp_machine *machine = &run->job->machine;
    const double turn = sp_max(fabs(to->pose.tilt_deg - from->pose.tilt_deg),
                               fabs(to->pose.rotation_deg - from->pose.rotation_deg));
    return sp_max(to->value, sp_max(sp_distance(from->pose.center, to->pose.center) /
                                        sp_or(machine->rapid_mm_min, INFINITY),
                                    turn / sp_or(machine->rotary_deg_min, INFINITY)));
}

static void remove_stone(sp_simulation *run, sp_motion motion) {
    const double count = sp_screw_count(motion, run->stock->tolerance);
    sp_swept_volume swept = {run->head.parts[0].shape, .to = sp_frame_at(motion.from)};
    for (size_t part = 1;
         (double)part <= count && count <= MOST_SWEPT_VOLUMES_IN_A_MOVE && sp_bsp_stock_ok(run->stock);
         part++) {
        swept.from = swept.to;
        swept.to = sp_frame_at(sp_pose_during(motion, (double)part / count));
        sp_bsp_stock_remove(run->stock, &swept);
    }
}

/* The head comes from above to wherever the program first puts Z, and that move is not timed. */
static void follow_move(follower *state) {
    sp_simulation *run = &state->run;
    const sp_action *move = run->action, *before = state->last_move;
    const bool is_rapid = move->kind == SP_ACT_RAPID;
    const double minutes = before ? time_move(run, before, move) : 0;
    state->last_move = move;
    run->result->cycle_min += minutes;
    run->result->cutting_min += is_rapid ? 0 : minutes;
    const sp_motion motion = {pose_of(run, before && (before->named >> SP_AXIS_Z & 1) ? before : move),
                              pose_of(run, move)};
    if (!is_rapid && run->head.is_saw && run->job->saw.kerf_mm < THINNEST_KERF && run->knows_stone) {
        sp_report(
            run, SP_FOUND_NO_KERF, motion.to.center, 0,
            "a blade with no kerf sweeps nothing, so from here on moves are not checked against the stone");
        run->knows_stone = false;
    }
    if (move->named >> SP_AXIS_Z & 1) {
        const double feed = minutes > 0 ? sp_distance(motion.from.center, motion.to.center) / minutes : 0;
        const bool crashes = sp_check_move(run, motion, is_rapid, feed);
        /* What a straight rapid has hit is taken as gone, so that one fault is not found again on the way
         * back. */
        if (run->knows_stone && (!is_rapid || (crashes && sp_turn_of(motion) == 0)))
            remove_stone(run, motion);
    }
    run->spun_min += minutes;
}

static void clear_pieces(follower *state) {
    sp_simulation *run = &state->run;
    const sp_action *now = run->action;
    for (run->action = state->asked; state->asked && run->action <= now; run->action++)
        if (run->action->kind == SP_ACT_BREAK_PLANE)
            sp_break_off_plane(run, (sp_plane){run->action->pose.center, run->action->value});
        else if (run->action->kind == SP_ACT_BREAK_FINS)
            sp_break_off_fins(run, state->since, run->action->value);
    run->action = now;
    state->asked = NULL;
    sp_bsp_stock_drop_loose(run->stock, run->target);
}

static void follow_action(follower *state) {
    sp_simulation *run = &state->run;
    const sp_action *action = run->action;
    const sp_machine *machine = &run->job->machine;
    switch (action->kind) {
    case SP_ACT_RAPID:
    case SP_ACT_FEED:
        follow_move(state);
        break;
    case SP_ACT_SPINDLE:
        run->spun_min = action->value == run->rpm ? run->spun_min : 0;
        run->rpm = action->value;
        break;
    case SP_ACT_DWELL:
        run->result->cycle_min += action->value;
        run->spun_min += action->value;
        break;
    case SP_ACT_PAUSE:
        if (run->rpm != 0)
            sp_report(run, SP_FOUND_UNSAFE_PAUSE, action->pose.center, 0,
                      "the spindle still turns at a pause");
        run->result->cycle_min += sp_or(machine->pause_min, 0);
        clear_pieces(state);
        break;
    case SP_ACT_TOOL:
        run->result->cycle_min += state->last_move ? sp_or(machine->tool_change_min, 0) : 0;
        run->head = sp_head_with(run->job, action->value == 1);
        run->rpm = 0;
        break;
    case SP_ACT_OPERATION:
        state->since = state->asked ? state->since : action;
        break;
    case SP_ACT_CUT:
        break;
    case SP_ACT_BREAK_PLANE:
    case SP_ACT_BREAK_FINS:
        state->asked = state->asked ? state->asked : action;
        if (!sp_given(machine->pause_min))
            clear_pieces(state);
        break;
    case SP_ACT_SKIPPED:
        sp_report(run, SP_FOUND_SKIPPED, action->pose.center, 0,
                  "this line of the site's own code is not simulated");
        break;
    }
}

/* A short program is followed more finely than a long one, whose faces must fit in memory. */
static sp_bsp_stock *make_stock(const sp_scene_setup *setup, size_t actions, double cell_mm) {
    const sp_vec3 size = sp_box_size(setup->blank_bounds);
    const size_t triangles = setup->blank_surface ? setup->blank_surface->mesh.triangle_count : 0;
    const double cells = sp_clamp((double)actions / 4 + (double)triangles / 8, 500, 30000);
    sp_bsp_stock *stock = sp_bsp_stock_create(
        setup->blank_bounds, cell_mm > 0 ? cell_mm : cbrt(size.x * size.y * size.z / cells),
        sp_clamp(round(sqrt((double)actions / 25)) / 2000, 0.0005, 0.02), setup->runtime);
    if (stock && setup->blank_surface)
        sp_bsp_fill_mesh(stock, setup->blank_surface);
    else if (stock)
        sp_bsp_fill_convex(stock, setup->blank_faces, setup->blank_face_count);
    return stock;
}

/* How many actions come before the mark at which the options stop the simulation. */
static size_t actions_to_follow(const sp_actions *actions, const sp_verify_options *options) {
    bool in_last_cut = false;
    for (size_t i = 0; i < actions->count; i++) {
        const sp_action *action = &actions->items[i];
        if (action->kind != SP_ACT_OPERATION && action->kind != SP_ACT_CUT)
            continue;
        if (in_last_cut)
            return i;
        if (action->kind == SP_ACT_OPERATION && options->last_operation &&
            action->value > (double)options->last_operation)
            return i;
        in_last_cut =
            action->kind == SP_ACT_CUT && options->last_cut && action->value == (double)options->last_cut;
    }
    return actions->count;
}

static void sum_up(sp_simulation *run, double blank_mm3, const sp_verify_options *options) {
    sp_verification *result = run->result;
    result->removed_mm3 = sp_max(blank_mm3 - sp_bsp_stock_volume(run->stock), 0);
    result->tolerance_mm = run->stock->tolerance;
    result->leftover_mm = calloc(run->target->mesh.vertex_count, sizeof *result->leftover_mm);
    if (run->stock->status == SP_OK &&
        (!result->leftover_mm || !sp_measure_leftover(run->stock, run->target, result->leftover_mm,
                                                      &result->leftover_max_mm, &result->leftover_mean_mm)))
        run->stock->status = SP_NO_MEMORY;
    if (options->wants_stock)
        sp_bsp_stock_mesh(run->stock, &result->stock);
}

sp_status sp_simulate(const sp_scene_setup *setup, const sp_actions *actions,
                      const sp_verify_options *options, sp_verification *result) {
    follower state = {{setup->job, setup->target, make_stock(setup, actions->count, options->cell_mm), result,
                       .head = sp_head_with(setup->job, true), .knows_stone = true},
                      .since = actions->items};
    sp_simulation *run = &state.run;
    if (!run->stock)
        return SP_NO_MEMORY;
    result->is_sound = true;
    const double blank_mm3 = sp_bsp_stock_volume(run->stock);
    const size_t count = actions_to_follow(actions, options);
    for (size_t i = 0; i < count && sp_bsp_stock_ok(run->stock); i++) {
        run->action = &actions->items[i];
        follow_action(&state);
        if (i % 256 == 0)
            sp_report_share(setup->runtime, 0, 1, (double)i / (double)actions->count);
    }
    if (!sp_given(setup->job->machine.pause_min))
        sp_bsp_stock_drop_loose(run->stock, run->target);
    sum_up(run, blank_mm3, options);
    const sp_status status = run->stock->status;
    sp_bsp_stock_free(run->stock);
    return status;
}
