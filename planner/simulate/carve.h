/* Taking swept volumes out of one cell's tree. */
#ifndef SP_CARVE_H
#define SP_CARVE_H

#include "bsp_stock.h"

/* Appends to a list that is at the top of the stack. False without memory. */
bool sp_bsp_push_candidate(sp_bsp_worker *worker, sp_candidate_list *list, const sp_swept_volume *swept,
                           sp_plane bound);

/* Builds the cell's tree less the intersection of the lists, and returns its root. The stack above them
 * is overwritten. The cell itself is not changed, and `*changed` says whether the new tree differs. */
int sp_bsp_carve(sp_bsp_worker *worker, size_t index, const sp_candidate_list *lists, size_t list_count,
                 bool *changed);

#endif
