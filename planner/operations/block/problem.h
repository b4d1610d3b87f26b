/* What a block strategy is asked, and what it answers: a list of planes. */
#ifndef SP_PROBLEM_H
#define SP_PROBLEM_H

#include "convex_stone.h"
#include "envelope.h"
#include "program.h"
#include "runtime.h"
#include "stability.h"

/* A plane that goes less deep than this, in mm, is no cut. */
#define SP_SHALLOWEST_CUT 0.02

typedef enum { SP_GOAL_REMOVAL, SP_GOAL_MAX_CUTS, SP_GOAL_BREAK_EVEN } sp_goal;

typedef struct {
    const sp_head_model *head;
    const sp_envelope *envelope;
    const sp_convex_stone *stone;
    const sp_program_builder *builder; /* as the last operation left it */
    const sp_runtime *runtime;
    double allowance, density_kg_m3, milling_rate;
    double blank_mm3, waste_mm3;
    double bed, least_lean; /* the kept stone's footing; see sp_stability_of */
    sp_goal goal;
    double goal_mm3; /* the stone's volume once the removal is reached; 0 under the other goals */
    int max_cuts;
    double progress_from, progress_to;
} sp_block_problem;

typedef struct {
    sp_plane planes[SP_MAX_CUTS];
    int count;
    double stone_mm3;              /* after the last */
    double cutting_min, cycle_min; /* known once the sequence has been tried out */
} sp_sequence;

static inline void sp_report_progress(const sp_block_problem *problem, double share) {
    sp_report_share(problem->runtime, problem->progress_from, problem->progress_to, share);
}

/* The deepest that a plane with this normal may go. */
static inline double sp_tangent_offset(const sp_block_problem *problem, sp_vec3 normal) {
    return sp_envelope_support(problem->envelope, normal) + problem->allowance;
}

static inline double sp_removal_at(const sp_block_problem *problem, double stone_mm3) {
    return (problem->blank_mm3 - stone_mm3) / problem->waste_mm3;
}

/* The cycle time, and the time to mill the waste that is left. */
static inline double sp_total_minutes(const sp_block_problem *problem, const sp_sequence *sequence) {
    double leftover = problem->waste_mm3 - (problem->blank_mm3 - sequence->stone_mm3);
    return sequence->cycle_min + sp_max(leftover, 0) / problem->milling_rate;
}

static inline bool sp_stays_standing(const sp_block_problem *problem, sp_cut_planner *planner,
                                     const sp_polytope *stone) {
    return !problem->head->on_table ||
           sp_stability_of(&planner->kerf.projection_buffer, stone, problem->bed, planner->search.scratch[0])
                   .lean >= problem->least_lean;
}

/* Shao's rule. With `thrifty` it makes no small cut that is slower than milling the same stone. */
sp_status sp_farthest_corner(const sp_block_problem *problem, bool thrifty, sp_sequence *sequence);

/* Improves on `*best`, which has been tried out, if it can. */
sp_status sp_optimize(const sp_block_problem *problem, const sp_block_options *options, sp_sequence *best);

/* Whether the first of two sequences that have been tried out serves the goal better. */
bool sp_serves_better(const sp_block_problem *problem, const sp_sequence *first, const sp_sequence *second);

/* Programs the sequence on a copy of the stone, drops the planes that cannot be cut or come after the goal,
 * and fills in its volume and times. */
sp_status sp_try_out(const sp_block_problem *problem, sp_sequence *sequence);

/* The same for real: `stone` and `programmer` are the problem's own, and `result` gets the cuts, which are
 * numbered on from `cuts_before`. */
sp_status sp_make_cuts(const sp_block_problem *problem, sp_sequence *sequence, sp_convex_stone *stone,
                       sp_program_builder *builder, size_t cuts_before, sp_operation_result *result);

/* Fills in which limit held a plan at `removal`, and what would help. */
sp_status sp_advise(const sp_block_problem *problem, const sp_job *job, double removal,
                    sp_operation_result *result);

#endif
