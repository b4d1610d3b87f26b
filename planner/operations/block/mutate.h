/* The random changes that an annealing chain tries. */
#ifndef SP_MUTATE_H
#define SP_MUTATE_H

#include "chain.h"

enum { SP_NO_CHANGE = -1 };

/* Changes chain->trial, which is a copy of the current solution. Returns the index of the first cut that
 * differs, or SP_NO_CHANGE. `heat` scales the steps: it is 1 in a hot chain, and falls toward 0. */
int sp_mutate(sp_chain *chain, double heat);

/* A cut along this plane, or the nearest that the head and the allowance permit. */
sp_chain_cut sp_chain_cut_of(sp_chain *chain, sp_plane plane);

#endif
