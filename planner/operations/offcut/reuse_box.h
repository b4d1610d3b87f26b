/* The largest box that could be sawn from an offcut. */
#ifndef SP_REUSE_BOX_H
#define SP_REUSE_BOX_H

#include "convex_stone.h"
#include "sawplan/plan.h"

/* The largest box inside the offcut among those that lie on one of its three largest faces and along one of
 * that face's three longest edges. It is all zeros if there is none. False when memory runs out. */
bool sp_find_reuse_box(const sp_convex_stone *offcut, sp_reuse_box *box);

#endif
