/* The static stability of a stone that stands on the table. */
#ifndef SP_STABILITY_H
#define SP_STABILITY_H

#include "projection.h"
#include "tri_dexel.h"

typedef struct {
    bool touches;   /* the stone has a base */
    double lean;    /* the tipping margin: the tangent of the tilt that topples it; negative if it falls */
    sp_vec2 beyond; /* from the nearest edge of the base to the centre of mass, in X and Y */
} sp_stability;

/* The base is the outline of whatever lies below the height `bed`. `corners` is scratch of size
 * sp_projection_capacity. */
sp_stability sp_stability_of(const sp_projection_buffer *projection_buffer, const sp_polytope *stone,
                             double bed, sp_vec2 *corners);

/* The same for a mass on the base of a tri-dexel model. False without memory. */
bool sp_sampled_stability(const sp_tri_dexel *model, sp_mass mass, double bed, sp_stability *stability);

#endif
