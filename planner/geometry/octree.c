#include "octree.h"

#include "fail.h"
#include "triangle.h"

#include <stdlib.h>

enum { LEAF_TRIANGLES = 12, MAX_DEPTH = 20 };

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
        first += sp_component(centroids[triangle], axis) < sp_component(middle, axis);
    }
    return first;
}

static bool subdivide(sp_octree *tree, const sp_hull *hull, const sp_vec3 *centroids, size_t node,
                      int depth) {
    int first = tree->nodes[node].first, end = first + tree->nodes[node].count;
    sp_box bounds = sp_box_empty(), spread = sp_box_empty();
    if (end - first <= LEAF_TRIANGLES || depth == MAX_DEPTH) {
        for (int i = first; i < end; i++)
            for (int corner = 0; corner < 3; corner++)
                bounds = sp_box_including(bounds, sp_hull_corner(hull, tree->order[i], corner));
        tree->nodes[node].bounds = bounds;
        return true;
    }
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
    size_t end_child = tree->node_count;
    for (size_t child = first_child; child < end_child; child++) {
        if (!subdivide(tree, hull, centroids, child, depth + 1))
            return false;
        sp_box inner = tree->nodes[child].bounds;
        bounds = sp_box_including(sp_box_including(bounds, inner.min), inner.max);
    }
    tree->nodes[node] = (sp_octree_node){bounds, (int)first_child, (int)(end_child - first_child), false};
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
    sp_vec3 point, offset;
    double least; /* the square of the offset's length */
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
    const sp_octree_node *children = &query->tree->nodes[node->first];
    double squares[8] = {0};
    for (int i = 0; i < node->count; i++) {
        sp_vec3 offset = sp_sub(sp_box_nearest(children[i].bounds, query->point), query->point);
        squares[i] = sp_dot(offset, offset);
    }
    for (;;) {
        int nearest = 0;
        for (int i = 1; i < node->count; i++)
            nearest = squares[i] < squares[nearest] ? i : nearest;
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
