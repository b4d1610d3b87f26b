/* Finds the pieces of the whole stock from the parts of its cells.
 *
 * 1. Bring each cell's parts and links up to date.
 * 2. Unite the parts that are linked, and sum each set's mass.
 * 3. Keep the sets in which a vertex of the target lies. */
#include "bsp_pieces.h"

#include "disjoint_sets.h"
#include "fail.h"

#include <assert.h>
#include <stdlib.h>

enum { TARGET_SAMPLES = 2000 }; /* a figure in several parts has some of them in each */

/* Of the meter's step in hand, labelling takes this share and linking the rest. */
#define LABELLING_SHARE 0.7

void sp_bsp_pieces_create(sp_bsp_pieces *pieces, sp_bsp_stock *stock) {
    *pieces = (sp_bsp_pieces){.stock = stock,
                              .cells = calloc(stock->cell_count, sizeof *pieces->cells),
                              .first_part = calloc(stock->cell_count + 1, sizeof *pieces->first_part)};
    if (!pieces->cells || !pieces->first_part)
        sp_bsp_out_of_memory(&stock->main);
}

void sp_bsp_pieces_free(sp_bsp_pieces *pieces) {
    for (size_t i = 0; pieces->cells && i < pieces->stock->cell_count; i++)
        sp_cell_parts_free(&pieces->cells[i]);
    free(pieces->cells);
    free(pieces->first_part);
    free(pieces->parents);
    free(pieces->parts);
}

sp_stone_mass sp_bsp_total_mass(sp_bsp_pieces *pieces) {
    sp_bsp_stock *stock = pieces->stock;
    sp_bsp_parallel_for(stock, stock->cell_count, sp_cell_update_total, pieces->cells);
    /* The sum is made in one order, so that it does not depend on the threads. */
    sp_stone_mass total = {0};
    for (size_t i = 0; stock->main.status == SP_OK && i < stock->cell_count; i++)
        total = sp_stone_mass_sum(total, pieces->cells[i].total);
    return total;
}

static bool number_all_parts(sp_bsp_pieces *pieces) {
    const size_t cell_count = pieces->stock->cell_count;
    for (size_t i = 0; i < cell_count; i++)
        pieces->first_part[i + 1] = pieces->first_part[i] + pieces->cells[i].part_count;
    const size_t needed = (size_t)pieces->first_part[cell_count] + 1;
    uint32_t *parents = sp_grow(pieces->parents, &pieces->parent_room, needed, sizeof *parents);
    if (parents)
        pieces->parents = parents;
    sp_bsp_part *parts = sp_grow(pieces->parts, &pieces->part_room, needed, sizeof *parts);
    if (parts)
        pieces->parts = parts;
    return parents && parts;
}

/* Step 2. Afterwards every part's parent is its root. */
static void unite_parts(sp_bsp_pieces *pieces) {
    const sp_bsp_stock *stock = pieces->stock;
    const uint32_t *first = pieces->first_part;
    const size_t strides[3] = {1, (size_t)stock->counts[0],
                               (size_t)stock->counts[0] * (size_t)stock->counts[1]};
    for (uint32_t part = 0; part < first[stock->cell_count]; part++)
        pieces->parents[part] = part;
    for (size_t i = 0; i < stock->cell_count; i++)
        for (int axis = 0; axis < 3; axis++) {
            const sp_wall_links *links = &pieces->cells[i].walls[axis];
            for (size_t k = 0; k < links->count; k++)
                sp_set_unite(pieces->parents, first[i] + links->items[k].part,
                             first[i + strides[axis]] + links->items[k].neighbour_part);
        }
    for (size_t i = 0; i < stock->cell_count; i++)
        for (uint32_t part = first[i]; part < first[i + 1]; part++) {
            const uint32_t root = sp_set_root(pieces->parents, part);
            const sp_stone_mass mass = pieces->cells[i].parts[part - first[i]];
            assert(root <= part);
            pieces->parents[part] = root;
            pieces->parts[part] = (sp_bsp_part){0};
            pieces->parts[root].mass = sp_stone_mass_sum(pieces->parts[root].mass, mass);
        }
}

static sp_bsp_part *piece_of(const sp_bsp_pieces *pieces, sp_bsp_leaf leaf) {
    assert(leaf.is_stone);
    const uint32_t part = pieces->first_part[leaf.cell] + pieces->cells[leaf.cell].part_of_leaf[leaf.number];
    return &pieces->parts[pieces->parents[part]];
}

