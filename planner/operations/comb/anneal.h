/* Building and improving one chain's list of sets. */
#ifndef SP_COMB_ANNEAL_H
#define SP_COMB_ANNEAL_H

#include "lineup.h"

/* Appends the best set that `tries` random aims lead to, again and again, until none pays. It first takes
 * stone to be worth only `first_share` of its price, so that the most efficient sets come first. */
void sp_append_sets(sp_set_chain *chain, double first_share, int tries);

/* Runs until about `work` more has been done, or the job is cancelled. The temperature is in minutes. */
void sp_anneal_sets(sp_set_chain *chain, double work, double temperature);

#endif
