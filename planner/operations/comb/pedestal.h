/* The stone that a figure needs under it, if it cannot stand by itself. */
#ifndef SP_COMB_PEDESTAL_H
#define SP_COMB_PEDESTAL_H

#include "operation.h"

/* A cone from the table up to the figure's centre of mass, which a comb keeps off as it does off the figure.
 * It has no triangles where none is needed. `rays` are the lattice's upright rays through the target.
 * `widening` is 1 for the usual width. The surface must be freed, also after a failure. */
sp_status sp_make_pedestal(const sp_operation_context *context, const sp_lattice *lattice,
                           const sp_ray_hits *rays, double widening, sp_surface *pedestal);

#endif
