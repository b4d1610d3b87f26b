/* The problem that a block strategy is given, and its answer: a sequence of planes. */
#ifndef SP_PROBLEM_H
#define SP_PROBLEM_H

#include "convex_stone.h"
#include "envelope.h"
#include "operation.h"
#include "program.h"
#include "runtime.h"
#include "stock.h"

/* A plane that goes less deep than this is no cut: the blade would only graze the stone. */
#define SP_SHALLOWEST_CUT_MM 0.02

typedef enum {
    SP_GOAL_REMOVAL,   /* remove a share of the waste in the least time */
    SP_GOAL_MAX_CUTS,  /* remove the most with a number of cuts */
    SP_GOAL_BREAK_EVEN /* take the least time to saw, and then to mill what is left */
} sp_goal;

typedef struct {
    const sp_operation_context *context;
    const sp_head_model *head;
    const sp_envelope *envelope;
    const sp_convex_stone *stone;
    const sp_program_builder *builder; /* as the last operation left it */
    const sp_runtime *runtime;
    double allowance, density_kg_m3, milling_rate; /* the rate is in mm³/min */
    double blank_mm3, waste_mm3;                   /* the waste is the blank less the envelope */
    double bed, least_lean; /* the bed's height and least tipping margin; see sp_stability_of */
    sp_goal goal;
    double goal_mm3; /* the stone's volume once the removal is reached; 0 under the other goals */
    int max_cuts;
    double work_share; /* of the effort, for one of several searches; 0 for all of it */
    double progress_from, progress_to;
    const sp_points *foot; /* of a relief: planes keep off these corners as well as the envelope */
    /* On a stock that is not convex, `stone` only encloses it, and holds air too. Every volume and the
     * milling rate above are then in terms of `stone`, of which the share `fill` is expected to be real. See
     * real_stone.h. */
    const sp_stock *stock;
    const sp_box_tree *cover; /* NULL for a convex stock */
    double fill;              /* 1 for a convex stock */
    double other_removed_mm3; /* the waste that operations other than block cuts have taken */
} sp_block_problem;

typedef struct {
    sp_plane planes[SP_MAX_CUTS];
    int count;
    double stone_mm3;              /* after the last plane */
    double cutting_min, cycle_min; /* known once the sequence has had a dry run */
} sp_sequence;

static inline void sp_report_progress(const sp_block_problem *problem, double share) {
    sp_report_share(problem->runtime, problem->progress_from, problem->progress_to, share);
}

/* The offset at which a plane touches the target, given that at which it touches the envelope. */
static inline double sp_with_foot(const sp_block_problem *problem, sp_vec3 normal, double on_envelope) {
    return problem->foot ? sp_max(on_envelope, sp_points_support(problem->foot, normal)) : on_envelope;
}

/* The deepest that a plane with this normal may go. */
static inline double sp_tangent_offset(const sp_block_problem *problem, sp_vec3 normal) {
    return sp_with_foot(problem, normal, sp_envelope_support(problem->envelope, normal)) + problem->allowance;
}

/* The share of the waste that is gone when the stone has this volume. */
static inline double sp_removal_at(const sp_block_problem *problem, double stone_mm3) {
    return (problem->blank_mm3 - stone_mm3) / problem->waste_mm3;
}

/* Only a removal goal can be missed. */
static inline bool sp_meets_goal(const sp_block_problem *problem, const sp_sequence *sequence) {
    return problem->goal != SP_GOAL_REMOVAL || sequence->stone_mm3 <= problem->goal_mm3;
}

/* The cycle time plus the time to mill the waste that is left. */
static inline double sp_total_minutes(const sp_block_problem *problem, const sp_sequence *sequence) {
    double leftover =
        problem->waste_mm3 - problem->other_removed_mm3 - (problem->blank_mm3 - sequence->stone_mm3);
    return sequence->cycle_min + sp_max(leftover, 0) / problem->milling_rate;
}

/* Whether the stone keeps its tipping margin. The planner only lends its scratch memory. */
static inline bool sp_stays_standing(const sp_block_problem *problem, sp_cut_planner *planner,
                                     const sp_polytope *stone) {
    if (!problem->head->on_table)
        return true;
    sp_stability stability =
        sp_stability_of(&planner->kerf.projection_buffer, stone, problem->bed, planner->search.scratch[0]);
    return stability.lean >= problem->least_lean;
}

#endif
