/* The block operation's row in the table: its options, how its problem is made from the stock, and its
 * warnings. */
#include "block.h"
#include "enclose.h"
#include "measure.h"
#include "operation.h"
#include "real_stone.h"

#include <stdio.h>
#include <stdlib.h>

/* The least share of real stone that a search assumes, which keeps its volumes finite. */
#define LEAST_FILL 0.01

/* For a removal goal, the search assumes this much less real stone than is expected. Its planes then go a
 * little past the goal, and those after it are left out. */
#define FILL_CAUTION 0.93

static void set_defaults(sp_operation *operation) {
    operation->block =
        (sp_block_options){.strategy = SP_STRATEGY_OPTIMIZED, .effort = SP_EFFORT_NORMAL, .removal = SP_NONE};
}

static void complete(sp_operation *operation) {
    sp_block_options *block = &operation->block;
    if (block->strategy == SP_STRATEGY_FARTHEST_CORNER && !sp_given(block->removal) && block->max_cuts == 0)
        block->removal = SP_RULE_REMOVAL;
}

static void check_options(sp_checker *check, const sp_job *job, const sp_operation *operation) {
    (void)job;
    const sp_block_options *block = &operation->block;
    sp_require_choice(check, "/strategy", block->strategy, SP_STRATEGY_FARTHEST_CORNER);
    sp_require_choice(check, "/effort", block->effort, SP_EFFORT_THOROUGH);
    if (sp_given(block->removal))
        sp_require_within(check, "/removal", block->removal, 0, 1);
}

/* As it is for a convex stock. */
static sp_block_problem problem_of(const sp_operation_context *context, const sp_convex_stone *stone) {
    const sp_placed_target *target = context->target;
    return (sp_block_problem){.context = context,
                              .head = context->head,
                              .envelope = &target->envelope,
                              .stone = stone,
                              .builder = context->builder,
                              .runtime = context->runtime,
                              .allowance = context->job->target.allowance_mm + target->hull.slack,
                              .density_kg_m3 = context->job->blank.density_kg_m3,
                              .milling_rate = sp_nominal_milling_rate(&context->job->milling),
                              .blank_mm3 = context->plan->blank_mm3,
                              .waste_mm3 = context->envelope_waste_mm3,
                              .bed = context->bed,
                              .least_lean = context->least_lean,
                              .progress_from = context->progress_from,
                              .progress_to = context->progress_to,
                              .foot = target->foot.count > 0 ? &target->foot : NULL,
                              .stock = context->stock,
                              .fill = 1};
}

/* Puts the real volumes in terms of the convex stone. `standing_mm3` is the real stone outside the envelope.
 */
static void set_fill(sp_block_problem *problem, const sp_operation_context *context, double standing_mm3,
                     double fill) {
    const double sawn_mm3 = context->plan->totals.removed_mm3;
    problem->fill = sp_clamp(fill, LEAST_FILL, 1);
    problem->milling_rate = sp_nominal_milling_rate(&context->job->milling) / problem->fill;
    problem->waste_mm3 = context->envelope_waste_mm3 / problem->fill;
    problem->blank_mm3 = problem->stone->solid.volume + sawn_mm3 / problem->fill;
    problem->other_removed_mm3 =
        sp_max(context->envelope_waste_mm3 - sawn_mm3 - standing_mm3, 0) / problem->fill;
}

/* The first guess at the fill is that of all the stone outside the envelope. It is then corrected by what the
 * rule's planes really take, on their way to the goal. */
static sp_status adapt_to_real_stone(sp_block_problem *problem, const sp_operation_context *context,
                                     const sp_block_options *options) {
    double standing_mm3 = 0;
    sp_status status = sp_measure_outside_envelope(context->stock, context->target, &standing_mm3);
    if (status != SP_OK)
        return status;
    const double convex_waste_mm3 = problem->stone->solid.volume - context->plan->envelope.volume_mm3;
    set_fill(problem, context, standing_mm3,
             standing_mm3 / sp_max(convex_waste_mm3, sp_max(standing_mm3, 1)));
    const double reachable = 1 - problem->other_removed_mm3 / problem->waste_mm3;
    const sp_block_problem trial =
        sp_with_goal(*problem, sp_min(sp_or(options->removal, 1), SP_RULE_REMOVAL * reachable), 0);
    double fill = SP_NONE;
    status = sp_estimate_fill(&trial, &fill);
    if (sp_given(fill))
        set_fill(problem, context, standing_mm3, sp_given(options->removal) ? FILL_CAUTION * fill : fill);
    return status;
}

static sp_status plan_cuts(const sp_operation_context *context, const sp_operation *operation,
                           sp_operation_result *result) {
    /* Each cut is checked for balance before it is made, so the driver should never have to take them back.
     */
    if (context->most_stages == 0) {
        result->stopped_because = "tipping";
        return SP_OK;
    }
    sp_convex_stone stone = {0};
    sp_box_tree cover = {0};
    sp_status status = sp_enclose_stock(&stone, context->stock, (int)context->runtime->max_cuts);
    sp_block_problem problem = problem_of(context, &stone);
    if (status == SP_OK && !context->stock->is_convex) {
        problem.cover = &cover;
        status = sp_box_tree_create(&cover, &context->stock->dexels) ? SP_OK : SP_NO_MEMORY;
        if (status == SP_OK)
            status = adapt_to_real_stone(&problem, context, &operation->block);
    }
    if (status == SP_OK)
        status = sp_run_block(&problem, context->job, &operation->block, &stone, context->builder,
                              context->plan->totals.cuts, result);
    sp_convex_stone_free(&stone);
    free(cover.nodes);
    return status;
}

static void warn(sp_warner *warner, const sp_operation_result *result, size_t number) {
    if (!result->goal_met)
        sp_warn(warner, "goal_not_met", "operation %zu is stopped by %s: %s", number, result->stopped_because,
                result->advice);
    else if (result->cut_count == 0)
        sp_warn(warner, "no_cuts",
                "operation %zu makes no cut: its goal is met already, or milling is quicker", number);
    /* Without a table there is no gravity to speak of. */
    if (!sp_given(warner->plan->job.machine.floor_mm))
        return;
    for (size_t i = 0; i < result->cut_count; i++) {
        const sp_cut *cut = &result->cuts[i];
        if (cut->offcut_fate == SP_OFFCUT_SLIDES || cut->offcut_fate == SP_OFFCUT_RESTS_ON_BLADE)
            sp_warn(warner, cut->offcut_fate == SP_OFFCUT_SLIDES ? "offcut_slides" : "offcut_rests_on_blade",
                    "cut %lu: the offcut of %.1f kg %s", (unsigned long)cut->number, cut->offcut_kg,
                    sp_offcut_caution(cut->offcut_fate));
    }
}

const sp_operation_kind sp_block_operation = {.name = "block",
                                              .is_sawing = true,
                                              .set_defaults = set_defaults,
                                              .complete = complete,
                                              .check = check_options,
                                              .plan = plan_cuts,
                                              .warn = warn};
