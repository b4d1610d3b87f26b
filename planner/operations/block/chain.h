/* One annealing chain over the planes of a block operation and their order. It allocates nothing as it runs,
 * and what it does depends on its seed alone. */
#ifndef SP_CHAIN_H
#define SP_CHAIN_H

#include "problem.h"
#include "random.h"

typedef struct {
    sp_plane plane;
    double back_off; /* from the tangent plane */
    int hint;        /* for sp_envelope_support_point */
    uint64_t tag;    /* changes whenever the plane does */
    /* The rest is found by making the cut. */
    uint64_t signature; /* of the tags round the section: while it holds, the section is the same */
    sp_vec3 pivot;      /* in the section */
    double width, minutes;
} sp_gene;

typedef struct {
    sp_gene *genes;
    int count;
    double minutes, stone_mm3;
} sp_genome;

/* What is minimised: time, plus a price on the stone that is left. Under a removal goal the price is the
 * multiplier of an augmented Lagrangian, and follows the shortfall. */
typedef struct {
    double time_weight;
    double price;     /* per share of the waste */
    double stiffness; /* 0 for a fixed price */
} sp_objective;

typedef struct {
    const sp_block_problem *problem;
    int room;    /* for genes */
    double size; /* of the stone, in mm */
    sp_objective objective;
    sp_random random;
    sp_cut_planner planner;
    sp_genome current, trial, best;
    double best_cost;             /* infinite until a genome meets the goal */
    sp_polytope *stones, *drafts; /* before each cut of the current genome and of the trial */
    sp_vec2 *section;
    void *memory;
} sp_chain;

/* False when memory runs out. The chain must be freed either path, and must not move. */
bool sp_chain_create(sp_chain *chain, const sp_block_problem *problem, int room, uint64_t seed);
void sp_chain_free(sp_chain *chain);

/* Goes on from these planes, less any that cannot be cut. */
void sp_chain_start(sp_chain *chain, const sp_gene *genes, int count);

/* Anneals until `work` more has been done. The temperature, in minutes, goes from `hot` to `cold`. */
void sp_chain_run(sp_chain *chain, uint64_t work, double hot, double cold);

double sp_cost(const sp_block_problem *problem, const sp_objective *objective, double minutes,
               double stone_mm3);

/* Changes chain->trial, a copy of the current genome, at random. Returns the first gene that differs, or -1
 * if nothing came of it. `heat` is 1 in a hot chain and falls toward 0. */
int sp_mutate(sp_chain *chain, double heat);

sp_gene sp_gene_of(sp_chain *chain, sp_plane plane);

#endif
