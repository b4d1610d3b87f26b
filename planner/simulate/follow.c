/* Follows a program's actions. Each is checked on the stone as it stands, and then what it cuts is removed.
 */
#include "simulator.h"

/* A thinner blade is taken to have no kerf. */
#define THINNEST_KERF_MM 0.1

/* The log is carved while it still has room for a usual move, so that the progress shows it. */
enum { SPARE_LOG_ROOM = 1000 };

typedef struct {
    sp_simulator *sim;
    const sp_action *last_move;
    const sp_action *first_break; /* the first break-off that waits for a pause */
} follower;

/* Until a program names A, the head is as its tool needs. */
static sp_pose pose_of(const sp_simulator *sim, const sp_action *move) {
    sp_pose pose = move->pose;
    if (!sim->head.is_saw && !(move->named >> SP_AXIS_A & 1))
        pose.tilt_deg = 90;
    return pose;
}

static bool names_z(const sp_action *move) {
    return move && (move->named >> SP_AXIS_Z & 1);
}

/* A move takes as long as its feed, its travel at the rapid rate or its turn needs, whichever is longest. */
static double minutes_for(const sp_machine *machine, const sp_action *from, const sp_action *to) {
    const double travel = sp_distance(from->pose.center, to->pose.center);
    const double turn = sp_max(fabs(to->pose.tilt_deg - from->pose.tilt_deg),
                               fabs(to->pose.rotation_deg - from->pose.rotation_deg));
    return sp_max(to->value, sp_max(travel / sp_or(machine->rapid_mm_min, INFINITY),
                                    turn / sp_or(machine->rotary_deg_min, INFINITY)));
}

static void pass_time(sp_simulator *sim, double minutes) {
    sim->result->cycle_min += minutes;
    sim->spin_up_left_min = sp_max(sim->spin_up_left_min - minutes, 0);
}

static void remove_stone(sp_simulator *sim, sp_motion motion) {
    const double parts = sp_screw_count(motion, sim->stock->tolerance);
    for (int part = 0; part < parts && parts <= SP_MOST_SCREWS_IN_A_MOVE && sp_sim_ok(sim); part++) {
        const sp_swept_volume swept =
            sp_sweep_body(&sp_sim_tool(sim)->shape, sp_motion_part(motion, part / parts, (part + 1) / parts));
        sp_bsp_remove(sim->stock, &swept);
    }
}

static void follow_rapid(sp_simulator *sim, const sp_simulated_move *move, unsigned named_axes) {
    /* What a straight rapid has hit is taken as gone, so that one fault is not found again on the way back.
     */
    if (!sp_sim_check_clearance(sim, move, named_axes) || sp_turn_of(move->motion) > 0)
        return;
    const sp_swept_volume swept = sp_sweep_body(&sp_sim_tool(sim)->shape, move->motion);
    sp_bsp_remove(sim->stock, &swept);
    sp_engagement_grid_cut(&sim->engagement, &swept, NULL, NULL);
}

static void follow_feed(sp_simulator *sim, const sp_simulated_move *move, unsigned named_axes) {
    if (sim->knows_stone && sim->head.is_saw && sim->job->saw.kerf_mm < THINNEST_KERF_MM) {
        const sp_program_fault fault = {
            .kind = SP_FOUND_NO_KERF, .severity = SP_WARNING, .point = move->motion.to.center};
        sp_sim_report(
            sim, fault,
            "a blade with no kerf sweeps nothing, so from here on moves are not checked against the stone");
        sim->knows_stone = false;
    }
    sp_sim_check_clearance(sim, move, named_axes);
    if (!sim->knows_stone)
        return;
    sp_sim_check_speeds(sim, move);
    sp_sim_before_cutting(sim, move);
    /* The engagement grid is made from the stock, so it must see the move first. */
    if (sim->head.is_saw) {
        sp_sim_check_saw_pass(sim, move);
        sp_sim_record_stroke(sim, move->motion);
        remove_stone(sim, move->motion);
    } else {
        const bool has_cut = sp_sim_check_mill_pass(sim, move);
        remove_stone(sim, move->motion);
        if (has_cut)
            sp_sim_after_milling(sim);
    }
}

/* The head comes from above to wherever the program first puts Z. The first move is not timed. */
static void follow_move(follower *state, const sp_action *action) {
    sp_simulator *sim = state->sim;
    const sp_action *before = state->last_move;
    sp_simulated_move move = {
        .motion = {.from = pose_of(sim, names_z(before) ? before : action), .to = pose_of(sim, action)},
        .is_rapid = action->kind == SP_ACT_RAPID,
        .start_min = sim->result->cycle_min,
        .minutes = before ? minutes_for(&sim->job->machine, before, action) : 0};
    if (move.minutes > 0)
        move.feed_mm_min = sp_distance(move.motion.from.center, move.motion.to.center) / move.minutes;
    state->last_move = action;
    sim->has_pose = names_z(action);
    sim->pose = move.motion.to;
    if (sim->has_pose && move.is_rapid)
        follow_rapid(sim, &move, action->named);
    else if (sim->has_pose)
        follow_feed(sim, &move, action->named);
    pass_time(sim, move.minutes);
    if (!move.is_rapid)
        sim->result->cutting_min += move.minutes;
}

