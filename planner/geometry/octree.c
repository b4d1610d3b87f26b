/* The nearest point of a hull's surface, through an octree (Shao, Liu and Gao, "Material Removal Optimization
 * Strategy of 3D Block Cutting Based on Geometric Computation Method", section 4.1).
 *
 *   1. Build: sort a node's triangles into eight octants by their centroids, until few are left in each.
 *   2. Give each node the bounding box of its whole triangles, which may reach beyond its octant.
 *   3. Search by branch and bound: visit children nearest box first, and skip any box that is farther than
 *      the best point so far. */
#include "octree.h"

#include "fail.h"
#include "triangle.h"

#include <assert.h>
#include <stdlib.h>

/* The depth limit ends the splitting of triangles whose centroids coincide. */
enum { LEAF_TRIANGLES = 12, MAX_DEPTH = 20 };

/* Centroids are only compared with each other, so the division by three is left out. */
static sp_vec3 tripled_centroid(const sp_hull *hull, int triangle) {
    return sp_add(sp_add(sp_hull_corner(hull, triangle, 0), sp_hull_corner(hull, triangle, 1)),
                  sp_hull_corner(hull, triangle, 2));
}

/* Moves the triangles below `middle` to the front of order[first, end), and returns where the rest start. */
static int partition(int *order, const sp_vec3 *centroids, int first, int end, int axis, sp_vec3 middle) {
    for (int i = first; i < end; i++) {
        int triangle = order[i];
        order[i] = order[first];
        order[first] = triangle;
        if (sp_component(centroids[triangle], axis) < sp_component(middle, axis))
            first++;
    }
    return first;
}

/* Sets a leaf's bounds, and first splits it if it holds too many triangles. False when memory runs out. */
static bool subdivide(sp_octree *tree, const sp_hull *hull, const sp_vec3 *centroids, size_t node,
                      int depth) {
    int first = tree->nodes[node].first;
    int end = first + tree->nodes[node].count;
    assert(tree->nodes[node].leaf);
    sp_box bounds = sp_box_empty();
    if (end - first <= LEAF_TRIANGLES || depth == MAX_DEPTH) {
        for (int i = first; i < end; i++)
            for (int corner = 0; corner < 3; corner++)
                bounds = sp_box_including(bounds, sp_hull_corner(hull, tree->order[i], corner));
        tree->nodes[node].bounds = bounds;
        return true;
    }
    /* Step 1: halve the range by X, each half by Y, and each quarter by Z. */
    sp_box spread = sp_box_empty();
    for (int i = first; i < end; i++)
        spread = sp_box_including(spread, centroids[tree->order[i]]);
    int starts[9] = {[0] = first, [8] = end};
    for (int axis = 0, stride = 8; axis < 3; axis++, stride /= 2)
        for (int octant = 0; octant < 8; octant += stride)
            starts[octant + stride / 2] = partition(tree->order, centroids, starts[octant],
                                                    starts[octant + stride], axis, sp_box_center(spread));
    sp_octree_node *nodes = sp_grow(tree->nodes, &tree->node_room, tree->node_count + 8, sizeof *nodes);
    if (!nodes)
        return false;
    tree->nodes = nodes;
    size_t first_child = tree->node_count;
    for (int octant = 0; octant < 8; octant++)
        if (starts[octant] < starts[octant + 1])
            nodes[tree->node_count++] = (sp_octree_node){
                .first = starts[octant], .count = starts[octant + 1] - starts[octant], .leaf = true};
    /* Step 2. The recursion may move the array, so nodes are reached by index from here on. */
    size_t end_child = tree->node_count;
    for (size_t child = first_child; child < end_child; child++) {
        if (!subdivide(tree, hull, centroids, child, depth + 1))
            return false;
        sp_box inner = tree->nodes[child].bounds;
        bounds = sp_box_including(sp_box_including(bounds, inner.min), inner.max);
    }
    tree->nodes[node] = (sp_octree_node){
        .bounds = bounds, .first = (int)first_child, .count = (int)(end_child - first_child)};
    return true;
}

bool sp_octree_create(sp_octree *tree, const sp_hull *hull) {
    size_t count = (size_t)hull->triangle_count;
    *tree = (sp_octree){.order = calloc(count, sizeof(int))};
    tree->nodes = sp_grow(NULL, &tree->node_room, 1, sizeof *tree->nodes);
    sp_vec3 *centroids = calloc(count, sizeof *centroids);
    bool made = tree->order && tree->nodes && centroids;
    if (made) {
        for (int i = 0; i < hull->triangle_count; i++) {
            tree->order[i] = i;
            centroids[i] = tripled_centroid(hull, i);
        }
        tree->nodes[tree->node_count++] = (sp_octree_node){.count = hull->triangle_count, .leaf = true};
        made = subdivide(tree, hull, centroids, 0, 0);
    }
    free(centroids);
    return made;
}

void sp_octree_free(sp_octree *tree) {
    free(tree->nodes);
    free(tree->order);
    *tree = (sp_octree){0};
}

typedef struct {
    const sp_octree *tree;
    const sp_hull *hull;
    sp_vec3 point;
    sp_vec3 offset; /* from the point to the nearest one found so far */
    double least;   /* the square of the offset's length */
} search;

static void search_leaf(search *query, const sp_octree_node *leaf) {
    for (int i = leaf->first; i < leaf->first + leaf->count; i++) {
        sp_vec3 corners[3];
        unsigned needed;
        for (int corner = 0; corner < 3; corner++)
            corners[corner] =
                sp_sub(sp_hull_corner(query->hull, query->tree->order[i], corner), query->point);
        sp_vec3 offset = sp_triangle_nearest(corners, &needed);
        if (sp_dot(offset, offset) < query->least) {
            query->least = sp_dot(offset, offset);
            query->offset = offset;
        }
    }
}

static void search_node(search *query, const sp_octree_node *node) {
    if (node->leaf) {
        search_leaf(query, node);
        return;
    }
    assert(node->count >= 1 && node->count <= 8);
    const sp_octree_node *children = &query->tree->nodes[node->first];
    double squares[8] = {0};
    for (int i = 0; i < node->count; i++) {
        sp_vec3 offset = sp_sub(sp_box_nearest(children[i].bounds, query->point), query->point);
        squares[i] = sp_dot(offset, offset);
    }
    /* Step 3. A child that has been visited is marked as infinitely far. */
    for (;;) {
        int nearest = 0;
        for (int i = 1; i < node->count; i++)
            if (squares[i] < squares[nearest])
                nearest = i;
        if (squares[nearest] >= query->least)
            return;
        squares[nearest] = INFINITY;
        search_node(query, &children[nearest]);
    }
}

sp_vec3 sp_octree_nearest(const sp_octree *tree, const sp_hull *hull, sp_vec3 point) {
    search query = {.tree = tree, .hull = hull, .point = point, .least = INFINITY};
    search_node(&query, tree->nodes);
    return sp_add(point, query.offset);
}
