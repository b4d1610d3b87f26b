#include "faces.h"

#define ON_PLANE 1e-9

enum { MOST_CORNERS = 128 };

/* A tree, or a leaf with its number. Outside the grid there are no nodes. */
typedef struct {
    const sp_bsp_node *nodes;
    size_t cell;
    int tree, number;
} branch;

static branch root_of(const sp_bsp_stock *stock, size_t index) {
    return (branch){stock->cells[index].nodes, index, stock->cells[index].root, 0};
}

static branch child_of(branch parent, int side) {
    return (branch){parent.nodes, parent.cell, parent.nodes[parent.tree].children[side],
                    1 + 2 * parent.tree + side};
}

static sp_bsp_leaf leaf_of(branch end) {
    return (sp_bsp_leaf){end.cell, end.number, end.tree == SP_STONE};
}

/* Sends a face down the trees on its two sides, until each part has one leaf on either. */
static void pass_down(const sp_bsp_stock_visitor *visitor, const sp_vec3 *corners, int count, sp_vec3 facing,
                      branch behind, branch beyond) {
    if (count < 3 || count > MOST_CORNERS || (behind.tree == SP_AIR && beyond.tree == SP_AIR))
        return;
    if (behind.tree < 0 && beyond.tree < 0) {
        visitor->face(visitor->context, corners, count, leaf_of(behind), leaf_of(beyond));
        return;
    }
    const bool is_behind = behind.tree >= 0;
    const branch parent = is_behind ? behind : beyond;
    const sp_plane plane = parent.nodes[parent.tree].plane;
    bool reaches[2] = {false, false};
    for (int i = 0; i < count; i++) {
        reaches[SP_BEHIND] |= sp_height(plane, corners[i]) < -ON_PLANE;
        reaches[SP_BEYOND] |= sp_height(plane, corners[i]) > ON_PLANE;
    }
    if (!reaches[SP_BEHIND] && !reaches[SP_BEYOND])
        reaches[(sp_dot(plane.normal, facing) > 0) != is_behind] = true;
    const bool is_split = reaches[SP_BEHIND] && reaches[SP_BEYOND];
    sp_vec3 part[is_split ? 2 * count : 1];
    for (int side = 0; side < 2; side++) {
        const sp_plane keeping =
            side == SP_BEHIND ? plane : (sp_plane){sp_negate(plane.normal), -plane.offset};
        if (reaches[side])
            pass_down(visitor, is_split ? part : corners,
                      is_split ? sp_clip_face(corners, count, keeping, ON_PLANE, part) : count, facing,
                      is_behind ? child_of(parent, side) : behind,
                      is_behind ? beyond : child_of(parent, side));
    }
}

static void visit_face(const sp_bsp_stock_visitor *visitor, const sp_polytope *region, int face,
                       sp_vec3 facing, branch behind, branch beyond) {
    sp_vec3 corners[region->vertices.count];
    if (visitor->face)
        pass_down(visitor, corners, sp_polytope_face_corners(region, face, corners), facing, behind, beyond);
}

static void visit_tree(sp_bsp_stock *stock, const sp_bsp_stock_visitor *visitor, branch here, int depth) {
    if (here.tree == SP_STONE && visitor->stone)
        visitor->stone(visitor->context, leaf_of(here), stock->levels[depth].volume);
    for (int side = 0; here.tree >= 0 && side < 2; side++) {
        const sp_plane plane = here.nodes[here.tree].plane;
        const sp_polytope *region = sp_bsp_enter_child(stock, depth, plane, side);
        if (region && side == SP_BEHIND)
            visit_face(visitor, region, region->face_count - 1, plane.normal, child_of(here, SP_BEHIND),
                       child_of(here, SP_BEYOND));
        if (region)
            visit_tree(stock, visitor, child_of(here, side), depth + 1);
    }
}

void sp_bsp_stock_visit(sp_bsp_stock *stock, const sp_bsp_stock_visitor *visitor) {
    sp_bsp_stock_settle(stock);
    for (size_t index = 0; index < stock->cell_count && sp_bsp_stock_ok(stock); index++) {
        const sp_polytope *box = sp_bsp_enter_cell(stock, index);
        const branch here = root_of(stock, index), outside = {.tree = SP_AIR};
        size_t stride = 1;
        for (int axis = 0; box && axis < 3; stride *= (size_t)stock->counts[axis++]) {
            const int place = (int)(index / stride) % stock->counts[axis];
            if (place == 0)
                visit_face(visitor, box, 2 * axis, sp_negate(sp_axis_vector(axis)), here, outside);
            visit_face(visitor, box, 2 * axis + 1, sp_axis_vector(axis), here,
                       place + 1 < stock->counts[axis] ? root_of(stock, index + stride) : outside);
        }
        if (box)
            visit_tree(stock, visitor, here, 0);
    }
}

sp_bsp_leaf sp_bsp_leaf_at(const sp_bsp_stock *stock, sp_vec3 point) {
    branch here = root_of(stock, sp_bsp_cell_at(stock, point));
    while (here.tree >= 0)
        here = child_of(here, sp_height(here.nodes[here.tree].plane, point) > 0);
    return leaf_of(here);
}

static void add_volume(void *sum, sp_bsp_leaf leaf, double volume) {
    (void)leaf;
    *(double *)sum += volume;
}

double sp_bsp_stock_volume(sp_bsp_stock *stock) {
    double sum = 0;
    sp_bsp_stock_visit(stock, &(sp_bsp_stock_visitor){NULL, add_volume, &sum});
    return sum;
}
