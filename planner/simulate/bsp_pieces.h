/* The pieces that a settled stock has fallen into. A piece is kept if it holds part of the target, and is
 * loose otherwise. If none holds any, the largest is kept. */
#ifndef SP_BSP_PIECES_H
#define SP_BSP_PIECES_H

#include "cell_parts.h"
#include "surface.h"

/* A cell's part. The mass of a whole piece, and whether it is kept, are at the root of its set. */
typedef struct {
    sp_stone_mass mass;
    bool is_kept;
} sp_bsp_part;

typedef struct {
    sp_bsp_stock *stock;
    sp_cell_parts *cells;
    /* The rest is what the last survey found. It holds until a tree changes. */
    uint32_t *first_part; /* of each cell */
    uint32_t *parents;
    sp_bsp_part *parts;
    size_t parent_room, part_room;
    bool has_loose;
    sp_stone_mass kept, largest_loose;
} sp_bsp_pieces;

/* A failure, here and below, is left in the stock's status. */
void sp_bsp_pieces_create(sp_bsp_pieces *pieces, sp_bsp_stock *stock);
void sp_bsp_pieces_free(sp_bsp_pieces *pieces);

/* All of the stone, which needs no survey. */
sp_stone_mass sp_bsp_total_mass(sp_bsp_pieces *pieces);

void sp_bsp_survey(sp_bsp_pieces *pieces, const sp_surface *target);

/* These two follow a survey. The second removes the loose pieces, and returns a box round them. */
bool sp_bsp_is_kept(const sp_bsp_pieces *pieces, sp_bsp_leaf leaf);
sp_box sp_bsp_drop_loose(sp_bsp_pieces *pieces);

#endif
