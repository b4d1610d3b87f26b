/* Why a comb stops where it does, and what would help. */
#ifndef SP_COMB_ADVICE_H
#define SP_COMB_ADVICE_H

#include "survey.h"

typedef struct {
    double cleared;   /* at the end */
    double reachable; /* the most that could be cleared, if that is short of the goal; else SP_NONE */
    double kept_for_balance_mm3; /* that sets would have taken, but for tipping the stone */
    bool is_at_limit;            /* of the number of rounds */
} sp_comb_ending;

/* Fills the result's `goal_met`, `stopped_because` and `advice`. The scene is that of the stone at the end.
 */
sp_status sp_explain_comb(const sp_comb_problem *problem, const sp_comb_options *options,
                          const sp_scene *scene, const sp_comb_ending *ending, sp_operation_result *result);

#endif
