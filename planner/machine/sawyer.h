/* Finds the quickest way to cut a plane that breaks no rule. A search allocates nothing. */
#ifndef SP_SAWYER_H
#define SP_SAWYER_H

#include "trip.h"

/* Its legs belong to the sawyer, until the next search. */
typedef struct {
    sp_cut_method method;
    sp_plane_frame view;
    sp_trip trips[2];
    int trip_count;
    double minutes; /* with a guess at the moves through air, and without pause or spin-up */
} sp_way;

typedef struct {
    sp_kerf kerf;
    sp_trip_search search;
    sp_way way;
    sp_trip halves[2];
    const sp_pose *from;
    sp_vec2 *polygons; /* the block that holds `halves_of` and the search's spare room */
    sp_vec2 *halves_of[2];
    sp_leg *legs;
} sp_sawyer;

/* An inexact sawyer only estimates: see sp_trip_search. False when memory runs out. The sawyer must be freed
 * either way, and must not move. */
bool sp_sawyer_create(sp_sawyer *sawyer, const sp_head_model *head, int face_capacity, bool exact);
void sp_sawyer_free(sp_sawyer *sawyer);

/* NULL when the plane cannot be cut. `from`, which may be NULL, is where the head is: it may change the way
 * that is chosen, but never whether there is one. */
const sp_way *sp_find_way(sp_sawyer *sawyer, const sp_polytope *stone, sp_plane plane, const sp_pose *from);

/* What a cut adds to its way's time: spinning up, and the pause that clears its offcut. */
static inline double sp_stop_minutes(const sp_head_model *head) {
    return head->pauses ? head->pause_min + head->spin_up_min : 0;
}

/* A guess at the time of the moves through air before a trip. */
double sp_usual_link_minutes(const sp_head_model *head);

#endif
