/* The closed surface of a tri-dexel model. */
#ifndef SP_CONTOUR_H
#define SP_CONTOUR_H

#include "sawplan/plan.h"
#include "tri_dexel.h"

/* Flat faces and their edges come out exactly. Detail that is finer than a pitch may be off by up to a pitch:
 * a thin wall is thickened, and a thin kerf is filled. The mesh has two triangles for each dexel's end, and
 * no bounds. The caller frees it, also after a failure. */
sp_status sp_contour(const sp_tri_dexel *model, const sp_runtime *runtime, sp_mesh *mesh);

#endif
