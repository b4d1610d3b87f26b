/* 1. A node is in stone if any of its three rays says so. They differ only by rounding.
 * 2. A dexel that lies wholly between two nodes is of a thin wall, or clips the edge of something thick. It
 * is a wall if none of the nodes round it is in stone, and then its nearest node is marked. */
#include "node_mask.h"

#include "fail.h"

#include <stdlib.h>

typedef struct {
    int index[3];
} node;

typedef struct {
    node *nodes;
    size_t count, capacity;
} node_list;

static void mark(const sp_node_mask *mask, node at) {
    const int bit = at.index[0] + 1;
    sp_mask_row(mask, at.index[1], at.index[2])[bit / SP_NODES_PER_WORD] |= UINT64_C(1)
                                                                            << bit % SP_NODES_PER_WORD;
}

static node node_on_ray(const sp_lattice *lattice, int axis, size_t ray) {
    const size_t columns = (size_t)lattice->counts[sp_column_axis(axis)];
    node at = {{0}};
    at.index[sp_column_axis(axis)] = (int)(ray % columns);
    at.index[sp_row_axis(axis)] = (int)(ray / columns);
    return at;
}

static bool has_stone_round(const sp_node_mask *mask, node at) {
    for (int z = at.index[2] - 1; z <= at.index[2] + 1; z++)
        for (int y = at.index[1] - 1; y <= at.index[1] + 1; y++)
            for (int x = at.index[0] - 1; x <= at.index[0] + 1; x++)
                if (sp_node_is_stone(mask, x, y, z))
                    return true;
    return false;
}

/* Step 1 for one ray. The nearest nodes of the dexels that hold none are added to `missed`. */
static bool mark_ray(const sp_node_mask *mask, const sp_tri_dexel *model, int axis, size_t ray,
                     node_list *missed) {
    const sp_dexel_list list = sp_dexels_of(model, axis, ray);
    node at = node_on_ray(&model->lattice, axis, ray);
    for (const sp_dexel *dexel = list.begin; dexel < list.end; dexel++) {
        const sp_node_range held = sp_nodes_between(&model->lattice, axis, dexel->low, dexel->high);
        for (at.index[axis] = held.first; at.index[axis] <= held.last; at.index[axis]++)
            mark(mask, at);
        if (held.first <= held.last)
            continue;
        node *nodes = sp_grow(missed->nodes, &missed->capacity, missed->count + 1, sizeof *nodes);
        if (!nodes)
            return false;
        at.index[axis] = sp_nearest_node(&model->lattice, axis, (dexel->low + dexel->high) / 2);
        missed->nodes = nodes;
        nodes[missed->count++] = at;
    }
    return true;
}

bool sp_node_mask_create(sp_node_mask *mask, const sp_tri_dexel *model) {
    const int *counts = model->lattice.counts;
    /* The spare word lets a reader look one node past the border. */
    *mask = (sp_node_mask){.words_per_row = ((size_t)counts[0] + 2) / SP_NODES_PER_WORD + 2,
                           .rows_per_layer = (size_t)counts[1] + 2};
    mask->words =
        calloc(mask->words_per_row * mask->rows_per_layer * ((size_t)counts[2] + 2), sizeof *mask->words);
    node_list missed = {0};
    bool has_memory = mask->words;
    for (int axis = 0; axis < 3; axis++)
        for (size_t ray = 0; has_memory && ray < sp_ray_count(&model->lattice, axis); ray++)
            has_memory = mark_ray(mask, model, axis, ray, &missed);
    /* Step 2. All are judged before any is marked, or a wall's own nodes would hide the rest of it. */
    size_t walls = 0;
    for (size_t i = 0; has_memory && i < missed.count; i++)
        if (!has_stone_round(mask, missed.nodes[i]))
            missed.nodes[walls++] = missed.nodes[i];
    for (size_t i = 0; i < walls; i++)
        mark(mask, missed.nodes[i]);
    free(missed.nodes);
    return has_memory;
}
