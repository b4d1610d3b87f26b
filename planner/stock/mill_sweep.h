/* Cutting a tri-dexel model with one straight move of a mill, at any fixed attitude. */
#ifndef SP_MILL_SWEEP_H
#define SP_MILL_SWEEP_H

#include "tri_dexel.h"

typedef struct {
    sp_vec3 from, to; /* of the tip */
    sp_vec3 spindle;  /* the unit vector from the tip toward the motor */
    double radius, corner_radius, length;
    double usual_depth; /* how far above its tip the mill is expected to meet stone */
} sp_mill_sweep;

void sp_subtract_mill_sweep(sp_tri_dexel *model, const sp_mill_sweep *sweep, sp_removal *removal);

#endif
