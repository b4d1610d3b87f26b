/* The moves that saw one kerf, from the level at which its feed starts to its full depth. */
#ifndef SP_COMB_KERF_MOVES_H
#define SP_COMB_KERF_MOVES_H

#include "approach.h"
#include "standing.h"

/* Each move's X is across and its Y a level. The first only names the place from which the feed starts. */
typedef struct {
    sp_kerf_move *moves;
    size_t count, capacity;
    sp_section section; /* scratch */
    bool out_of_memory;
} sp_kerf_moves;

/* Whether sp_plan_kerf_moves needs the section, as sp_find_section gives it for the deepest level to be
 * tried. */
static inline bool sp_needs_section(const sp_comb_problem *problem) {
    return sp_cuts_in_steps(problem) || isfinite(problem->area_rate);
}

/* There are at least two moves, unless memory ran out. */
void sp_plan_kerf_moves(const sp_set_view *view, double start, double level, sp_kerf_moves *path);
void sp_kerf_moves_free(sp_kerf_moves *path);

#endif
