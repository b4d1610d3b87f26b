/* Scaling the target and moving it to where the job says. */
#ifndef SP_PLACEMENT_H
#define SP_PLACEMENT_H

#include "blank.h"
#include "sawplan/plan.h"

/* Whether the target's own coordinates say where it is, so that no placement is sought. */
static inline bool sp_stays_put(const sp_target *target) {
    return target->placement == SP_PLACE_AS_IS || sp_has_transform(target);
}

/* Scales and turns the target, and makes its envelope. One that stays put is then in the job frame, and any
 * other is centred on the origin. `blank_frame` leads from a mesh blank's file to the job frame. It must be
 * freed, also after a failure. */
sp_status sp_target_create(sp_placed_target *placed, const sp_target *target, const sp_affine *blank_frame,
                           double max_length, sp_error *error);

/* Moves a target that does not stay put to its place in the blank. */
sp_status sp_target_place(sp_placed_target *placed, const sp_target *target, const sp_placed_blank *blank,
                          const sp_runtime *runtime);

#endif
