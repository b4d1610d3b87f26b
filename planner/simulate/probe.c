/* Intersection tests between a swept volume and convex pieces, by the cutting-plane method.
 *
 * 1. Descend the grid and its trees, or a surface's tree of boxes, to the convex pieces near the volume.
 * 2. If the middle of a piece is within the margin, they meet.
 * 3. Otherwise clip away what the volume's tangent plane there rules out, and go back to step 2. When
 *    nothing is left, they do not meet. */
#include "probe.h"

#include "occupancy.h"

/* Of the signed distances. It is well under the 0.02 mm that counts as touching. */
#define PRECISION_MM 5e-4

enum { MOST_ROUNDS = SP_SPARE_FACES - 2 }; /* each takes about half of the piece */

typedef struct {
    sp_bsp_worker *worker;
    const sp_swept_volume *swept;
    double margin;
    sp_vec3 *point;
} probe;

/* Only points behind this plane can be within the margin. */
static sp_plane cutting_plane(const sp_swept_volume *swept, double margin, sp_vec3 point) {
    const sp_plane bound = sp_swept_distance(swept, point, PRECISION_MM).bound;
    return (sp_plane){bound.normal, bound.offset + margin};
}

/* Steps 2 and 3. The piece is used up. */
static bool meets_piece(const probe *test, sp_polytope *piece) {
    for (int round = 0; round < MOST_ROUNDS && piece->vertices.count > 0; round++) {
        *test->point = sp_mean_point(&piece->vertices);
        const sp_plane plane = cutting_plane(test->swept, test->margin, *test->point);
        if (sp_height(plane, *test->point) < 0)
            return true;
        sp_polytope_clip(piece, plane);
    }
    return false;
}

static bool meets_tree(const probe *test, const sp_bsp_node *nodes, int tree, int depth) {
    sp_polytope *region = &test->worker->regions[depth];
    if (tree == SP_STONE)
        return meets_piece(test, region);
    const sp_plane plane = cutting_plane(test->swept, test->margin, sp_mean_point(&region->vertices));
    if (-sp_points_support(&region->vertices, sp_negate(plane.normal)) >= plane.offset)
        return false;
    for (int side = 0; side < 2; side++) {
        const int child = nodes[tree].children[side];
        if (child != SP_AIR && sp_bsp_enter_child(test->worker, depth, nodes[tree].plane, side) &&
            meets_tree(test, nodes, child, depth + 1))
            return true;
    }
    return false;
}

static bool meets_cell_as_it_is(const probe *test, size_t index) {
    const sp_bsp_cell *cell = &test->worker->stock->cells[index];
    return cell->root != SP_AIR && sp_bsp_enter_cell(test->worker, index) &&
           meets_tree(test, cell->nodes, cell->root, 0);
}

/* A tree that is out of date holds all the stone and more, so it is settled only if it is met. */
static bool meets_cell(const probe *test, size_t index) {
    if (!meets_cell_as_it_is(test, index) || !sp_bsp_ok(test->worker))
        return false;
    return !sp_bsp_settle_cell(test->worker, index) || meets_cell_as_it_is(test, index);
}

/* Step 1, for the cells from `low` up to but not including `high`. */
static bool meets_cells(const probe *test, const int low[3], const int high[3]) {
    sp_bsp_stock *stock = test->worker->stock;
    if (!sp_bsp_may_hold_stone(stock, low, high))
        return false;
    int longest = 0;
    for (int axis = 1; axis < 3; axis++)
        if (high[axis] - low[axis] > high[longest] - low[longest])
            longest = axis;
    const bool is_one_cell = high[longest] - low[longest] == 1;
    if (is_one_cell && stock->cells[sp_bsp_cell_index(stock, low)].root == SP_AIR) {
        stock->air_visits++;
        return false;
    }
    const sp_box box = {sp_bsp_grid_point(stock, low), sp_bsp_grid_point(stock, high)};
    if (sp_swept_misses_box(test->swept, box, test->margin))
        return false;
    if (is_one_cell)
        return meets_cell(test, sp_bsp_cell_index(stock, low));
    int first_high[3] = {high[0], high[1], high[2]};
    int second_low[3] = {low[0], low[1], low[2]};
    first_high[longest] = (low[longest] + high[longest]) / 2;
    second_low[longest] = first_high[longest];
    return meets_cells(test, low, first_high) || meets_cells(test, second_low, high);
}