/* The operator breaks off what the comments since the last pause ask for, and clears the loose pieces. */
static void do_hand_work(follower *state, const sp_action *now) {
    sp_simulator *sim = state->sim;
    for (const sp_action *action = state->first_break; action && action <= now; action++) {
        sim->line = action->line;
        if (action->kind == SP_ACT_BREAK_PLANE)
            sp_sim_break_off_plane(sim, (sp_plane){action->pose.center, action->value});
        else if (action->kind == SP_ACT_BREAK_FINS)
            sp_sim_break_off_fins(sim, action->value);
    }
    sim->line = now->line;
    state->first_break = NULL;
    sp_sim_clear_pieces(sim);
}

static void follow_pause(follower *state, const sp_action *action) {
    sp_simulator *sim = state->sim;
    const sp_program_fault turning = {
        .kind = SP_FOUND_UNSAFE_PAUSE, .severity = SP_ERROR, .point = action->pose.center};
    if (sim->rpm != 0)
        sp_sim_report(sim, turning, "the spindle still turns at a pause");
    else if (sim->head.is_saw)
        sp_sim_check_tool_is_out(sim, SP_FOUND_UNSAFE_PAUSE, "at a pause");
    pass_time(sim, sp_or(sim->job->machine.pause_min, 0));
    do_hand_work(state, action);
}

static void change_tool(follower *state, bool to_saw) {
    sp_simulator *sim = state->sim;
    sp_sim_check_tool_is_out(sim, SP_FOUND_TOOL_CHANGE, "at a tool change");
    sp_sim_set_spindle(sim, 0);
    if (state->last_move)
        pass_time(sim, sp_or(sim->job->machine.tool_change_min, 0));
    if (to_saw == sim->head.is_saw)
        return;
    /* Each tool needs its own spacing of rays. */
    sp_engagement_grid_free(&sim->engagement);
    sim->head = sp_head_bodies_for(sim->job, to_saw);
    if (state->last_move)
        sim->pose = pose_of(sim, state->last_move);
    if (sim->has_pose)
        sp_sim_forbid_contact(sim, (sp_program_fault){.kind = SP_FOUND_TOOL_CHANGE, .severity = SP_ERROR},
                              sp_sim_tool(sim), (sp_motion){.from = sim->pose, .to = sim->pose},
                              "has no room beside the stone at a tool change");
}

static void follow_action(follower *state, const sp_action *action) {
    sp_simulator *sim = state->sim;
    sim->line = action->line;
    switch (action->kind) {
    case SP_ACT_RAPID:
    case SP_ACT_FEED:
        follow_move(state, action);
        break;
    case SP_ACT_SPINDLE:
        sp_sim_set_spindle(sim, action->value);
        break;
    case SP_ACT_DWELL:
        pass_time(sim, action->value);
        break;
    case SP_ACT_PAUSE:
        follow_pause(state, action);
        break;
    case SP_ACT_TOOL:
        change_tool(state, action->value == SP_TOOL_SAW);
        break;
    case SP_ACT_OPERATION:
    case SP_ACT_CUT:
        break;
    case SP_ACT_BREAK_PLANE:
    case SP_ACT_BREAK_FINS:
        if (!state->first_break)
            state->first_break = action;
        if (!sp_given(sim->job->machine.pause_min))
            do_hand_work(state, action);
        break;
    case SP_ACT_SKIPPED:
        sp_sim_report(sim,
                      (sp_program_fault){.kind = SP_FOUND_NOT_SIMULATED,
                                         .severity = SP_WARNING,
                                         .point = action->pose.center},
                      "this line of the site's own code is not simulated");
        break;
    }
}

/* M2 and M30 stop the spindle themselves. */
static void check_end(follower *state, const sp_actions *actions) {
    sp_simulator *sim = state->sim;
    sim->line = actions->last_line;
    sp_sim_check_tool_is_out(sim, SP_FOUND_UNSAFE_END, "when the program ends");
    if (!state->last_move)
        sp_sim_report(sim, (sp_program_fault){.kind = SP_FOUND_NO_MOVES, .severity = SP_WARNING},
                      "the program has no move");
    const sp_program_fault no_end = {
        .kind = SP_FOUND_NO_END, .severity = SP_ERROR, .point = sim->pose.center};
    if (!actions->has_end)
        sp_sim_report(sim, no_end,
                      "the program has no M2, M30 or closing percent sign, so it may be cut short");
}

void sp_sim_follow(sp_simulator *sim, const sp_actions *actions) {
    follower state = {.sim = sim};
    for (; sim->action_index < sim->action_count && sp_sim_ok(sim); sim->action_index++) {
        if (sim->stock->log.count > SP_LOG_CAPACITY - SPARE_LOG_ROOM)
            sp_sim_settle(sim);
        sp_meter_next_step(&sim->meter, sim->progress_per_action.following);
        follow_action(&state, &actions->items[sim->action_index]);
    }
    if (!sp_sim_ok(sim))
        return;
    /* A simulation that is stopped at a mark does not come to the program's end. */
    if (sim->action_count == actions->count)
        check_end(&state, actions);
    sp_sim_check_last_pieces(sim);
}
