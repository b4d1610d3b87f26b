/* What becomes of the piece that a cut frees. */
#ifndef SP_OFFCUT_H
#define SP_OFFCUT_H

#include "head_model.h"
#include "sawplan/plan.h"
#include "stability.h"

/* `normal` is the cut's, and points into the offcut. `stability` is the offcut's own. */
sp_offcut_fate sp_offcut_fate_of(const sp_head_model *head, double volume, sp_stability stability,
                                 sp_vec3 normal);

#endif