bool sp_probe_stock(sp_bsp_stock *stock, const sp_swept_volume *swept, double margin, sp_vec3 *point) {
    sp_swept_bounds bounds;
    if (stock->main.status != SP_OK || !sp_swept_bounds_within(swept, stock->bounds, margin, &bounds))
        return false;
    sp_bsp_update_occupancy(stock);
    int low[3];
    int high[3];
    sp_bsp_locate(stock, bounds.box.min, low);
    sp_bsp_locate(stock, bounds.box.max, high);
    for (int axis = 0; axis < 3; axis++)
        high[axis]++;
    const probe test = {.worker = &stock->main, .swept = swept, .margin = margin, .point = point};
    return meets_cells(&test, low, high);
}

bool sp_probe_box(sp_bsp_worker *worker, sp_box box, const sp_swept_volume *swept, double margin,
                  sp_vec3 *point) {
    if (sp_swept_misses_box(swept, box, margin))
        return false;
    sp_polytope *piece = sp_bsp_enter_cell(worker, 0);
    if (!piece)
        return false;
    sp_polytope_set_box(piece, box);
    return meets_piece(&(probe){.worker = worker, .swept = swept, .margin = margin, .point = point}, piece);
}

bool sp_probe_triangle(const sp_vec3 triangle[3], const sp_swept_volume *const *swept, size_t count,
                       double margin, sp_vec3 *point) {
    sp_vec3 buffers[2][2 * MOST_ROUNDS];
    const sp_vec3 *corners = triangle;
    int corner_count = 3;
    for (int round = 0; round < MOST_ROUNDS; round++) {
        sp_vec3 sum = {0};
        for (int i = 0; i < corner_count; i++)
            sum = sp_add(sum, corners[i]);
        *point = sp_scale(sum, 1.0 / corner_count);
        /* The first of the volumes that the middle is not in gives the cut. */
        size_t inside = 0;
        sp_plane plane = cutting_plane(swept[0], margin, *point);
        while (sp_height(plane, *point) < 0) {
            inside++;
            if (inside == count)
                return true;
            plane = cutting_plane(swept[inside], margin, *point);
        }
        corner_count = sp_clip_face(corners, corner_count, plane, 0, buffers[round % 2]);
        corners = buffers[round % 2];
        if (corner_count == 0 || corner_count > MOST_ROUNDS)
            return false;
    }
    return false;
}

bool sp_probe_surface(const sp_surface *surface, const sp_swept_volume *swept, double margin,
                      sp_vec3 *point) {
    sp_swept_bounds bounds;
    if (!sp_swept_bounds_within(swept, surface->nodes[0].bounds, margin, &bounds))
        return false;
    uint32_t stack[SP_SURFACE_DEPTH];
    int count = 1;
    stack[0] = 0;
    while (count > 0) {
        const sp_surface_node *node = &surface->nodes[stack[--count]];
        if (!sp_boxes_overlap(&bounds.box, &node->bounds) || sp_swept_misses_box(swept, node->bounds, margin))
            continue;
        if (node->count == 0) {
            stack[count++] = node->first;
            stack[count++] = node->first + 1;
        }
        for (uint32_t i = 0; i < node->count; i++) {
            sp_vec3 triangle[3];
            sp_surface_triangle(surface, node->first + i, triangle);
            if (sp_probe_triangle(triangle, &swept, 1, margin, point))
                return true;
        }
    }
    return false;
}
