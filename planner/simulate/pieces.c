/* Finding the pieces that have come free: leaves of stone that share a face are one piece. */
#include "faces.h"

#include <stdlib.h>

enum { TARGET_SAMPLES = 2000 };

typedef struct {
    uint32_t parent;
    bool stays;
    double volume;
} member;

typedef struct {
    size_t *firsts; /* each cell's first member */
    member *members;
} census;

static member *piece_of(const census *all, size_t index) {
    while (all->members[index].parent != index)
        index = all->members[index].parent = all->members[all->members[index].parent].parent;
    return &all->members[index];
}

static member *piece_at(const census *all, sp_bsp_leaf leaf) {
    return piece_of(all, all->firsts[leaf.cell] + (size_t)leaf.number);
}

static void join(void *all, const sp_vec3 *corners, int count, sp_bsp_leaf behind, sp_bsp_leaf beyond) {
    (void)corners;
    (void)count;
    member *first = piece_at(all, behind),
           *second = behind.is_stone && beyond.is_stone ? piece_at(all, beyond) : first;
    if (first == second)
        return;
    first->volume += second->volume;
    second->parent = first->parent;
}

static void weigh(void *all, sp_bsp_leaf leaf, double volume) {
    piece_at(all, leaf)->volume += volume;
}

static void choose_what_stays(const sp_bsp_stock *stock, const sp_surface *target, const census *all) {
    const sp_mesh *mesh = &target->mesh;
    bool holds_target = false;
    for (size_t i = 0; i < mesh->vertex_count; i += mesh->vertex_count / TARGET_SAMPLES + 1) {
        const sp_bsp_leaf leaf = sp_bsp_leaf_at(stock, mesh->vertices[i]);
        piece_at(all, leaf)->stays = leaf.is_stone;
        holds_target |= leaf.is_stone;
    }
    member *largest = piece_of(all, 0);
    for (size_t i = 0; i < all->firsts[stock->cell_count]; i++)
        largest = piece_of(all, i)->volume > largest->volume ? piece_of(all, i) : largest;
    largest->stays |= !holds_target;
}

static int prune(sp_bsp_stock *stock, const census *all, size_t cell, int tree, int number) {
    if (tree < 0)
        return piece_at(all, (sp_bsp_leaf){.cell = cell, .number = number})->stays ? tree : SP_AIR;
    const sp_bsp_node *node = &stock->cells[cell].nodes[tree];
    const int behind = prune(stock, all, cell, node->children[SP_BEHIND], 1 + 2 * tree);
    return sp_bsp_add_node(stock, node->plane, behind,
                           prune(stock, all, cell, node->children[SP_BEYOND], 2 + 2 * tree));
}

void sp_bsp_stock_drop_loose(sp_bsp_stock *stock, const sp_surface *target) {
    if (!stock->may_have_split)
        return;
    stock->may_have_split = false;
    sp_bsp_stock_settle(stock);
    census all = {.firsts = calloc(stock->cell_count + 1, sizeof *all.firsts)};
    for (size_t i = 0; all.firsts && i < stock->cell_count; i++)
        all.firsts[i + 1] = all.firsts[i] + 1 + 2 * (size_t)stock->cells[i].node_count;
    all.members = all.firsts ? calloc(all.firsts[stock->cell_count] + 1, sizeof *all.members) : NULL;
    if (all.members) {
        for (size_t i = 0; i < all.firsts[stock->cell_count]; i++)
            all.members[i].parent = (uint32_t)i;
        sp_bsp_stock_visit(stock, &(sp_bsp_stock_visitor){join, weigh, &all});
        choose_what_stays(stock, target, &all);
        for (size_t i = 0; i < stock->cell_count; i++)
            sp_bsp_replace_tree(stock, i, prune(stock, &all, i, stock->cells[i].root, 0));
    } else {
        stock->status = SP_NO_MEMORY;
    }
    free(all.firsts);
    free(all.members);
}
