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
 * piece can be missed. Stone that is attached is taken for loose only if it hangs by a needle that no ray
 * meets. */
bool sp_find_loose_pieces(const sp_tri_dexel *model, sp_anchors anchors, sp_loose_pieces *loose);
bool sp_remove_loose_pieces(sp_tri_dexel *model, sp_anchors anchors, sp_loose_pieces *loose);

/* Removes only the pieces of over `least_mm3`, and weighs both them and the loose ones that it leaves. */
bool sp_remove_large_loose_pieces(sp_tri_dexel *model, sp_anchors anchors, double least_mm3, sp_mass *removed,
                                  sp_mass *left);

/* Removes all other stone. False without memory. */
bool sp_keep_largest_loose_piece(sp_tri_dexel *model, sp_anchors anchors);

#endif
