/* The search takes each set's fins to be gone before the next set. But a pause costs time, and sets that are
 * not in each other's way can share one.
 *
 * 1. Go through the sets in order. Saw the first, and each other that does about as well now as the search
 * expected of it, with the fins of this round still standing. A notch goes last, since a pause must follow
 * it.
 * 2. Have the kerfs followed on the stock. If one frees a heavy piece, take the round back, and end it at
 * that kerf.
 * 3. Pause for the fins, and have that followed too.
 * 4. If the stone could tip, or the round does not pay, take the round back and try half as many sets. */
#include "round.h"

#include "cut_planner.h"
#include "fail.h"
#include "kerf_list.h"
#include "loose_piece.h"
#include "measure.h"
#include "notch.h"
#include "runtime.h"
#include "text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A set joins a round if that loses less than this share of a pause, and this share of what it should save.
 */
#define JOINING_PAUSE_SHARE 0.5
#define JOINING_SAVING_SHARE 0.03

/* So many samples are enough to tell whether a set is worth fitting. */
enum { SCREENING_SAMPLES = 25000 };

typedef struct {
    size_t sets, kerfs;
} round_limits;

static sp_status status_of(const sp_round_planner *planner) {
    const sp_operation_context *context = planner->problem->context;
    const sp_status statuses[] = {planner->sawing.status, context->builder->status, context->stock->status};
    for (size_t i = 0; i < SP_COUNT_OF(statuses); i++)
        if (statuses[i] != SP_OK)
            return statuses[i];
    return sp_cancelled(context->runtime)   ? SP_CANCELLED
           : context->stages->out_of_memory ? SP_NO_MEMORY
                                            : SP_OK;
}

/* More stone than was expected is no gain, since it is taken from another set. */
static bool does_as_expected(const sp_comb_problem *problem, const sp_kerf_set *now,
                             const sp_kerf_set *expected) {
    const double price = sp_max(expected->price, problem->mill_price);
    const double hoped = sp_saving_at(expected, price);
    const double lost = hoped - (price * sp_min(now->removed_mm3, expected->removed_mm3) - now->minutes);
    return lost <= JOINING_PAUSE_SHARE * sp_stop_minutes(problem->head) + JOINING_SAVING_SHARE * hoped;
}

static bool may_join(sp_round_planner *planner, const sp_kerf_set *expected) {
    sp_scene scene = *planner->scene;
    scene.waste = sp_first_samples(&planner->waste, SCREENING_SAMPLES);
    scene.kept = sp_first_samples(&scene.kept, SCREENING_SAMPLES);
    scene.standing = sp_first_samples(&planner->scene->waste, SCREENING_SAMPLES);
    sp_kerf_set now = *expected;
    if (now.is_notch)
        sp_estimate_notch(planner->problem, &scene, &planner->screening, &now);
    else
        sp_estimate_set(planner->problem, &scene, &planner->screening, &now);
    return does_as_expected(planner->problem, &now, expected);
}

/* The note is the operator's, and gets its text once the round is known. Kerfs of earlier operations must not
 * make fins with each other at this round's pause, so a pause of their own closes them off. */
static void open_round(sp_round_planner *planner) {
    const sp_comb_problem *problem = planner->problem;
    sp_program_builder *builder = problem->context->builder;
    if (planner->round.set_count > 0)
        return;
    if (sp_earlier_kerfs_would_pair(builder, problem->spacing))
        sp_program_break_fins(builder, 0);
    planner->note_step = builder->program.count;
    sp_program_mark(builder, SP_STEP_NOTE, 0, NULL);
    sp_program_change_tool(builder, SP_TOOL_SAW);
}

/* Returns whether all of it was written. */
static bool write_set(sp_round_planner *planner, sp_kerf_set *set, size_t most_kerfs) {
    sp_round *round = &planner->round;
    open_round(planner);
    const sp_kerf_set_summary summary = sp_write_set(&planner->sawing, set, most_kerfs);
    round->sets[round->set_count++] = summary;
    round->kerfs += summary.kerfs;
    return summary.kerfs == (size_t)set->kerf_count;
}

static sp_set_outcome saw_fins(sp_round_planner *planner, const sp_kerf_set *expected, size_t most_kerfs,
                               bool is_first) {
    const sp_comb_problem *problem = planner->problem;
    sp_kerf_set set = *expected;
    sp_fit_set(&planner->sawing, &planner->waste, &set);
    const double saving = sp_saving_at(&set, sp_max(set.price, problem->mill_price));
    if (set.kerf_count == 0 || saving <= sp_set_overhead_minutes(problem, &set) / 2)
        return is_first ? SP_SET_DOES_NOT_FIT : SP_SET_WAITS;
    if (!is_first && !does_as_expected(problem, &set, expected))
        return SP_SET_WAITS;
    /* The kerfs that reach the goal, if each takes as much as the others. */
    const double kerfs_for_goal = ceil(planner->wanted_mm3 / set.removed_mm3 * set.kerf_count) + 1;
    const bool is_whole =
        write_set(planner, &set, (size_t)sp_min(kerfs_for_goal, sp_min((double)most_kerfs, set.kerf_count)));
    const size_t samples_before = planner->waste.count;
    sp_remove_sawn(problem, &set, &planner->waste);
    planner->wanted_mm3 -= (double)(samples_before - planner->waste.count) * planner->waste.share;
    planner->has_fins = true;
    return is_whole ? SP_SET_IS_SAWN : SP_SET_WAITS;
}

