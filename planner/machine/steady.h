/* Whether a stone stays standing. */
#ifndef SP_STEADY_H
#define SP_STEADY_H

#include "shadow.h"

typedef struct {
    bool touches;   /* the stone has a base */
    double lean;    /* the tangent of the angle by which it can lean before it falls; negative if it falls */
    sp_vec2 beyond; /* from the nearest edge of the base to the centre of mass, in X and Y */
} sp_footing;

/* The base is the outline of whatever lies below the height `bed`. `corners` is scratch of
 * sp_shadow_room. */
sp_footing sp_footing_of(const sp_lamp *lamp, const sp_polytope *stone, double bed, sp_vec2 *corners);

#endif
