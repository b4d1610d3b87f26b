/* Block cuts on a stock that is not convex.
 *
 * The planes and the moves are found on a convex stone that encloses the stock, so they are safe on it too.
 * But that stone holds air. Each cut is therefore tried on a copy of the stock, which gives its real volumes,
 * its offcut's fate, and whether it is worth making. */
#ifndef SP_REAL_STONE_H
#define SP_REAL_STONE_H

#include "problem.h"

/* Starts zeroed but for the problem. After a failure it keeps the status, and refuses every cut. */
typedef struct {
    const sp_block_problem *problem;
    bool has_been_cut;
    sp_stock current; /* after the cuts so far, if there are any */
    sp_stock trial;
    sp_stock offcut; /* of the last cut that was tried */
    sp_status status;
} sp_real_stone;

/* If the cut is safe and worth its time, makes it on the copy and fills its volumes and its offcut's fate. */
bool sp_try_on_real_stone(sp_real_stone *real, const sp_cut_path *path, sp_cut *cut);

void sp_real_stone_free(sp_real_stone *real);

/* The share of what the rule would take from the problem's convex stone that is real. SP_NONE if it takes
 * nothing. */
sp_status sp_estimate_fill(const sp_block_problem *problem, double *fill);

#endif
