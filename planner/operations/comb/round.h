/* Sawing one round: as many of the proposed sets as can share a pause. */
#ifndef SP_COMB_ROUND_H
#define SP_COMB_ROUND_H

#include "follower.h"
#include "lineup.h"
#include "sawing.h"

/* What became of a proposed set. */
typedef enum {
    SP_SET_WAITS, /* all or a part of it is still to be sawn */
    SP_SET_IS_SAWN,
    SP_SET_DOES_NOT_FIT, /* the real stone or the head leaves too little of it to pay */
    SP_SET_WOULD_TIP
} sp_set_outcome;

/* Starts zeroed but for the problem, and must be freed. */
typedef struct {
    const sp_comb_problem *problem;
    bool stops_at_tipping; /* the caller has a better remedy than a round of fewer sets */
    sp_set_outcome outcomes[SP_MOST_SETS];
    sp_round round;                             /* it has no kerfs if nothing was sawn */
    sp_kerf_set_summary sets[SP_MOST_SETS + 1]; /* what the round points to; a notch has two */
    /* The rest is its own. */
    const sp_scene *scene;
    const sp_lineup *lineup;
    double goal_mm3;
    sp_samples waste;  /* that no kerf or fin of this round holds yet */
    double wanted_mm3; /* that the round has still to remove, for the goal */
    size_t note_step;
    bool has_fins;
    const sp_kerf_set *notch; /* that ends the round, or NULL */
    sp_kerf_set fitted_notch;
    sp_checkpoint checkpoint;
    sp_sawing sawing;
    sp_survey screening;
} sp_round_planner;

/* Writes the round, and has it followed on the stock. It stops once the excess is down to `goal_mm3`. The
 * first set of the lineup never just waits. */
sp_status sp_saw_round(sp_round_planner *planner, const sp_scene *scene, const sp_lineup *lineup,
                       double goal_mm3, size_t number);
void sp_round_planner_free(sp_round_planner *planner);

#endif
