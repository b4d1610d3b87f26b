/* The search for the quickest approach that saws one polygon of a kerf. */
#ifndef SP_APPROACH_SEARCH_H
#define SP_APPROACH_SEARCH_H

#include "approach.h"

/* Sets `*best`, whose minutes are infinite if there is none. `uncut` and `to_cut` are as in
 * sp_approach_search, and `from` is where the head is, or NULL. Returns false if it is certain that cutting
 * the polygon in two parts would find nothing either. */
bool sp_search_approaches(sp_approach_search *search, sp_polygon uncut, sp_polygon to_cut,
                          const sp_pose *from, sp_approach *best);

/* The direction in which the polygon of the last search is shallowest, among those square to an edge. */
sp_vec2 sp_shallowest_side(sp_approach_search *search);

/* Whether the cut's plane is horizontal. */
bool sp_kerf_is_level(const sp_kerf *kerf);

#endif
