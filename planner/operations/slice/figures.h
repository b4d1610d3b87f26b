/* The figures of a slice that follow from its passes. The driver measures its volumes. */
#ifndef SP_FIGURES_H
#define SP_FIGURES_H

#include "passes.h"

/* `passes` has an entry for each plane, with its floor. */
void sp_measure_slice(const sp_slice_planes *planes, const sp_plane_passes *passes,
                      sp_operation_result *result);

#endif
