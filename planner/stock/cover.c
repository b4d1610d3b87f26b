/* An upright dexel covers the four columns of cubes round its ray, from the node below it to the node above.
 * That takes in every cube that has a corner in stone. The level dexels add only the cubes round their ends,
 * which matters where a thin wall stands between the nodes. */
#include "cover.h"

#include <assert.h>
#include <stdlib.h>

/* A leaf of the tree bounds the cover within one brick of cubes. A large model gets larger bricks. */
enum { LEAST_BRICK_CUBES = 4, MOST_BRICKS = 100000 };

/* The cubes from min up to, but not including, max. Cube i lies between the nodes i − 1 and i. */
typedef struct {
    int min[3], max[3];
} cube_range;

typedef void cube_visitor(void *context, cube_range cubes);

static int cube_at(const sp_lattice *lattice, int axis, double position) {
    return (int)sp_clamp(sp_node_index(lattice, axis, position) + 1, 0, lattice->counts[axis]);
}

/* The low face of a cube, kept within the lattice's box, which holds all the stone. */
static double cube_face(const sp_lattice *lattice, int axis, int cube) {
    return sp_node_position(lattice, axis, sp_clamp(cube - 1, -0.5, lattice->counts[axis] - 0.5));
}

static void visit_ray(const sp_tri_dexel *model, int axis, int column, int row, cube_visitor *visit,
                      void *context) {
    const sp_lattice *lattice = &model->lattice;
    const sp_dexel_list list = sp_dexels_of(model, axis, sp_ray_index(lattice, axis, column, row));
    cube_range cubes;
    cubes.min[sp_column_axis(axis)] = column;
    cubes.max[sp_column_axis(axis)] = column + 2;
    cubes.min[sp_row_axis(axis)] = row;
    cubes.max[sp_row_axis(axis)] = row + 2;
    for (const sp_dexel *dexel = list.begin; dexel < list.end; dexel++) {
        const int first = cube_at(lattice, axis, dexel->low);
        const int last = cube_at(lattice, axis, dexel->high);
        if (axis != 2) {
            cubes.min[axis] = first;
            cubes.max[axis] = first + 1;
            visit(context, cubes);
        }
        cubes.min[axis] = axis == 2 ? first : last;
        cubes.max[axis] = last + 1;
        visit(context, cubes);
    }
}

static void visit_cover(const sp_tri_dexel *model, cube_visitor *visit, void *context) {
    for (int axis = 0; axis < 3; axis++)
        for (int row = 0; row < model->lattice.counts[sp_row_axis(axis)]; row++)
            for (int column = 0; column < model->lattice.counts[sp_column_axis(axis)]; column++)
                visit_ray(model, axis, column, row, visit, context);
}

static void add_to_columns(void *context, cube_range cubes) {
    sp_column_cover *cover = context;
    const sp_span added = {cube_face(&cover->lattice, 2, cubes.min[2]),
                           cube_face(&cover->lattice, 2, cubes.max[2])};
    for (int row = cubes.min[1]; row < cubes.max[1]; row++)
        for (int column = cubes.min[0]; column < cubes.max[0]; column++) {
            sp_span *heights = &cover->heights[(size_t)row * (size_t)cover->columns + (size_t)column];
            *heights = (sp_span){sp_min(heights->low, added.low), sp_max(heights->high, added.high)};
        }
}

bool sp_column_cover_create(sp_column_cover *cover, const sp_tri_dexel *model) {
    *cover = (sp_column_cover){.lattice = model->lattice,
                               .columns = model->lattice.counts[0] + 1,
                               .rows = model->lattice.counts[1] + 1};
    const size_t count = (size_t)cover->columns * (size_t)cover->rows;
    cover->heights = malloc(count * sizeof *cover->heights);
    if (!cover->heights)
        return false;
    for (size_t i = 0; i < count; i++)
        cover->heights[i] = (sp_span){INFINITY, -INFINITY};
    visit_cover(model, add_to_columns, cover);
    return true;
}

sp_span sp_heights_within(const sp_column_cover *cover, sp_vec2 low, sp_vec2 high) {
    const sp_lattice *lattice = &cover->lattice;
    const int last_row = cube_at(lattice, 1, high.y);
    const int last_column = cube_at(lattice, 0, high.x);
    sp_span all = {INFINITY, -INFINITY};
    for (int row = cube_at(lattice, 1, low.y); row <= last_row; row++)
        for (int column = cube_at(lattice, 0, low.x); column <= last_column; column++) {
            const sp_span heights = cover->heights[(size_t)row * (size_t)cover->columns + (size_t)column];
            all = (sp_span){sp_min(all.low, heights.low), sp_max(all.high, heights.high)};
        }
    return all;
}

typedef struct {
    const sp_lattice *lattice;
    int size;           /* of a brick, in cubes */
    int counts[3];      /* of bricks */
    cube_range *bricks; /* what is covered in each; max[0] is 0 where nothing is */
    sp_box_tree *tree;
} tree_builder;