/* The kerf that is more nearly under the wedge is sawn first, so that the wedge drops on stone and not on the
 * blade. */
static sp_set_outcome saw_notch(sp_round_planner *planner, const sp_kerf_set *expected, size_t most_kerfs,
                                bool is_first) {
    sp_kerf_set *notch = &planner->fitted_notch;
    *notch = *expected;
    if (!sp_fit_notch(&planner->sawing, notch))
        return is_first ? SP_SET_DOES_NOT_FIT : SP_SET_WAITS;
    const int lower = notch->faces[1].normal.z > notch->faces[0].normal.z;
    for (size_t turn = 0; turn < 2 && turn < most_kerfs; turn++) {
        sp_kerf_set side;
        if (sp_fit_notch_side(&planner->sawing, notch, turn ? !lower : lower, &side) <= 0)
            write_set(planner, &side, 1);
    }
    planner->notch = most_kerfs >= 2 ? notch : NULL;
    return SP_SET_IS_SAWN;
}

static void offer_set(sp_round_planner *planner, int index, round_limits limits) {
    const sp_round *round = &planner->round;
    const sp_kerf_set *set = &planner->lineup->sets[index].set;
    const bool has_room =
        round->set_count < limits.sets && round->kerfs < limits.kerfs && planner->wanted_mm3 > 0;
    if (!has_room || planner->notch || status_of(planner) != SP_OK || (index > 0 && !may_join(planner, set)))
        return;
    planner->outcomes[index] =
        (set->is_notch ? saw_notch : saw_fins)(planner, set, limits.kerfs - round->kerfs, index == 0);
}

/* Step 1. If the first set does not fit, the others' turn comes after the search has had another look. */
static void saw_sets(sp_round_planner *planner, round_limits limits) {
    const sp_operation_context *context = planner->problem->context;
    const sp_lineup *lineup = planner->lineup;
    planner->round = (sp_round){.sets = planner->sets};
    planner->wanted_mm3 = sp_excess_of(context->stock, context->target) - planner->goal_mm3;
    planner->has_fins = false;
    planner->notch = NULL;
    sp_samples_copy(&planner->waste, &planner->scene->waste);
    for (int i = 0; i < lineup->count; i++)
        planner->outcomes[i] = SP_SET_WAITS;
    offer_set(planner, 0, limits);
    for (int takes_notches = 0; takes_notches < 2 && planner->round.kerfs > 0; takes_notches++)
        for (int i = 1; i < lineup->count; i++)
            if (lineup->sets[i].set.is_notch == takes_notches)
                offer_set(planner, i, limits);
}

/* The round's last kerf has freed a piece. */
static void describe_offcut(sp_round_planner *planner) {
    const sp_operation_context *context = planner->problem->context;
    const sp_program *program = &context->builder->program;
    const sp_step *last_feed = &program->steps[program->count - 1];
    while (last_feed->kind != SP_STEP_FEED)
        last_feed--;
    const sp_vec3 spindle = sp_head_axes_of(last_feed->pose.tilt_deg, last_feed->pose.rotation_deg).spindle;
    sp_plane walls[2] = {0};
    for (int side = 0; side < 2 && planner->notch; side++) {
        const sp_plane middle = planner->notch->faces[side];
        walls[side] = (sp_plane){sp_negate(middle.normal), -middle.offset - planner->problem->kerf / 2};
    }
    planner->sawing.status = sp_describe_loose_piece(
        context, walls, planner->notch ? 2 : 0, (sp_plane){spindle, sp_dot(spindle, last_feed->pose.center)},
        &planner->round.offcut);
}

/* Step 3. The head goes up first, which leaves room for the hammer. */
static sp_hazard close_round(sp_round_planner *planner, size_t number) {
    const sp_operation_context *context = planner->problem->context;
    const sp_offcut *offcut = &planner->round.offcut;
    char note[160];
    if (offcut->volume_mm3 > 0)
        snprintf(note, sizeof note, "round %zu: its offcut of %s kg %s", number,
                 sp_format_decimal(offcut->kg, 1).text, sp_offcut_caution(offcut->fate));
    else
        snprintf(note, sizeof note, "round %zu", number);
    sp_program_set_text(context->builder, planner->note_step, note);
    sp_program_park(context->builder);
    if (planner->has_fins)
        sp_program_break_fins(context->builder, planner->problem->spacing + SP_GAP_SLACK_MM);
    else
        sp_program_pause(context->builder, NULL);
    context->follower->safe_stages = context->stages->count;
    return sp_follow_to_end(context->follower);
}

