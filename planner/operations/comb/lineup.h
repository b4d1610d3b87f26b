/* A list of sets in the order of sawing, and how an annealing chain judges one on samples. */
#ifndef SP_COMB_LINEUP_H
#define SP_COMB_LINEUP_H

#include "depths.h"

enum { SP_MOST_SETS = 64 };

typedef struct {
    sp_kerf_set set;
    /* Its depths are chosen as if stone were worth only this share of its price. Below 1, it leaves the stone
     * that it would saw slowly to a later set. */
    double price_share;
    /* The limits that the kept surfaces and the obstacles set, which do not change as the waste does. */
    bool knows_limits;
    float limits[SP_MOST_KERFS], fin_limits[SP_MOST_KERFS];
} sp_lined_set;

typedef struct {
    sp_lined_set sets[SP_MOST_SETS];
    int count;
    double saving; /* in minutes, over leaving the same stone at its price */
} sp_lineup;

void sp_lineup_copy(sp_lineup *copy, const sp_lineup *lineup);
void sp_lineup_take_out(sp_lineup *lineup, int index);

/* There is room for it. */
void sp_lineup_put_in(sp_lineup *lineup, int index, const sp_lined_set *lined);

double sp_lineup_removal(const sp_lineup *lineup);

/* What a chain does depends on its seed alone. It allocates nothing as it runs. */
typedef struct {
    const sp_comb_problem *problem;
    sp_scene scene; /* borrowed; its waste is what the first set meets */
    double price;   /* of the stone that is left */
    sp_random random;
    sp_lineup current, trial;
    sp_samples before, rest; /* scratch: the waste before one set, and as a trial goes on from there */
    sp_samples rough;        /* borrowed from `before`: the few on which new sets are sought */
    sp_survey survey;
    double work; /* about the number of samples that it has looked at */
} sp_set_chain;

/* For scenes of up to `samples` of waste. The chain starts zeroed. False without memory; it must be freed
 * either way. */
bool sp_set_chain_create(sp_set_chain *chain, const sp_comb_problem *problem, size_t samples, uint64_t seed);
void sp_set_chain_free(sp_set_chain *chain);

/* What a set costs besides its kerfs: the way to it, and its share of a pause. */
double sp_set_overhead_minutes(const sp_comb_problem *problem, const sp_kerf_set *set);

/* Takes out the samples that a set of either kind would. */
void sp_remove_set(const sp_comb_problem *problem, const sp_kerf_set *set, sp_samples *waste);

/* Chooses the depths of a set on this waste, and returns the minutes that it saves, its overhead included. */
double sp_judge_set(sp_set_chain *chain, const sp_samples *waste, sp_lined_set *lined);

/* Judges the trial's sets from `first` on, starting on `waste`, and drops those that do not pay. Returns its
 * saving, or −INFINITY as soon as that is unlikely to reach `threshold`. */
double sp_judge_trial(sp_set_chain *chain, const sp_samples *waste, int first, double threshold);

/* Judges the current sets again, after the scene or the price has changed. */
void sp_rejudge_sets(sp_set_chain *chain);

#endif
