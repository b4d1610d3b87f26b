/* Approaches that feed the blade straight into the stone. */
#ifndef SP_PLUNGE_H
#define SP_PLUNGE_H

#include "approach.h"

/* Offers plunges that cut all of `to_cut`. False when no one disc covers it in this orientation of the head,
 * in which case no other side is worth trying. */
bool sp_try_plunge(sp_approach_search *search, sp_entry_side side);

/* Offers approaches that plunge to `bottom` and, if `end` differs, traverse on to there. `*separation` comes
 * in as the side that the blade is on, and is then as for sp_kerf_move_is_clear. If the saw leaves a hinge,
 * the hub never crosses the line through `bottom` that is square to that side. */
sp_offer_result sp_offer_plunges(sp_approach_search *search, sp_vec2 bottom, sp_vec2 end,
                                 sp_vec2 *separation);

#endif
