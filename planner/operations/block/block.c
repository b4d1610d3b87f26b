#include "block.h"

#include <stdio.h>
#include <stdlib.h>

/* The paper's goal, and the rule's when it is given none. */
#define RULE_REMOVAL 0.85

static sp_block_problem with_goal(sp_block_problem problem, double removal, uint32_t max_cuts) {
    size_t limit = problem.runtime->max_cuts < SP_MAX_CUTS ? problem.runtime->max_cuts : SP_MAX_CUTS;
    problem.goal = sp_given(removal) ? SP_GOAL_REMOVAL : max_cuts ? SP_GOAL_MAX_CUTS : SP_GOAL_BREAK_EVEN;
    problem.max_cuts = (int)(max_cuts && max_cuts < limit ? max_cuts : limit);
    /* A hair beyond the goal, so that rounding never reports less. */
    problem.goal_mm3 = sp_given(removal) ? problem.blank_mm3 - removal * (1 + 1e-12) * problem.waste_mm3 : 0;
    return problem;
}

static bool is_met(const sp_block_problem *problem, const sp_sequence *sequence) {
    return problem->goal != SP_GOAL_REMOVAL || sequence->stone_mm3 <= problem->goal_mm3;
}

static bool is_held_short(const sp_block_problem *problem, const sp_sequence *sequence) {
    return !is_met(problem, sequence) && sequence->count < problem->max_cuts;
}

sp_status sp_follow_rule(const sp_block_problem *problem, sp_sequence *sequence) {
    sp_status status = sp_farthest_corner(problem, false, sequence);
    if (status == SP_OK && !is_met(problem, sequence))
        status = sp_farthest_corner(problem, true, sequence);
    return status;
}

static sp_status optimize(const sp_block_problem *problem, const sp_block_options *options,
                          sp_sequence *best) {
    if (problem->goal != SP_GOAL_REMOVAL || is_met(problem, best))
        return sp_optimize(problem, options, best);
    /* The rule fell short, so the goal may be out of reach. The useful plan is then the break-even one. */
    sp_block_problem first = *problem, second = with_goal(*problem, SP_NONE, 0);
    first.progress_to = second.progress_from = (problem->progress_from + problem->progress_to) / 2;
    second.max_cuts = problem->max_cuts;
    sp_sequence *attempt = malloc(sizeof *attempt);
    if (!attempt)
        return SP_NO_MEMORY;
    *attempt = *best;
    sp_status status = sp_optimize(&first, options, attempt);
    if (status == SP_OK && !is_met(problem, attempt) &&
        (!options->max_cuts || is_held_short(problem, attempt))) {
        *attempt = *best;
        status = sp_optimize(&second, options, attempt);
    }
    /* Where no cut beats milling, the rule's still serve someone who asked for removal. */
    if (status == SP_OK && attempt->count)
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

static sp_status choose_planes(const sp_block_problem *problem, const sp_block_options *options,
                               sp_sequence *sequence, sp_operation_result *result) {
    sp_block_problem for_rule =
        problem->goal == SP_GOAL_BREAK_EVEN ? with_goal(*problem, RULE_REMOVAL, 0) : *problem;
    sp_status status = sp_follow_rule(&for_rule, sequence);
    if (status == SP_OK)
        status = sp_try_out(&for_rule, sequence);
    if (status != SP_OK || options->strategy == SP_STRATEGY_FARTHEST_CORNER)
        return status;
    result->compared = true;
    result->farthest_corner = figures_of(problem, sequence);
    if (problem->stone->solid.volume <= problem->goal_mm3 ||
        !sp_home_is_clear(problem->head, &problem->stone->solid.vertices))
        return SP_OK;
    return optimize(problem, options, sequence);
}

static sp_status explain(const sp_block_problem *problem, const sp_job *job, const sp_block_options *options,
                         const sp_sequence *sequence, sp_operation_result *result) {
    static const char *const goals[] = {"removal", "max_cuts", "break_even"};
    double removal = sp_removal_at(problem, sequence->stone_mm3);
    result->goal_met = is_met(problem, sequence);
    result->stopped_because = goals[problem->goal];
    if (!result->goal_met && !is_held_short(problem, sequence)) {
        result->stopped_because = options->max_cuts == (uint32_t)problem->max_cuts ? "max_cuts" : "cut_limit";
        snprintf(result->advice, sizeof result->advice, "%d cuts reach %.0f %%; more cuts would go further",
                 problem->max_cuts, floor(100 * removal));
        return SP_OK;
    }
    if (result->goal_met && (problem->goal == SP_GOAL_REMOVAL || sequence->count > 0))
        return SP_OK;
    /* An empty plan is explained under every goal. */
    sp_block_problem asked =
        problem->goal == SP_GOAL_REMOVAL ? *problem : with_goal(*problem, RULE_REMOVAL, 0);
    sp_status status = sp_advise(&asked, job, removal, result);
    result->goal_met = result->goal_met && !result->advice[0];
    return status;
}

sp_status sp_run_block(const sp_block_problem *setting, const sp_job *job, const sp_block_options *options,
                       sp_convex_stone *stone, sp_program_builder *builder, size_t cuts_before,
                       sp_operation_result *result) {
    sp_block_problem problem = with_goal(*setting, options->removal, options->max_cuts);
    sp_sequence *sequence = malloc(sizeof *sequence);
    sp_status status = sequence ? choose_planes(&problem, options, sequence, result) : SP_NO_MEMORY;
    if (status == SP_OK)
        status = explain(&problem, job, options, sequence, result);
    if (status == SP_OK)
        status = sp_make_cuts(&problem, sequence, stone, builder, cuts_before, result);
    if (status == SP_OK) {
        result->cutting_min = sequence->cutting_min;
        result->cycle_min = sequence->cycle_min;
        sp_rule_comparison *rule = &result->farthest_corner;
        rule->saved_cycle_min = result->compared ? rule->cycle_min - sequence->cycle_min : 0;
        rule->saved_total_min = result->compared ? rule->total_min - sp_total_minutes(&problem, sequence) : 0;
    }
    free(sequence);
    return status;
}
