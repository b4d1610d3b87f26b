/* Each test is a search by cutting planes: look at the middle of a convex piece, and drop what the swept
 * volume's tangent there rules out. */
#include "probe.h"

#include "faces.h"

#define PRECISION 5e-4

enum { MAX_ROUNDS = SP_SPARE_FACES - 2 };

typedef struct {
    sp_bsp_stock *stock;
    const sp_swept_volume *swept;
    double margin;
    sp_vec3 *point;
} probe;

/* Only points behind the plane can count. */
static sp_plane fence_at(const probe *test, sp_vec3 point) {
    const sp_plane bound = sp_swept_distance(test->swept, point, PRECISION).bound;
    return (sp_plane){bound.normal, bound.offset + test->margin};
}

/* Uses the piece up. */
static bool meets_piece(const probe *test, sp_polytope *piece) {
    for (int round = 0; round < MAX_ROUNDS && piece->vertices.count; round++) {
        *test->point = sp_mean_point(&piece->vertices);
        const sp_plane fence = fence_at(test, *test->point);
        if (sp_height(fence, *test->point) < 0)
            return true;
        sp_polytope_clip(piece, fence);
    }
    return false;
}

static bool meets_tree(const probe *test, const sp_bsp_node *nodes, int tree, int depth) {
    sp_polytope *region = &test->stock->levels[depth];
    if (tree == SP_STONE)
        return meets_piece(test, region);
    const sp_plane fence = fence_at(test, sp_mean_point(&region->vertices));
    if (-sp_points_support(&region->vertices, sp_negate(fence.normal)) >= fence.offset)
        return false;
    for (int side = 0; side < 2; side++)
        if (nodes[tree].children[side] != SP_AIR &&
            sp_bsp_enter_child(test->stock, depth, nodes[tree].plane, side) &&
            meets_tree(test, nodes, nodes[tree].children[side], depth + 1))
            return true;
    return false;
}

/* A tree that is out of date holds all the stone and more, so it is carved only if it is met. */
static bool meets_cell(void *context, size_t index) {
    const probe *test = context;
    const sp_bsp_cell *cell = &test->stock->cells[index];
    if (cell->root == SP_AIR || !sp_bsp_enter_cell(test->stock, index) ||
        !meets_tree(test, cell->nodes, cell->root, 0))
        return false;
    if (cell->pending < 0)
        return true;
    sp_bsp_stock_settle_cell(test->stock, index);
    return meets_cell(context, index);
}

bool sp_probe_stock(sp_bsp_stock *stock, const sp_swept_volume *swept, double margin, sp_vec3 *point) {
    return sp_bsp_stock_near(stock, swept, margin, meets_cell, &(probe){stock, swept, margin, point});
}

bool sp_probe_box(sp_bsp_stock *stock, sp_box box, const sp_swept_volume *swept, double margin,
                  sp_vec3 *point) {
    sp_polytope *piece = sp_swept_misses_box(swept, box, margin) ? NULL : sp_bsp_enter_cell(stock, 0);
    if (piece)
        sp_polytope_set_box(piece, box);
    return piece && meets_piece(&(probe){stock, swept, margin, point}, piece);
}

static bool meets_triangle(const probe *test, const sp_surface *surface, size_t index) {
    sp_vec3 corners[2][2 * MAX_ROUNDS + 8];
    sp_surface_triangle(surface, index, corners[0]);
    for (int round = 0, count = 3; round < MAX_ROUNDS && count > 0 && count < MAX_ROUNDS; round++) {
        const sp_vec3 *now = corners[round % 2];
        sp_vec3 middle = {0};
        for (int i = 0; i < count; i++)
            middle = sp_add_scaled(middle, now[i], 1.0 / count);
        const sp_plane fence = fence_at(test, middle);
        *test->point = middle;
        if (sp_height(fence, middle) < 0)
            return true;
        count = sp_clip_face(now, count, fence, 0, corners[1 - round % 2]);
    }
    return false;
}

bool sp_probe_surface(const sp_surface *surface, const sp_swept_volume *swept, double margin,
                      sp_vec3 *point) {
    uint32_t stack[SP_SURFACE_DEPTH];
    stack[0] = 0;
    for (int count = 1; count > 0;) {
        const sp_surface_node *node = &surface->nodes[stack[--count]];
        if (sp_swept_misses_box(swept, node->bounds, margin))
            continue;
        for (uint32_t i = 0; i < node->count; i++)
            if (meets_triangle(&(probe){NULL, swept, margin, point}, surface, node->first + i))
                return true;
        for (uint32_t i = 0; !node->count && i < 2; i++)
            stack[count++] = node->first + i;
    }
    return false;
}
