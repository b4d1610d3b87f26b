/* The state of one annealing chain over the planes of a block operation and their order, and the evaluation
 * of a trial solution. A chain allocates nothing as it runs, and what it does depends on its seed alone. */
#ifndef SP_CHAIN_H
#define SP_CHAIN_H

#include "problem.h"
#include "random.h"

/* The costs of the optimiser's own steps, in the units of machine/work.h. */
enum {
    SP_WORK_PER_TRIAL = 50,
    SP_WORK_PER_CLIP = 40,                /* and one for each vertex */
    SP_WORK_PER_STABILITY = 60,           /* likewise */
    SP_WORK_PER_NEW_PLANE_ON_HULL = 1500, /* mostly to find nearest points of the envelope */
    SP_WORK_PER_NEW_PLANE_ON_ROUND_SHAPE = 100
};

typedef struct {
    sp_plane plane;
    double back_off;  /* from the tangent plane, in mm */
    int support_hint; /* for sp_envelope_support_point */
    uint64_t id;      /* random, and drawn again whenever the plane changes */
    /* The rest is found by making the cut. */
    uint64_t section_hash; /* of its own id and its neighbours': while that holds, the section is the same */
    sp_vec3 pivot;         /* the mean of the section's corners */
    double width, minutes;
} sp_chain_cut;

/* A list of cuts in order, with their total time and the volume that they leave. */
typedef struct {
    sp_chain_cut *cuts;
    int count;
    double minutes, stone_mm3;
} sp_solution;

/* What is minimised: time, plus a price on the stone that is left. A removal goal is a constraint, which an
 * augmented Lagrangian enforces: the price is then its multiplier, and follows the shortfall. */
typedef struct {
    double time_weight;
    double price;   /* in minutes for the whole waste */
    double penalty; /* the weight of the squared shortfall; 0 for a fixed price */
} sp_objective;

typedef struct {
    const sp_block_problem *problem;
    int capacity;        /* the most cuts in a solution */
    double stone_radius; /* half the diagonal of the stone's bounds */
    sp_objective objective;
    sp_random random;
    sp_cut_planner planner; /* an estimator, whose kerf also counts all of the chain's work */
    sp_solution current, trial, best;
    double best_cost;          /* infinite until a solution meets the goal */
    sp_polytope *stones;       /* stones[i] is what the first i cuts of the current solution leave */
    sp_polytope *trial_stones; /* likewise for the trial, but valid only after its first changed cut */
    sp_vec2 *section;          /* scratch */
    void *stone_memory;
} sp_chain;

/* False when memory runs out. The chain must be freed either way, and must not be moved. */
bool sp_chain_create(sp_chain *chain, const sp_block_problem *problem, int capacity, uint64_t seed);
void sp_chain_free(sp_chain *chain);

/* Makes these cuts the current solution, less any that cannot be made. */
void sp_chain_start(sp_chain *chain, const sp_chain_cut *cuts, int count);

/* Makes the trial a copy of the current solution. */
void sp_chain_reset_trial(sp_chain *chain);

/* Makes the trial the current solution if all its cuts can be made and it costs at most `threshold`. Its cuts
 * before index `first` must be those of the current solution. */
void sp_chain_offer_trial(sp_chain *chain, int first, double threshold);

/* The stone that is still to be removed to meet the goal, as a share of the waste. Negative beyond it. */
static inline double sp_shortfall(const sp_block_problem *problem, double stone_mm3) {
    return (stone_mm3 - problem->goal_mm3) / problem->waste_mm3;
}

double sp_cost(const sp_block_problem *problem, const sp_objective *objective, double minutes,
               double stone_mm3);

#endif
