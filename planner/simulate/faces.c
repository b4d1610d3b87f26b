/* Boundary evaluation of BSP trees, as in Thibault and Naylor, "Set operations on polyhedra using binary
 * space partitioning trees".
 *
 * 1. Take the polygon in which a node's plane cuts its region, or a wall between two cells.
 * 2. Push it down the tree on one side, splitting it at each plane, and then down the tree on the other.
 * 3. Each part that is left has one leaf on either side. */
#include "faces.h"

#include <assert.h>

enum { MOST_CORNERS = 128 }; /* only rounding gives a face more, and such a face has no area */

/* A subtree, or a leaf with its number. Outside the grid there is a leaf of air. */
typedef struct {
    const sp_bsp_node *nodes;
    size_t cell;
    int tree, number;
} subtree;

static subtree root_of(const sp_bsp_stock *stock, size_t index) {
    return (subtree){.nodes = stock->cells[index].nodes, .cell = index, .tree = stock->cells[index].root};
}

static subtree child_of(subtree parent, int side) {
    assert(parent.tree >= 0);
    return (subtree){.nodes = parent.nodes,
                     .cell = parent.cell,
                     .tree = parent.nodes[parent.tree].children[side],
                     .number = 1 + 2 * parent.tree + side};
}

static sp_bsp_leaf leaf_of(subtree end) {
    assert(end.tree < 0);
    return (sp_bsp_leaf){.cell = end.cell, .number = end.number, .is_stone = end.tree == SP_STONE};
}

sp_bsp_leaf sp_bsp_leaf_in_cell(const sp_bsp_stock *stock, size_t index, sp_vec3 point) {
    subtree here = root_of(stock, index);
    while (here.tree >= 0)
        here = child_of(here, sp_height(here.nodes[here.tree].plane, point) > 0 ? SP_BEYOND : SP_BEHIND);
    return leaf_of(here);
}

typedef struct {
    const sp_vec3 *corners;
    int count;
    sp_vec3 normal;
} face;

/* Step 2. */
static void push_down(const sp_bsp_visitor *visitor, face polygon, subtree behind, subtree beyond) {
    if (polygon.count < 3 || polygon.count > MOST_CORNERS || (behind.tree == SP_AIR && beyond.tree == SP_AIR))
        return;
    if (behind.tree < 0 && beyond.tree < 0) {
        visitor->face(visitor->context, polygon.corners, polygon.count, leaf_of(behind), leaf_of(beyond));
        return;
    }
    const bool descends_behind = behind.tree >= 0;
    const subtree parent = descends_behind ? behind : beyond;
    const sp_plane plane = parent.nodes[parent.tree].plane;
    bool reaches[2] = {false, false};
    for (int i = 0; i < polygon.count; i++) {
        const double height = sp_height(plane, polygon.corners[i]);
        reaches[SP_BEHIND] |= height < -SP_ON_PLANE_MM;
        reaches[SP_BEYOND] |= height > SP_ON_PLANE_MM;
    }
    /* A face that lies in the plane goes to the side on which its own subtree has room. */
    if (!reaches[SP_BEHIND] && !reaches[SP_BEYOND]) {
        const bool is_aligned = sp_dot(plane.normal, polygon.normal) > 0;
        reaches[is_aligned == descends_behind ? SP_BEHIND : SP_BEYOND] = true;
    }
    const bool is_split = reaches[SP_BEHIND] && reaches[SP_BEYOND];
    sp_vec3 clipped[is_split ? 2 * polygon.count : 1];
    for (int side = 0; side < 2; side++) {
        if (!reaches[side])
            continue;
        face part = polygon;
        if (is_split) {
            part.corners = clipped;
            part.count = sp_clip_face(polygon.corners, polygon.count, sp_plane_keeping(plane, side),
                                      SP_ON_PLANE_MM, clipped);
        }
        if (descends_behind)
            push_down(visitor, part, child_of(parent, side), beyond);
        else
            push_down(visitor, part, behind, child_of(parent, side));
    }
}

/* Step 1. The node's plane made the last face of the region behind it. */
static void visit_node_face(const sp_bsp_visitor *visitor, const sp_polytope *behind, subtree node) {
    sp_vec3 corners[behind->vertices.count];
    const face polygon = {.corners = corners,
                          .count = sp_polytope_face_corners(behind, behind->face_count - 1, corners),
                          .normal = node.nodes[node.tree].plane.normal};
    push_down(visitor, polygon, child_of(node, SP_BEHIND), child_of(node, SP_BEYOND));
}

static void visit_subtree(sp_bsp_worker *worker, const sp_bsp_visitor *visitor, subtree here, int depth) {
    if (here.tree == SP_STONE && visitor->stone)
        visitor->stone(visitor->context, leaf_of(here), &worker->regions[depth]);
    if (here.tree < 0)
        return;
    for (int side = 0; side < 2; side++) {
        const subtree child = child_of(here, side);
        const bool gives_face = side == SP_BEHIND && visitor->face;
        if (child.tree == SP_AIR && !gives_face)
            continue;
        const sp_polytope *region = sp_bsp_enter_child(worker, depth, here.nodes[here.tree].plane, side);
        if (!region)
            continue;
        if (gives_face)
            visit_node_face(visitor, region, here);
        visit_subtree(worker, visitor, child, depth + 1);
    }
}

void sp_bsp_visit_interior(sp_bsp_worker *worker, size_t index, const sp_bsp_visitor *visitor) {
    const subtree root = root_of(worker->stock, index);
    if (root.tree != SP_AIR && sp_bsp_enter_cell(worker, index))
        visit_subtree(worker, visitor, root, 0);
}

size_t sp_bsp_neighbour(const sp_bsp_stock *stock, size_t index, int wall) {
    const int axis = wall / 2;
    int stride = 1;
    for (int lower = 0; lower < axis; lower++)
        stride *= stock->counts[lower];
    const int place = (int)index / stride % stock->counts[axis];
    if (wall % 2 == 1)
        return place + 1 < stock->counts[axis] ? index + (size_t)stride : SIZE_MAX;
    return place > 0 ? index - (size_t)stride : SIZE_MAX;
}

void sp_bsp_visit_wall(const sp_bsp_stock *stock, size_t index, int wall, const sp_bsp_visitor *visitor) {
    /* The next two axes, in turn, run counter-clockwise about a wall that faces up its own. */
    static const int steps[4][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}};
    const sp_box box = sp_bsp_cell_box(stock, index);
    const sp_vec3 ends[2] = {box.min, box.max};
    const int axis = wall / 2;
    const int is_high = wall % 2;
    sp_vec3 corners[4];
    for (int i = 0; i < 4; i++) {
        int end[3];
        end[axis] = is_high;
        end[(axis + 1) % 3] = steps[i][1 - is_high];
        end[(axis + 2) % 3] = steps[i][is_high];
        corners[i] = (sp_vec3){ends[end[0]].x, ends[end[1]].y, ends[end[2]].z};
    }
    const size_t neighbour = sp_bsp_neighbour(stock, index, wall);
    const subtree beyond = neighbour == SIZE_MAX ? (subtree){.tree = SP_AIR} : root_of(stock, neighbour);
    const face polygon = {.corners = corners, .count = 4, .normal = sp_box_face(box, wall).normal};
    push_down(visitor, polygon, root_of(stock, index), beyond);
}
