/* Brings cells up to date with the log of swept volumes.
 *
 * 1. Search the log for the swept volumes that meet the cell, the latest first.
 * 2. Now and then, if those found so far cover the cell's corners, carve them on trial. If nothing is left,
 *    the search ends. A mill's shank passes through a cleared cell again at every lower level, and this keeps
 *    the cell's cost from growing with their number.
 * 3. Otherwise carve them together, so that only the faces that are left in the end are made. Very many are
 *    carved in batches that double. The latest go deepest, so the earlier ones mostly pass through air. */
#include "carve.h"
#include "faces.h"

enum {
    FIRST_TRIAL = 4,
    TRIAL_GROWTH = 4,  /* so the trials that fail cost a third of the last carving, at most */
    FIRST_BATCH = 512, /* more than meet a cell in a fine finishing pass */
    BOX_CORNERS = 8
};

typedef struct {
    sp_bsp_worker *worker;
    size_t index;
    sp_box box;
    sp_candidate_list found;
    size_t next_trial, batch_size;
    bool changed;        /* the cell's tree */
    int covered_corners; /* so many of the first corners are known to be air, */
    size_t tried;        /* and so many candidates do not cover the next one */
} cell_search;

static bool covers_corners(cell_search *search) {
    const sp_bsp_stock *stock = search->worker->stock;
    for (; search->covered_corners < BOX_CORNERS; search->covered_corners++) {
        const int bits = search->covered_corners;
        const sp_vec3 corner = {bits & 1 ? search->box.max.x : search->box.min.x,
                                bits & 2 ? search->box.max.y : search->box.min.y,
                                bits & 4 ? search->box.max.z : search->box.min.z};
        bool is_air = !sp_bsp_leaf_in_cell(stock, search->index, corner).is_stone;
        while (!is_air && search->tried < search->found.count) {
            const sp_bsp_candidate *candidate = &search->worker->candidates[search->tried++];
            is_air =
                sp_height(candidate->bound, corner) <= stock->tolerance &&
                sp_swept_distance(candidate->swept, corner, stock->tolerance).distance <= stock->tolerance;
        }
        if (!is_air)
            return false;
        search->tried = 0;
    }
    return true;
}

/* Step 3. */
static void carve_batch(cell_search *search) {
    bool changed;
    const int root = sp_bsp_carve(search->worker, search->index, &search->found, 1, &changed);
    if (changed) {
        sp_bsp_replace_tree(search->worker, search->index, root);
        search->changed = true;
    }
    search->found.count = 0;
    search->tried = 0;
}

/* Is given each swept volume that the search finds. Ends the search if the cell is cleared. */
static bool consider(void *context, const sp_swept_volume *swept) {
    cell_search *search = context;
    sp_bsp_worker *worker = search->worker;
    const sp_vec3 center = sp_box_center(search->box);
    const sp_plane bound = sp_swept_distance(swept, center, worker->stock->tolerance).bound;
    if (sp_height(bound, center) >= sp_box_reach(search->box, bound.normal))
        return false;
    if (!sp_bsp_push_candidate(worker, &search->found, swept, bound))
        return true;
    if (search->found.count == search->batch_size) {
        carve_batch(search);
        search->batch_size *= 2;
        search->next_trial = SIZE_MAX;
        return worker->stock->cells[search->index].root == SP_AIR;
    }
    if (search->found.count < search->next_trial)
        return false;
    /* Step 2. */
    search->next_trial *= TRIAL_GROWTH;
    bool changed;
    return covers_corners(search) &&
           sp_bsp_carve(worker, search->index, &search->found, 1, &changed) == SP_AIR;
}

bool sp_bsp_settle_cell(sp_bsp_worker *worker, size_t index) {
    const sp_bsp_stock *stock = worker->stock;
    sp_bsp_cell *cell = &stock->cells[index];
    const size_t first = cell->carved;
    cell->carved = stock->log.count;
    if (cell->root == SP_AIR || first == stock->log.count)
        return false;
    cell_search search = {.worker = worker,
                          .index = index,
                          .box = sp_bsp_cell_box(stock, index),
                          .next_trial = FIRST_TRIAL,
                          .batch_size = FIRST_BATCH};
    if (sp_sweep_log_search(&stock->log, first, search.box, consider, &search)) {
        sp_bsp_replace_tree(worker, index, SP_AIR);
        return true;
    }
    if (search.found.count > 0)
        carve_batch(&search);
    return search.changed;
}

static void settle_task(sp_bsp_worker *worker, size_t index, void *context) {
    (void)context;
    sp_bsp_settle_cell(worker, index);
    worker->stock->cells[index].carved = 0;
}

void sp_bsp_settle(sp_bsp_stock *stock) {
    if (stock->log.count == 0)
        return;
    sp_bsp_parallel_for(stock, stock->cell_count, settle_task, NULL);
    if (stock->main.status == SP_OK)
        stock->log.count = 0;
}

void sp_bsp_remove(sp_bsp_stock *stock, const sp_swept_volume *swept) {
    sp_swept_bounds bounds;
    if (!sp_swept_bounds_within(swept, stock->bounds, 0, &bounds))
        return;
    if (stock->log.count == SP_LOG_CAPACITY)
        sp_bsp_settle(stock);
    if (stock->main.status != SP_OK)
        return;
    if (!sp_sweep_log_append(&stock->log, swept, &bounds))
        sp_bsp_out_of_memory(&stock->main);
    stock->removals++;
}
