/* Notches: two kerfs that meet, and free the wedge of stone between them whole. */
#ifndef SP_COMB_NOTCH_H
#define SP_COMB_NOTCH_H

#include "depths.h"

/* One of a notch's two kerfs, as a set of its own. It lies in the plane through the anchor. */
static inline sp_kerf_set sp_notch_side(const sp_kerf_set *notch, int side) {
    return (sp_kerf_set){.aim = side ? notch->second_aim : notch->aim};
}

/* The number of the plane through the anchor, or −1 if the anchor is far from the stone. */
int sp_anchor_kerf(const sp_kerf_planes *planes);

/* The middle plane of one kerf. Its normal points into the wedge. */
sp_plane sp_notch_plane(const sp_kerf_set *notch, int side);

/* The lowest level of the samples in the way of one kerf: those within `margin` of it, and of the other kerf
 * or the wedge. It is the level at which the blade has passed each by the margin. Infinite if there are none.
 */
double sp_parting_level(const sp_comb_problem *problem, const sp_kerf_set *notch, int side,
                        const sp_kerf_planes *planes, const sp_samples *stone, double margin);

/* Moves the notch outward, so that each kerf can be shallower by its `shortfall`, where that is above 0.
 * False if it would have to move out of the stone. */
bool sp_back_notch_off(const sp_comb_problem *problem, sp_kerf_set *notch, const double shortfalls[2]);

/* A notch whose first kerf has this aim. False if the head cannot make the second. */
bool sp_random_notch(const sp_comb_problem *problem, sp_aim first, sp_random *random, sp_kerf_set *notch);

void sp_nudge_notch(const sp_comb_problem *problem, sp_kerf_set *notch, double scale, sp_random *random);

/* Backs the notch off until both kerfs can meet, and fills its volume and its minutes. It gets no kerfs if
 * they cannot. `survey` is scratch. Returns how many times it looked at the samples. */
int sp_estimate_notch(const sp_comb_problem *problem, const sp_scene *scene, sp_survey *survey,
                      sp_kerf_set *notch);

/* Takes out the samples that the wedge and its kerfs hold. The others keep their order. */
void sp_remove_notched(const sp_comb_problem *problem, const sp_kerf_set *notch, sp_samples *waste);

#endif