/* Step 3. */
static void choose_kept(sp_bsp_pieces *pieces, const sp_mesh *target) {
    const sp_bsp_stock *stock = pieces->stock;
    bool holds_target = false;
    for (size_t i = 0; i < target->vertex_count; i += target->vertex_count / TARGET_SAMPLES + 1) {
        const sp_vec3 vertex = target->vertices[i];
        const sp_bsp_leaf leaf = sp_bsp_leaf_in_cell(stock, sp_bsp_cell_at(stock, vertex), vertex);
        if (leaf.is_stone) {
            piece_of(pieces, leaf)->is_kept = true;
            holds_target = true;
        }
    }
    const uint32_t part_count = pieces->first_part[stock->cell_count];
    if (holds_target || part_count == 0)
        return;
    uint32_t largest = 0;
    for (uint32_t part = 1; part < part_count; part++)
        if (pieces->parts[part].mass.volume > pieces->parts[largest].mass.volume)
            largest = part;
    pieces->parts[largest].is_kept = true;
}

void sp_bsp_survey(sp_bsp_pieces *pieces, const sp_surface *target) {
    sp_bsp_stock *stock = pieces->stock;
    pieces->has_loose = false;
    pieces->kept = (sp_stone_mass){0};
    pieces->largest_loose = (sp_stone_mass){0};

    /* Step 1. */
    const double step = stock->meter->step;
    stock->meter->step = LABELLING_SHARE * step;
    sp_bsp_parallel_for(stock, stock->cell_count, sp_cell_update_parts, pieces->cells);
    sp_meter_next_step(stock->meter, (1 - LABELLING_SHARE) * step);
    sp_bsp_parallel_for(stock, stock->cell_count, sp_cell_update_links, pieces->cells);
    if (stock->main.status != SP_OK)
        return;
    if (!number_all_parts(pieces)) {
        sp_bsp_out_of_memory(&stock->main);
        return;
    }

    unite_parts(pieces);
    choose_kept(pieces, &target->mesh);
    for (uint32_t part = 0; part < pieces->first_part[stock->cell_count]; part++) {
        const sp_bsp_part *piece = &pieces->parts[part];
        if (pieces->parents[part] != part)
            continue;
        if (piece->is_kept) {
            pieces->kept = sp_stone_mass_sum(pieces->kept, piece->mass);
            continue;
        }
        pieces->has_loose = true;
        if (piece->mass.volume > pieces->largest_loose.volume)
            pieces->largest_loose = piece->mass;
    }
}

bool sp_bsp_is_kept(const sp_bsp_pieces *pieces, sp_bsp_leaf leaf) {
    return !pieces->has_loose || piece_of(pieces, leaf)->is_kept;
}

/* Builds a subtree without its loose leaves. `number` is the subtree's as a leaf. */
static int prune(const sp_bsp_pieces *pieces, size_t cell, int tree, int number) {
    if (tree == SP_AIR)
        return SP_AIR;
    if (tree == SP_STONE) {
        const sp_bsp_leaf leaf = {.cell = cell, .number = number, .is_stone = true};
        return sp_bsp_is_kept(pieces, leaf) ? SP_STONE : SP_AIR;
    }
    const sp_bsp_node *node = &pieces->stock->cells[cell].nodes[tree];
    const int behind = prune(pieces, cell, node->children[SP_BEHIND], 1 + 2 * tree + SP_BEHIND);
    const int beyond = prune(pieces, cell, node->children[SP_BEYOND], 1 + 2 * tree + SP_BEYOND);
    return sp_bsp_add_node(&pieces->stock->main, node->plane, behind, beyond);
}

static bool has_loose_part(const sp_bsp_pieces *pieces, size_t cell) {
    for (uint32_t part = pieces->first_part[cell]; part < pieces->first_part[cell + 1]; part++)
        if (!pieces->parts[pieces->parents[part]].is_kept)
            return true;
    return false;
}

sp_box sp_bsp_drop_loose(sp_bsp_pieces *pieces) {
    sp_bsp_stock *stock = pieces->stock;
    sp_box dropped = sp_box_empty();
    for (size_t i = 0; pieces->has_loose && stock->main.status == SP_OK && i < stock->cell_count; i++) {
        if (!has_loose_part(pieces, i))
            continue;
        const sp_box box = sp_bsp_cell_box(stock, i);
        dropped = sp_box_including(sp_box_including(dropped, box.min), box.max);
        sp_bsp_replace_tree(&stock->main, i, prune(pieces, i, stock->cells[i].root, 0));
    }
    pieces->has_loose = false;
    pieces->largest_loose = (sp_stone_mass){0};
    return dropped;
}
