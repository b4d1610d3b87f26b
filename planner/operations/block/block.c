/* Runs a block operation.
 *
 * 1. Turn the options into a goal: a removal, a number of cuts, or breaking even with milling.
 * 2. Choose planes by the rule (farthest_corner.c), and improve on them if asked to (optimize.c).
 * 3. Say why the plan stops where it does, with advice if it falls short (advice.c).
 * 4. Program the cuts (cuts.c). */
#include "block.h"

#include "advice.h"
#include "cuts.h"
#include "farthest_corner.h"
#include "look_ahead.h"
#include "optimize.h"

#include <stdio.h>
#include <stdlib.h>

/* A plan aims beyond its removal by this factor, so that rounding never reports less than was asked for. */
#define REMOVAL_MARGIN_FACTOR (1 + 1e-12)

/* The same where the cuts' volumes are sampled, and the driver will correct them. */
#define SAMPLED_MARGIN_FACTOR 1.01

/* Step 1. */
sp_block_problem sp_with_goal(sp_block_problem problem, double removal, uint32_t max_cuts) {
    size_t limit = problem.runtime->max_cuts < SP_MAX_CUTS ? problem.runtime->max_cuts : SP_MAX_CUTS;
    if (max_cuts > 0 && max_cuts < limit)
        limit = max_cuts;
    problem.max_cuts = (int)limit;
    if (sp_given(removal)) {
        problem.goal = SP_GOAL_REMOVAL;
        const double margin = problem.stock->is_convex ? REMOVAL_MARGIN_FACTOR : SAMPLED_MARGIN_FACTOR;
        problem.goal_mm3 = problem.blank_mm3 - removal * margin * problem.waste_mm3;
    } else {
        problem.goal = max_cuts > 0 ? SP_GOAL_MAX_CUTS : SP_GOAL_BREAK_EVEN;
        problem.goal_mm3 = 0;
    }
    return problem;
}

/* Whether the sequence misses its goal for some other reason than the number of cuts. */
static bool falls_short_with_cuts_to_spare(const sp_block_problem *problem, const sp_sequence *sequence) {
    return !sp_meets_goal(problem, sequence) && sequence->count < problem->max_cuts;
}

/* For a removal that the rule did not reach, and that may be out of reach. It tries for the removal first. If
 * that fails too, the useful plan is the one that breaks even. */
static sp_status optimize_with_fallback(const sp_block_problem *problem, const sp_block_options *options,
                                        sp_sequence *best) {
    double halfway = (problem->progress_from + problem->progress_to) / 2;
    sp_block_problem for_removal = *problem;
    for_removal.progress_to = halfway;
    sp_block_problem for_break_even = sp_with_goal(*problem, SP_NONE, 0);
    for_break_even.progress_from = halfway;
    for_break_even.max_cuts = problem->max_cuts;

    sp_sequence *attempt = malloc(sizeof *attempt);
    if (!attempt)
        return SP_NO_MEMORY;
    *attempt = *best;
    sp_status status = sp_optimize(&for_removal, options, attempt);

    /* A plan that only the user's own limit on cuts holds back is what was asked for, so it stays. */
    bool at_users_limit = options->max_cuts > 0 && attempt->count >= problem->max_cuts;
    if (status == SP_OK && !sp_meets_goal(problem, attempt) && !at_users_limit) {
        *attempt = *best;
        status = sp_optimize(&for_break_even, options, attempt);
    }

    /* Where no cut beats milling, the rule's cuts still serve someone who asked for removal. */
    if (status == SP_OK && attempt->count > 0)
        *best = *attempt;
    free(attempt);
    return status;
}

static sp_rule_comparison figures_of(const sp_block_problem *problem, const sp_sequence *sequence) {
    return (sp_rule_comparison){.cuts = (size_t)sequence->count,
                                .removal = sp_removal_at(problem, sequence->stone_mm3),
                                .cutting_min = sequence->cutting_min,
                                .cycle_min = sequence->cycle_min,
                                .total_min = sp_total_minutes(problem, sequence)};
}

