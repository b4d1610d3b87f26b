/* Updates the height map after milling. */
#ifndef SP_LOWERING_H
#define SP_LOWERING_H

#include "levels.h"

/* Lowers the height map to what the levels leave, and returns the volume that goes. */
double sp_lower_to_levels(sp_levels *all);

#endif
