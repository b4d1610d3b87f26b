/* Explains why a block operation falls short of its goal. */
#ifndef SP_ADVICE_H
#define SP_ADVICE_H

#include "problem.h"

/* Fills in which limit held a plan at `removal`, and what would help. It leaves the result alone if it finds
 * no such limit. */
sp_status sp_advise(const sp_block_problem *problem, const sp_job *job, double removal,
                    sp_operation_result *result);

#endif
