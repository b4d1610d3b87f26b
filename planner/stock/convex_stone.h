/* A convex stone: a polytope, with the plane of each of its faces. */
#ifndef SP_CONVEX_STONE_H
#define SP_CONVEX_STONE_H

#include "polytope.h"

typedef struct {
    sp_polytope solid;
    sp_plane *planes; /* by face number */
} sp_convex_stone;

/* Both leave room for `cuts` more faces. False when memory runs out; the stone must be freed either way. */
bool sp_convex_stone_from_box(sp_convex_stone *stone, sp_box box, int cuts);
bool sp_convex_stone_clone(sp_convex_stone *clone, const sp_convex_stone *stone, int cuts);
void sp_convex_stone_free(sp_convex_stone *stone);

/* `copy` has room for the faces of `stone`. */
void sp_convex_stone_copy(sp_convex_stone *copy, const sp_convex_stone *stone);

/* Keeps what lies behind the plane, and returns the volume removed. It always uses up one face. */
double sp_convex_stone_clip(sp_convex_stone *stone, sp_plane plane);

/* A stone of at most `faces` faces that encloses `stone` closely, for searches that a scanned block's
 * thousands of faces would slow down. False when memory runs out; `coarse` must be freed either way. */
bool sp_convex_stone_coarsen(sp_convex_stone *coarse, const sp_convex_stone *stone, int faces);

#endif
