/* How far the target stands out of a blank of any shape. */
#ifndef SP_PROTRUSION_H
#define SP_PROTRUSION_H

#include "closed_surface.h"

typedef struct {
    double depth_mm; /* 0 where the target is within the blank */
    sp_vec3 point;   /* of the target, that far out */
} sp_protrusion;

/* It is found on the rays of the lattice, so a spike that is thinner than the pitch can be missed. */
sp_status sp_find_protrusion(sp_solid target, const sp_closed_surface *blank, const sp_lattice *lattice,
                             sp_protrusion *protrusion);

#endif