static cube_range *brick_at(const tree_builder *work, const int at[3]) {
    return &work->bricks[((size_t)at[2] * (size_t)work->counts[1] + (size_t)at[1]) * (size_t)work->counts[0] +
                         (size_t)at[0]];
}

static void add_to_brick(const tree_builder *work, const int at[3], cube_range cubes) {
    cube_range *brick = brick_at(work, at);
    const bool was_empty = brick->max[0] == 0;
    for (int axis = 0; axis < 3; axis++) {
        const int start = at[axis] * work->size;
        const int min = cubes.min[axis] > start ? cubes.min[axis] : start;
        const int max = cubes.max[axis] < start + work->size ? cubes.max[axis] : start + work->size;
        if (was_empty || min < brick->min[axis])
            brick->min[axis] = min;
        if (max > brick->max[axis])
            brick->max[axis] = max;
    }
}

static void add_to_bricks(void *context, cube_range cubes) {
    const tree_builder *work = context;
    for (int z = cubes.min[2] / work->size; z * work->size < cubes.max[2]; z++)
        for (int y = cubes.min[1] / work->size; y * work->size < cubes.max[1]; y++)
            for (int x = cubes.min[0] / work->size; x * work->size < cubes.max[0]; x++)
                add_to_brick(work, (int[]){x, y, z}, cubes);
}

static sp_vec3 cube_corner(const sp_lattice *lattice, const int cube[3]) {
    return (sp_vec3){cube_face(lattice, 0, cube[0]), cube_face(lattice, 1, cube[1]),
                     cube_face(lattice, 2, cube[2])};
}

/* Appends the subtree over a range of bricks, which is halved along its longest side. Returns whether it has
 * any stone. */
static bool build_subtree(const tree_builder *work, cube_range bricks) {
    sp_box_tree *tree = work->tree;
    int axis = 0;
    for (int other = 1; other < 3; other++)
        if (bricks.max[other] - bricks.min[other] > bricks.max[axis] - bricks.min[axis])
            axis = other;
    if (bricks.max[axis] - bricks.min[axis] == 1) {
        const cube_range *cubes = brick_at(work, bricks.min);
        if (cubes->max[0] == 0)
            return false;
        tree->nodes[tree->count++] = (sp_box_node){
            .bounds = {cube_corner(work->lattice, cubes->min), cube_corner(work->lattice, cubes->max)}};
        return true;
    }
    cube_range lower = bricks;
    cube_range upper = bricks;
    lower.max[axis] = (bricks.min[axis] + bricks.max[axis]) / 2;
    upper.min[axis] = lower.max[axis];
    const size_t own = tree->count++;
    if (!build_subtree(work, lower)) {
        tree->count = own;
        return build_subtree(work, upper);
    }
    const size_t second_child = tree->count;
    sp_box_node node = {.bounds = tree->nodes[own + 1].bounds, .second_child = SP_NO_SECOND_CHILD};
    if (build_subtree(work, upper)) {
        const sp_box other = tree->nodes[second_child].bounds;
        node.bounds = sp_box_including(sp_box_including(node.bounds, other.min), other.max);
        node.second_child = second_child;
    }
    tree->nodes[own] = node;
    return true;
}

bool sp_box_tree_create(sp_box_tree *tree, const sp_tri_dexel *model) {
    const int *nodes = model->lattice.counts;
    const double cubes = (nodes[0] + 1.0) * (nodes[1] + 1.0) * (nodes[2] + 1.0);
    tree_builder work = {.lattice = &model->lattice,
                         .size = (int)sp_max(ceil(cbrt(cubes / MOST_BRICKS)), LEAST_BRICK_CUBES),
                         .tree = tree};
    size_t brick_count = 1;
    for (int axis = 0; axis < 3; axis++) {
        work.counts[axis] = nodes[axis] / work.size + 1;
        brick_count *= (size_t)work.counts[axis];
    }
    work.bricks = calloc(brick_count, sizeof *work.bricks);
    *tree = (sp_box_tree){.nodes = calloc(2 * brick_count, sizeof *tree->nodes)};
    const bool has_memory = work.bricks && tree->nodes;
    if (has_memory) {
        visit_cover(model, add_to_bricks, &work);
        build_subtree(&work, (cube_range){.max = {work.counts[0], work.counts[1], work.counts[2]}});
        assert(tree->count < 2 * brick_count);
    }
    free(work.bricks);
    return has_memory;
}

static bool subtree_is_clear(const sp_box_tree *tree, size_t index,
                             bool (*is_clear)(const void *context, const sp_box *box), const void *context) {
    const sp_box_node *node = &tree->nodes[index];
    if (node->second_child == SP_NO_SECOND_CHILD)
        return subtree_is_clear(tree, index + 1, is_clear, context);
    if (is_clear(context, &node->bounds))
        return true;
    return node->second_child != 0 && subtree_is_clear(tree, index + 1, is_clear, context) &&
           subtree_is_clear(tree, node->second_child, is_clear, context);
}

bool sp_box_tree_is_clear(const sp_box_tree *tree, bool (*is_clear)(const void *context, const sp_box *box),
                          const void *context) {
    return tree->count == 0 || subtree_is_clear(tree, 0, is_clear, context);
}