static void measure_round(sp_round_planner *planner) {
    const sp_operation_context *context = planner->problem->context;
    const sp_checkpoint *before = &planner->checkpoint;
    const sp_replay *replay = &context->follower->replay;
    sp_round *round = &planner->round;
    round->fins = replay->fin_count - before->follower.replay.fin_count;
    round->fins_mm3 = replay->fins_mm3 - before->follower.replay.fins_mm3;
    round->removed_mm3 = sp_stock_volume(&before->stock) - sp_stock_volume(context->stock);
    round->hand_min = round->fins_mm3 * planner->problem->hand_price;
    round->cutting_min = context->builder->cutting_min - before->builder.cutting_min;
    round->cycle_min = context->builder->cycle_min - before->builder.cycle_min;
    round->elapsed_min = context->builder->cycle_min;
}

/* On the real stone, and with its whole pause. A round that reaches the goal is worth any time. */
static bool round_pays(const sp_round_planner *planner) {
    const sp_operation_context *context = planner->problem->context;
    const sp_round *round = &planner->round;
    const double price = sp_max(planner->lineup->sets[0].set.price, planner->problem->mill_price);
    return price * round->removed_mm3 > round->cycle_min + round->hand_min ||
           sp_excess_of(context->stock, context->target) <= planner->goal_mm3;
}

static void take_back(sp_round_planner *planner) {
    sp_checkpoint_restore(&planner->checkpoint, planner->problem->context->follower);
}

/* Takes the round back for good, and blames the first set. */
static void give_up(sp_round_planner *planner, sp_set_outcome outcome) {
    take_back(planner);
    planner->round.kerfs = 0;
    for (int i = 0; i < planner->lineup->count; i++)
        planner->outcomes[i] = i == 0 ? outcome : SP_SET_WAITS;
}

/* Steps 2 to 4. Returns false if the round is to be tried again, with the limits that it has lowered. */
static bool finish_round(sp_round_planner *planner, size_t number, round_limits *limits) {
    const sp_comb_problem *problem = planner->problem;
    sp_follower *follower = problem->context->follower;
    const sp_round *round = &planner->round;
    follower->reports_every_piece = planner->notch;
    sp_hazard found = sp_follow_stages(
        follower, planner->notch && round->kerfs > 1 ? round->kerfs - 1 : round->kerfs, false);
    follower->reports_every_piece = false;
    const size_t safe_kerfs = follower->safe_stages - planner->checkpoint.stage_count;
    /* A shop that asks for hinges wants no piece to come free under the blade. */
    const size_t most_kerfs = safe_kerfs + (problem->head->saw.hinge_mm == 0);
    if (found == SP_PIECE_COMES_FREE && most_kerfs < round->kerfs) {
        limits->kerfs = most_kerfs;
        if (most_kerfs == 0)
            give_up(planner, SP_SET_DOES_NOT_FIT);
        return most_kerfs == 0;
    }
    if (found == SP_PIECE_COMES_FREE && status_of(planner) == SP_OK)
        describe_offcut(planner);
    if (found != SP_COULD_TIP)
        found = close_round(planner, number);
    measure_round(planner);
    if (found == SP_NO_HAZARD && round_pays(planner))
        return true;
    limits->sets = round->set_count / 2;
    const bool has_several_sets = round->set_count > (planner->has_fins ? 1 : 2);
    if (has_several_sets && !(found == SP_COULD_TIP && planner->stops_at_tipping))
        return false;
    give_up(planner, found == SP_NO_HAZARD ? SP_SET_DOES_NOT_FIT : SP_SET_WOULD_TIP);
    return true;
}

sp_status sp_saw_round(sp_round_planner *planner, const sp_scene *scene, const sp_lineup *lineup,
                       double goal_mm3, size_t number) {
    planner->scene = scene;
    planner->lineup = lineup;
    planner->goal_mm3 = goal_mm3;
    planner->sawing.problem = planner->problem;
    sp_samples_free(&planner->waste);
    if (!sp_samples_create(&planner->waste, scene->waste.count))
        return SP_NO_MEMORY;
    sp_checkpoint_save(&planner->checkpoint, planner->problem->context->follower);
    if (sp_follow_on_rays(planner->problem->context->follower) == SP_OK)
        sp_sawing_look(&planner->sawing);
    round_limits limits = {.sets = SIZE_MAX, .kerfs = SIZE_MAX};
    while (status_of(planner) == SP_OK) {
        saw_sets(planner, limits);
        if (planner->round.kerfs == 0 || status_of(planner) != SP_OK ||
            finish_round(planner, number, &limits))
            break;
        take_back(planner);
    }
    return status_of(planner);
}

void sp_round_planner_free(sp_round_planner *planner) {
    sp_sawing_free(&planner->sawing);
    sp_checkpoint_free(&planner->checkpoint);
    sp_samples_free(&planner->waste);
}
