/* What becomes of the piece that a cut frees. */
#ifndef SP_OFFCUT_H
#define SP_OFFCUT_H

#include "problem.h"

/* `corners` is scratch of sp_projection_capacity, and `normal` that of the cut. */
sp_offcut_fate sp_offcut_fate_of(const sp_block_problem *problem, const sp_polytope *offcut, sp_vec3 normal,
                                 const sp_projection_buffer *projection_buffer, sp_vec2 *corners);

/* The largest box inside the offcut among those that lie on one of its three largest faces and along one of
 * that face's three longest edges. False when memory runs out. */
bool sp_find_reuse_box(const sp_convex_stone *offcut, sp_reuse_box *box);

#endif
