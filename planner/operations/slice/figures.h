/* What a slice leaves, and the figures that its result reports. */
#ifndef SP_FIGURES_H
#define SP_FIGURES_H

#include "passes.h"

/* Lowers the height map to what the passes leave, and fills in the result's volumes and figures. `passes` has
 * an entry for each plane, with its floor. */
void sp_measure_slice(const sp_slice_planes *planes, const sp_plane_passes *passes,
                      sp_operation_result *result);

#endif
