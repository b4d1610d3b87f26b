/* The points of the target that the blade could touch in one plane. */
#ifndef SP_TARGET_CONTACTS_H
#define SP_TARGET_CONTACTS_H

#include "planes.h"
#include "point_list.h"

/* Adds those points to `points`, in no order. Returns the radius of the flat disc that, by clearing them all,
 * keeps the real blade out of the allowance. */
double sp_add_target_contacts(const sp_slice_planes *planes, double offset, sp_point_list *points);

#endif
