/* Finds the quickest collision-free toolpath that saws one plane through a convex stone. */
#ifndef SP_CUT_PLANNER_H
#define SP_CUT_PLANNER_H

#include "approach.h"

/* The toolpath of one cut. It and its moves belong to the planner, and last until the next cut is planned. */
typedef struct {
    sp_cut_method method;
    sp_plane_frame frame; /* that the moves are given in */
    sp_approach approaches[2];
    int approach_count;
    double minutes; /* with an estimate of the linking moves, and without pause or spin-up */
} sp_cut_path;

/* Holds all the memory that planning needs, so that planning a cut allocates nothing. */
typedef struct {
    sp_kerf kerf;
    sp_approach_search search;
    sp_cut_path path;
    sp_approach halves[2];    /* of the cut from two sides that is being tried */
    sp_vec2 *half_corners[2]; /* the two parts of its section */
    sp_vec2 *corner_memory;   /* holds `half_corners` and the search's scratch */
    sp_kerf_move *move_memory;
} sp_cut_planner;

/* A planner that is not exact only estimates: see sp_approach_search. False when memory runs out. The planner
 * must be freed either way. It points into itself, so it must not be moved. */
bool sp_cut_planner_create(sp_cut_planner *planner, const sp_head_model *head, int face_capacity, bool exact);
void sp_cut_planner_free(sp_cut_planner *planner);

/* NULL when the plane cannot be cut. `from`, which may be NULL, is where the head is: it may change the path
 * that is chosen, but never whether there is one. */
const sp_cut_path *sp_plan_cut(sp_cut_planner *planner, const sp_polytope *stone, sp_plane plane,
                               const sp_pose *from);

/* What a cut takes beyond its path's time: the pause that clears its offcut, and spinning up again. */
static inline double sp_stop_minutes(const sp_head_model *head) {
    return head->pauses ? head->pause_min + head->spin_up_min : 0;
}

/* An estimate of the time of the linking moves before an approach. */
double sp_typical_link_minutes(const sp_head_model *head);

#endif
