/* The exact depth to which kerfs may go, so that neither they nor their fins enter the allowance. */
#ifndef SP_COMB_SAFE_DEPTH_H
#define SP_COMB_SAFE_DEPTH_H

#include "kerf_list.h"
#include "survey.h"

/* Raises the survey's limits to what the triangles of the kept surfaces allow. `unbroken` are the kerfs that
 * the program has sawn since fins were last broken: a parallel one nearby makes a fin with a new kerf too. */
void sp_limit_exactly(sp_survey *survey, const sp_comb_problem *problem, const sp_kerf_list *unbroken);

#endif
