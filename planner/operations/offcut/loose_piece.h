/* Offcuts that come from a stock which is not convex. */
#ifndef SP_LOOSE_PIECE_H
#define SP_LOOSE_PIECE_H

#include "operation.h"

/* Shrinks a box about its centre until the piece fills it, or else leaves it empty. */
void sp_shrink_into_piece(const sp_stock *piece, sp_reuse_box *box);

/* Describes the largest loose piece of the context's stock, which is not convex. `faces` are the planes of
the kerfs' XX*/
sp_status sp_describe_loose_piece(const sp_operation_context *context, const sp_plane *faces, int face_count,
                                  sp_plane last_kerf, sp_offcut *offcut);

#endif
