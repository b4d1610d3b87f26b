/* Planning the passes that saw one plane of a slice. */
#ifndef SP_PASSES_H
#define SP_PASSES_H

#include "plane_passes.h"
#include "planes.h"

/* Plans a plane's passes into `passes`, which starts zeroed but for `floor`. That is the caller's array to be
 * filled, or NULL. The caller frees `moves`. */
void sp_plan_passes(const sp_slice_planes *planes, size_t plane, sp_plane_passes *passes);

#endif
