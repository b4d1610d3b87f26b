/* Which nodes of a tri-dexel model's lattice are in stone. */
#ifndef SP_NODE_MASK_H
#define SP_NODE_MASK_H

#include "tri_dexel.h"

enum { SP_NODES_PER_WORD = 64 };

/* One bit for each node, with a border of air all round: a node's index may be from -1 to its axis's count.
 */
typedef struct {
    uint64_t *words;
    size_t words_per_row, rows_per_layer;
} sp_node_mask;

/* A wall that passes between the nodes gets the nodes nearest to it. False without memory. The caller frees
 * mask->words either way. */
bool sp_node_mask_create(sp_node_mask *mask, const sp_tri_dexel *model);

/* The row of nodes along X. Its bit 0 is the node -1. */
static inline uint64_t *sp_mask_row(const sp_node_mask *mask, int y, int z) {
    return &mask->words[((size_t)(z + 1) * mask->rows_per_layer + (size_t)(y + 1)) * mask->words_per_row];
}

static inline bool sp_node_is_stone(const sp_node_mask *mask, int x, int y, int z) {
    return sp_mask_row(mask, y, z)[(x + 1) / SP_NODES_PER_WORD] >> (x + 1) % SP_NODES_PER_WORD & 1;
}

#endif
