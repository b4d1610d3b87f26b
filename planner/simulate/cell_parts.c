/* Connected-component labelling of one cell's leaves.
 *
 * 1. Unite the leaves of stone that share a face.
 * 2. Number the sets that hold stone, and sum each one's volume and moment.
 * 3. On each upper wall, list the pairs of parts that share a face. */
#include "cell_parts.h"

#include "disjoint_sets.h"
#include "fail.h"

#include <assert.h>
#include <stdlib.h>

static sp_stone_mass mass_of(const sp_polytope *region) {
    return (sp_stone_mass){.volume = region->volume, .moment = region->moment};
}

static void add_to_total(void *context, sp_bsp_leaf leaf, const sp_polytope *region) {
    (void)leaf;
    sp_stone_mass *total = context;
    *total = sp_stone_mass_sum(*total, mass_of(region));
}

void sp_cell_update_total(sp_bsp_worker *worker, size_t index, void *all) {
    sp_cell_parts *cell = &((sp_cell_parts *)all)[index];
    const uint32_t revision = worker->stock->cells[index].revision;
    if (cell->total_revision == revision)
        return;
    cell->total = (sp_stone_mass){0};
    cell->total_revision = revision;
    sp_bsp_visit_interior(worker, index, &(sp_bsp_visitor){.stone = add_to_total, .context = &cell->total});
}

/* Both arrays go by leaf number. */
typedef struct {
    uint32_t *parents;
    sp_stone_mass *masses;
} leaf_sets;

static void unite_leaves(void *context, const sp_vec3 *corners, int count, sp_bsp_leaf behind,
                         sp_bsp_leaf beyond) {
    (void)corners;
    (void)count;
    const leaf_sets *sets = context;
    if (behind.is_stone && beyond.is_stone)
        sp_set_unite(sets->parents, (uint32_t)behind.number, (uint32_t)beyond.number);
}

static void weigh_leaf(void *context, sp_bsp_leaf leaf, const sp_polytope *region) {
    const leaf_sets *sets = context;
    sets->masses[leaf.number] = mass_of(region);
}

static bool is_stone_leaf(const sp_bsp_cell *tree, uint32_t number) {
    if (number == 0)
        return tree->root == SP_STONE;
    return tree->nodes[(number - 1) / 2].children[(number - 1) % 2] == SP_STONE;
}

/* Step 2, in place: each leaf's parent becomes its part, and the parts' masses gather at the array's start.
 * A leaf's parent comes before it, so it already holds its part. */
static uint32_t number_parts(const sp_bsp_cell *tree, leaf_sets sets) {
    uint32_t part_count = 0;
    for (uint32_t leaf = 0; leaf < sp_bsp_leaf_numbers(tree); leaf++) {
        if (!is_stone_leaf(tree, leaf))
            continue;
        const uint32_t parent = sets.parents[leaf];
        assert(parent <= leaf && part_count <= leaf);
        if (parent == leaf) {
            sets.masses[part_count] = sets.masses[leaf];
            sets.parents[leaf] = part_count++;
        } else {
            const uint32_t part = sets.parents[parent];
            sets.masses[part] = sp_stone_mass_sum(sets.masses[part], sets.masses[leaf]);
            sets.parents[leaf] = part;
        }
    }
    return part_count;
}

void sp_cell_update_parts(sp_bsp_worker *worker, size_t index, void *all) {
    sp_cell_parts *cell = &((sp_cell_parts *)all)[index];
    const sp_bsp_cell *tree = &worker->stock->cells[index];
    if (cell->parts_revision == tree->revision)
        return;
    const size_t numbers = sp_bsp_leaf_numbers(tree);
    leaf_sets sets = {.parents = calloc(numbers, sizeof *sets.parents),
                      .masses = calloc(numbers, sizeof *sets.masses)};
    free(cell->part_of_leaf);
    free(cell->parts);
    cell->part_of_leaf = sets.parents;
    cell->parts = sets.masses;
    if (!sets.parents || !sets.masses) {
        sp_bsp_out_of_memory(worker);
        return;
    }

    /* Step 1. */
    for (uint32_t leaf = 0; leaf < numbers; leaf++)
        sets.parents[leaf] = leaf;
    sp_bsp_visit_interior(worker, index,
                          &(sp_bsp_visitor){.face = unite_leaves, .stone = weigh_leaf, .context = &sets});

    cell->part_count = number_parts(tree, sets);
    cell->total = (sp_stone_mass){0};
    for (uint32_t part = 0; part < cell->part_count; part++)
        cell->total = sp_stone_mass_sum(cell->total, cell->parts[part]);
    cell->parts_revision = tree->revision;
    cell->total_revision = tree->revision;

    /* There are far fewer parts than leaves, so most of the array is given back. */
    sp_stone_mass *shrunk = realloc(cell->parts, (cell->part_count + 1) * sizeof *shrunk);
    if (shrunk)
        cell->parts = shrunk;
    else
        sp_bsp_out_of_memory(worker);
}

typedef struct {
    sp_bsp_worker *worker;
    const sp_cell_parts *all;
    sp_wall_links *links;
} wall_linker;

static void link_leaves(void *context, const sp_vec3 *corners, int count, sp_bsp_leaf behind,
                        sp_bsp_leaf beyond) {
    (void)corners;
    (void)count;
    const wall_linker *work = context;
    if (!behind.is_stone || !beyond.is_stone)
        return;
    const sp_part_link link = {.part = work->all[behind.cell].part_of_leaf[behind.number],
                               .neighbour_part = work->all[beyond.cell].part_of_leaf[beyond.number]};
    sp_wall_links *links = work->links;
    for (size_t i = links->count; i > 0; i--)
        if (links->items[i - 1].part == link.part &&
            links->items[i - 1].neighbour_part == link.neighbour_part)
            return;
    sp_part_link *items = sp_grow(links->items, &links->room, links->count + 1, sizeof *items);
    if (!items) {
        sp_bsp_out_of_memory(work->worker);
        return;
    }
    links->items = items;
    items[links->count++] = link;
}

/* Step 3. */
void sp_cell_update_links(sp_bsp_worker *worker, size_t index, void *all) {
    const sp_bsp_stock *stock = worker->stock;
    sp_cell_parts *cell = &((sp_cell_parts *)all)[index];
    for (int axis = 0; axis < 3; axis++) {
        sp_wall_links *links = &cell->walls[axis];
        /* A wall with no links can gain none, since stone is only ever removed. */
        if (links->revision != 0 && links->count == 0)
            continue;
        const int wall = 2 * axis + 1;
        const size_t neighbour = sp_bsp_neighbour(stock, index, wall);
        const uint32_t neighbour_revision = neighbour == SIZE_MAX ? 0 : stock->cells[neighbour].revision;
        if (links->revision == stock->cells[index].revision &&
            links->neighbour_revision == neighbour_revision)
            continue;
        links->revision = stock->cells[index].revision;
        links->neighbour_revision = neighbour_revision;
        links->count = 0;
        wall_linker work = {.worker = worker, .all = all, .links = links};
        sp_bsp_visit_wall(stock, index, wall, &(sp_bsp_visitor){.face = link_leaves, .context = &work});
    }
}

void sp_cell_parts_free(sp_cell_parts *cell) {
    free(cell->part_of_leaf);
    free(cell->parts);
    for (int axis = 0; axis < 3; axis++)
        free(cell->walls[axis].items);
}
