/* Boxes that hold all the stone of a tri-dexel model, including what lies between its rays. Everything that
 * must clear the stone is tested against them.
 *
 * The rays are the edges of a grid of cubes, and the cover is every cube that has stone on an edge. So it
 * stands out from the stone by up to a pitch. It can miss only a needle that is thinner than the pitch both
 * ways, and that stands clear of all other stone. */
#ifndef SP_COVER_H
#define SP_COVER_H

#include "tri_dexel.h"

/* The cover as seen from above: the heights between which each column of cubes has stone. Column (i, j) lies
 * between the nodes i − 1 and i in X, and j − 1 and j in Y. An empty one has `low` above `high`. */
typedef struct {
    sp_lattice lattice;
    int columns, rows;
    sp_span *heights; /* row by row */
} sp_column_cover;

/* False without memory. The caller frees cover->heights either way. */
bool sp_column_cover_create(sp_column_cover *cover, const sp_tri_dexel *model);

/* Over all the columns that a rectangle touches. */
sp_span sp_heights_within(const sp_column_cover *cover, sp_vec2 low, sp_vec2 high);

/* In a node that has only its first child. */
#define SP_NO_SECOND_CHILD SIZE_MAX

/* A node's first child follows it. In a leaf, `second_child` is 0. */
typedef struct {
    sp_box bounds;
    size_t second_child;
} sp_box_node;

/* The cover as a bounding volume hierarchy, for tests at any attitude. Its leaves are coarser than the cubes,
 * by up to a few pitches. With no stone it has no nodes. */
typedef struct {
    sp_box_node *nodes;
    size_t count;
} sp_box_tree;

/* False without memory. The caller frees tree->nodes either way. */
bool sp_box_tree_create(sp_box_tree *tree, const sp_tri_dexel *model);

/* Whether every leaf is clear, or lies in a box that is. */
bool sp_box_tree_is_clear(const sp_box_tree *tree, bool (*is_clear)(const void *context, const sp_box *box),
                          const void *context);

#endif