/* Step 2. */
static sp_status choose_planes(const sp_block_problem *problem, const sp_block_options *options,
                               sp_sequence *sequence, sp_operation_result *result) {
    sp_block_problem for_rule =
        problem->goal == SP_GOAL_BREAK_EVEN ? sp_with_goal(*problem, SP_RULE_REMOVAL, 0) : *problem;
    sp_status status = sp_follow_rule(&for_rule, sequence);
    if (status == SP_OK)
        status = sp_dry_run(&for_rule, sequence);
    if (status != SP_OK || options->strategy == SP_STRATEGY_FARTHEST_CORNER)
        return status;
    result->compared = true;
    result->farthest_corner = figures_of(problem, sequence);

    /* There is nothing to optimise if the stone already meets the goal, or the head cannot start. */
    const sp_polytope *solid = &problem->stone->solid;
    if (solid->volume <= problem->goal_mm3 || !sp_home_is_clear(problem->head, &solid->vertices))
        return SP_OK;
    const sp_operation_kind *next = problem->context->next_kind;
    if (problem->goal == SP_GOAL_BREAK_EVEN && next && next->forecast)
        return sp_optimize_looking_ahead(problem, options, sequence);
    if (sp_meets_goal(problem, sequence))
        return sp_optimize(problem, options, sequence);
    return optimize_with_fallback(problem, options, sequence);
}

/* The advice comes from runs on the convex stone, whose figures a stock of another shape would not reach. */
static void explain_stop_on_real_stone(const sp_block_problem *problem, double removal,
                                       sp_operation_result *result) {
    if (result->goal_met)
        return;
    const double taken_by_others = problem->other_removed_mm3 / problem->waste_mm3;
    if (sp_removal_at(problem, problem->goal_mm3) > 1 - taken_by_others) {
        result->stopped_because = "earlier_operations";
        snprintf(result->advice, sizeof result->advice,
                 "`removal` counts block cuts alone, and earlier operations took %.0f %% of the waste; ask "
                 "for less",
                 100 * taken_by_others);
    } else {
        result->stopped_because = "blade_reach";
        snprintf(result->advice, sizeof result->advice,
                 "cuts that go right through this stone, which is not convex, reach %.0f %%; ask for less",
                 floor(100 * removal));
    }
}

/* Step 3. */
static sp_status explain_stop(const sp_block_problem *problem, const sp_job *job,
                              const sp_block_options *options, const sp_sequence *sequence,
                              sp_operation_result *result) {
    static const char *const goal_names[] = {
        [SP_GOAL_REMOVAL] = "removal", [SP_GOAL_MAX_CUTS] = "max_cuts", [SP_GOAL_BREAK_EVEN] = "break_even"};
    double removal = sp_removal_at(problem, sequence->stone_mm3);
    result->goal_met = sp_meets_goal(problem, sequence);
    result->stopped_because = goal_names[problem->goal];
    if (!result->goal_met && !falls_short_with_cuts_to_spare(problem, sequence)) {
        /* The limit on cuts is either the user's or the runtime's. */
        result->stopped_because = options->max_cuts == (uint32_t)problem->max_cuts ? "max_cuts" : "cut_limit";
        snprintf(result->advice, sizeof result->advice, "%d cuts reach %.0f %%; more cuts would go further",
                 problem->max_cuts, floor(100 * removal));
        return SP_OK;
    }
    if (result->goal_met && (problem->goal == SP_GOAL_REMOVAL || sequence->count > 0))
        return SP_OK;
    if (!problem->stock->is_convex) {
        explain_stop_on_real_stone(problem, removal, result);
        return SP_OK;
    }

    /* An empty plan is explained under every goal, and misses that goal if some limit is to blame. */
    sp_block_problem for_advice =
        problem->goal == SP_GOAL_REMOVAL ? *problem : sp_with_goal(*problem, SP_RULE_REMOVAL, 0);
    sp_status status = sp_advise(&for_advice, job, removal, result);
    if (result->advice[0] != '\0')
        result->goal_met = false;
    return status;
}

static void record_savings(const sp_block_problem *problem, const sp_sequence *sequence,
                           sp_rule_comparison *rule) {
    rule->saved_cycle_min = rule->cycle_min - sequence->cycle_min;
    rule->saved_total_min = rule->total_min - sp_total_minutes(problem, sequence);
}

sp_status sp_run_block(const sp_block_problem *setting, const sp_job *job, const sp_block_options *options,
                       sp_convex_stone *stone, sp_program_builder *builder, size_t cuts_before,
                       sp_operation_result *result) {
    sp_block_problem problem = sp_with_goal(*setting, options->removal, options->max_cuts);
    sp_sequence *sequence = malloc(sizeof *sequence);
    if (!sequence)
        return SP_NO_MEMORY;
    sp_status status = choose_planes(&problem, options, sequence, result);
    /* The advice plans again from the uncut stone, so it must come before the cuts are made. */
    if (status == SP_OK)
        status = explain_stop(&problem, job, options, sequence, result);
    if (status == SP_OK)
        status = sp_make_cuts(&problem, sequence, stone, builder, cuts_before, result);
    if (status == SP_OK && result->compared)
        record_savings(&problem, sequence, &result->farthest_corner);
    free(sequence);
    return status;
}
