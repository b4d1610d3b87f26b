/* An octree over a hull's triangles: Shao, section 4.1. Each node knows the bounds of what it holds, so a
 * search crosses an octant's wall whenever something nearer could lie behind it. */
#ifndef SP_OCTREE_H
#define SP_OCTREE_H

#include "hull.h"

typedef struct {
    sp_box bounds;
    int first, count; /* children in `nodes`, or a leaf's triangles in `order` */
    bool leaf;
} sp_octree_node;

typedef struct {
    sp_octree_node *nodes;
    size_t node_count, node_room;
    int *order;
} sp_octree;

/* False when memory runs out. The tree must be freed either way, and is void once the hull moves. */
bool sp_octree_create(sp_octree *tree, const sp_hull *hull);
void sp_octree_free(sp_octree *tree);

/* The point of the hull's surface nearest to `point`. */
sp_vec3 sp_octree_nearest(const sp_octree *tree, const sp_hull *hull, sp_vec3 point);

#endif
