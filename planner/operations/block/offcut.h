/* What becomes of the piece that a cut frees. */
#ifndef SP_OFFCUT_H
#define SP_OFFCUT_H

#include "problem.h"

/* `corners` is scratch of size sp_projection_capacity. `normal` is the cut's, and points into the offcut. */
sp_offcut_fate sp_offcut_fate_of(const sp_block_problem *problem, const sp_polytope *offcut, sp_vec3 normal,
                                 const sp_projection_buffer *projection_buffer, sp_vec2 *corners);

#endif
