/* Searching for the sets that save the most time. It works on samples, so what it finds is only proposed. */
#ifndef SP_COMB_SEARCH_H
#define SP_COMB_SEARCH_H

#include "lineup.h"

/* Effort is counted in work and not in seconds, so that the result depends neither on threads nor on speed.
 */
typedef struct {
    int chains;
    int tries;      /* for each set that is appended */
    size_t samples; /* of the waste, that a chain looks at together */
    double work;    /* of all chains together; see sp_set_chain */
} sp_search_effort;

typedef struct {
    const sp_comb_problem *problem;
    sp_search_effort effort;
    sp_set_chain *chains;
    double price;   /* of the stone that is left; the mill's at first */
    sp_lineup best; /* each search starts from it, and leaves it judged on all the samples */
    sp_set_chain judge;
} sp_set_search;

/* NULL without memory. The scenes that it is given have up to `scene_samples` of waste. */
sp_set_search *sp_set_search_create(const sp_comb_problem *problem, sp_search_effort effort,
                                    size_t scene_samples, uint64_t seed);

/* Safe on NULL. */
void sp_set_search_free(sp_set_search *search);

typedef struct {
    double work_share; /* of the effort's */
    /* If finite, the price is sought at which the sets remove just this. They remove less if none is found.
     */
    double wanted_mm3;
    double progress_from, progress_to;
} sp_search_request;

/* `runtime` runs the chains and takes the progress. */
void sp_search_sets(sp_set_search *search, const sp_scene *scene, const sp_runtime *runtime,
                    sp_search_request request);

#endif
