/* Fitting a set to the real stone, and writing its moves. Everything that must be safe is tested here,
 * exactly. */
#ifndef SP_COMB_SAWING_H
#define SP_COMB_SAWING_H

#include "depths.h"
#include "kerf_moves.h"

/* The ways in and out of a kerf, and the level for which they and the head's clearance have been tested. */
typedef struct {
    double level; /* SP_UNCUT while untested */
    sp_retract entry, exit;
} sp_kerf_access;

/* Starts zeroed but for the problem, and must be freed. */
typedef struct {
    const sp_comb_problem *problem;
    sp_standing_stone stone;
    sp_survey survey;
    sp_set_view view;
    sp_kerf_access access[SP_MOST_KERFS];
    sp_kerf_moves path;
    sp_status status;
} sp_sawing;

/* Looks at the stock anew, at the start of a round. */
void sp_sawing_look(sp_sawing *sawing);
void sp_sawing_free(sp_sawing *sawing);

/* Chooses the set's depths again, within limits that are safe. It may be left with no kerf. */
void sp_fit_set(sp_sawing *sawing, const sp_samples *waste, sp_kerf_set *set);

/* Fits one kerf of a notch, as a set of its own. Returns how much deeper it would have to go than it may, to
 * part the stone. If that is above 0, the set must not be written. */
double sp_fit_notch_side(sp_sawing *sawing, const sp_kerf_set *notch, int side, sp_kerf_set *set);

/* Backs a notch off until both its kerfs fit. False if they do not. */
bool sp_fit_notch(sp_sawing *sawing, sp_kerf_set *notch);

/* Writes the set that was fitted last, with a stage for each kerf. It ends at an exit point. Kerfs past the
 * first `most_kerfs` are taken out of the set. */
sp_kerf_set_summary sp_write_set(sp_sawing *sawing, sp_kerf_set *set, size_t most_kerfs);

#endif
