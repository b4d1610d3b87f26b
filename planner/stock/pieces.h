/* Finding the pieces of a tri-dexel model that have come free. */
#ifndef SP_PIECES_H
#define SP_PIECES_H

#include "tri_dexel.h"

/* Points of the target. A piece that holds one stays. If no piece holds any, the largest stays. */
typedef struct {
    const sp_vec3 *points;
    size_t count;
} sp_anchors;

typedef struct {
    sp_mass mass;       /* of all loose pieces */
    double largest_mm3; /* of any one */
} sp_loose_pieces;

/* Both return false without memory. Pieces that are less than two pitches apart may be taken for one, so a
 * piece can be missed, but stone that is attached is never taken for loose. */
bool sp_find_loose_pieces(const sp_tri_dexel *model, sp_anchors anchors, sp_loose_pieces *loose);
bool sp_remove_loose_pieces(sp_tri_dexel *model, sp_anchors anchors, sp_loose_pieces *loose);

#endif
