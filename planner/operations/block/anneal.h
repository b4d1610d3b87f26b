/* Simulated annealing of one chain. */
#ifndef SP_ANNEAL_H
#define SP_ANNEAL_H

#include "chain.h"

/* Runs until `work` more has been done, or the job is cancelled. The temperature, in minutes, falls
 * geometrically from `hot` to `cold`. */
void sp_anneal(sp_chain *chain, uint64_t work, double hot, double cold);

#endif
