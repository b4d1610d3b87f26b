#include "problem.h"
sp_status sp_optimize(const sp_block_problem *p, const sp_block_options *o, sp_sequence *b) {
    (void)p;
    (void)o;
    (void)b;
    return SP_OK;
}
