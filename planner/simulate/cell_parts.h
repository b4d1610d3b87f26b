/* The connected parts of stone within each cell, and which of them touch across the cell's walls. They are
 * kept until a tree changes, so that finding loose pieces again costs only as much as what was cut since. */
#ifndef SP_CELL_PARTS_H
#define SP_CELL_PARTS_H

#include "faces.h"

typedef struct {
    double volume;
    sp_vec3 moment; /* volume × centroid */
} sp_stone_mass;

static inline sp_stone_mass sp_stone_mass_sum(sp_stone_mass a, sp_stone_mass b) {
    return (sp_stone_mass){.volume = a.volume + b.volume, .moment = sp_add(a.moment, b.moment)};
}

typedef struct {
    uint32_t part, neighbour_part;
} sp_part_link;

typedef struct {
    sp_part_link *items;
    size_t count, room;
    uint32_t revision, neighbour_revision; /* of the two trees that these were found for */
} sp_wall_links;

/* Starts zeroed, which no filled cell's revision matches. */
typedef struct {
    sp_stone_mass total;
    uint32_t total_revision;
    uint32_t *part_of_leaf; /* by leaf number; only those of stone mean anything */
    sp_stone_mass *parts;
    uint32_t part_count, parts_revision;
    sp_wall_links walls[3]; /* toward +X, +Y and +Z */
} sp_cell_parts;

/* These are tasks for sp_bsp_parallel_for on a settled stock, whose context is the array of all cells'
 * parts. Each does nothing if what it fills is up to date. Links need the parts of all cells. */
void sp_cell_update_total(sp_bsp_worker *worker, size_t index, void *all);
void sp_cell_update_parts(sp_bsp_worker *worker, size_t index, void *all);
void sp_cell_update_links(sp_bsp_worker *worker, size_t index, void *all);

void sp_cell_parts_free(sp_cell_parts *cell);

#endif
