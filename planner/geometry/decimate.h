/* Taking needless vertices out of a closed mesh, within a stated distance. */
#ifndef SP_DECIMATE_H
#define SP_DECIMATE_H

#include "sawplan/plan.h"

/* Each vertex that stays is within `tolerance` of the plane of every triangle that it has absorbed. The mesh
 * stays closed. It is still whole after a failure, but may have unused vertices. */
sp_status sp_decimate(sp_mesh *mesh, double tolerance, const sp_runtime *runtime);

#endif
