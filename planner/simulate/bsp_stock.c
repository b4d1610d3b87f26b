/* The grid of cells, and the memory for walking and building their trees. */
#include "bsp_stock.h"

#include "fail.h"

#include <assert.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum { INDICES_PER_CLAIM = 4 }; /* that a thread takes from a parallel loop at a time */

bool sp_bsp_ok(sp_bsp_worker *worker) {
    if (worker->status == SP_OK && sp_cancelled(worker->stock->meter->runtime))
        worker->status = SP_CANCELLED;
    return worker->status == SP_OK;
}

void sp_bsp_out_of_memory(sp_bsp_worker *worker) {
    worker->status = SP_NO_MEMORY;
}

sp_bsp_stock *sp_bsp_stock_create(sp_box bounds, double cell_mm, double tolerance, sp_progress_meter *meter) {
    sp_bsp_stock *stock = calloc(1, sizeof *stock);
    if (!stock)
        return NULL;
    stock->bounds = bounds;
    stock->tolerance = tolerance;
    stock->meter = meter;
    stock->main.stock = stock;
    stock->cell_count = 1;
    for (int axis = 0; axis < 3; axis++) {
        const double length = sp_component(sp_box_size(bounds), axis);
        stock->counts[axis] = (int)sp_clamp(round(length / cell_mm), 1, SP_MOST_CELLS_ALONG);
        stock->cell_count *= (size_t)stock->counts[axis];
    }
    assert(stock->cell_count > 0);
    stock->cells = calloc(stock->cell_count, sizeof *stock->cells);
    if (!stock->cells) {
        free(stock);
        return NULL;
    }
    for (size_t i = 0; i < stock->cell_count; i++)
        stock->cells[i] = (sp_bsp_cell){.root = SP_AIR};
    for (int axis = 0; axis < 3; axis++)
        for (int i = 0; i <= stock->counts[axis]; i++)
            stock->walls[axis][i] = sp_component(bounds.min, axis) +
                                    sp_component(sp_box_size(bounds), axis) * i / stock->counts[axis];
    return stock;
}

static void free_worker_memory(sp_bsp_worker *worker) {
    for (size_t i = 0; i < SP_COUNT_OF(worker->regions); i++)
        sp_polytope_free(&worker->regions[i]);
    free(worker->built);
    free(worker->candidates);
}

void sp_bsp_stock_free(sp_bsp_stock *stock) {
    if (!stock)
        return;
    for (size_t i = 0; i < stock->cell_count; i++)
        free(stock->cells[i].nodes);
    free_worker_memory(&stock->main);
    for (size_t i = 0; i < SP_BSP_WORKERS; i++) {
        if (stock->helpers[i])
            free_worker_memory(stock->helpers[i]);
        free(stock->helpers[i]);
    }
    free(stock->stone_below);
    sp_sweep_log_free(&stock->log);
    free(stock->cells);
    free(stock);
}

sp_vec3 sp_bsp_grid_point(const sp_bsp_stock *stock, const int at[3]) {
    return (sp_vec3){stock->walls[0][at[0]], stock->walls[1][at[1]], stock->walls[2][at[2]]};
}

size_t sp_bsp_cell_index(const sp_bsp_stock *stock, const int at[3]) {
    const size_t row = (size_t)at[2] * (size_t)stock->counts[1] + (size_t)at[1];
    return row * (size_t)stock->counts[0] + (size_t)at[0];
}

sp_box sp_bsp_cell_box(const sp_bsp_stock *stock, size_t index) {
    assert(index < stock->cell_count);
    const int row = (int)index / stock->counts[0];
    const int low[3] = {(int)index % stock->counts[0], row % stock->counts[1], row / stock->counts[1]};
    const int high[3] = {low[0] + 1, low[1] + 1, low[2] + 1};
    return (sp_box){sp_bsp_grid_point(stock, low), sp_bsp_grid_point(stock, high)};
}

void sp_bsp_locate(const sp_bsp_stock *stock, sp_vec3 point, int at[3]) {
    for (int axis = 0; axis < 3; axis++) {
        const double share = sp_component(sp_sub(point, stock->bounds.min), axis) /
                             sp_component(sp_box_size(stock->bounds), axis);
        at[axis] = (int)sp_clamp(share * stock->counts[axis], 0, stock->counts[axis] - 1);
    }
}

size_t sp_bsp_cell_at(const sp_bsp_stock *stock, sp_vec3 point) {
    int at[3];
    sp_bsp_locate(stock, point, at);
    return sp_bsp_cell_index(stock, at);
}

/* A round takes every `round_count`th index, so that all rounds cost about the same. */
typedef struct {
    sp_bsp_stock *stock;
    sp_bsp_task *task;
    void *context;
    size_t count, round, round_count;
    atomic_size_t claimed;
    atomic_bool lacks_memory;
} parallel_loop;

static void work_through_round(parallel_loop *loop, sp_bsp_worker *worker) {
    while (sp_bsp_ok(worker)) {
        const size_t first = atomic_fetch_add(&loop->claimed, INDICES_PER_CLAIM);
        for (size_t rank = first; rank < first + INDICES_PER_CLAIM; rank++) {
            const size_t index = loop->round + rank * loop->round_count;
            if (index >= loop->count || worker->status != SP_OK)
                return;
            loop->task(worker, index, loop->context);
        }
    }
}

static void run_helper(void *data, size_t number) {
    parallel_loop *loop = data;
    if (loop->round + atomic_load(&loop->claimed) * loop->round_count >= loop->count)
        return;
    sp_bsp_worker **helper = &loop->stock->helpers[number];
    if (!*helper)
        *helper = calloc(1, sizeof **helper);
    if (!*helper) {
        atomic_store(&loop->lacks_memory, true);
        return;
    }
    (*helper)->stock = loop->stock;
    work_through_round(loop, *helper);
}

static void run_round(parallel_loop *loop) {
    sp_bsp_stock *stock = loop->stock;
    atomic_store(&loop->claimed, 0);
    if (!stock->meter->runtime->run_tasks) {
        work_through_round(loop, &stock->main);
        return;
    }
    sp_run_tasks(stock->meter->runtime, run_helper, loop, SP_BSP_WORKERS);
    if (atomic_load(&loop->lacks_memory))
        sp_bsp_out_of_memory(&stock->main);
    for (size_t i = 0; i < SP_BSP_WORKERS; i++)
        if (stock->helpers[i] && stock->helpers[i]->status != SP_OK)
            stock->main.status = stock->helpers[i]->status;
}

void sp_bsp_parallel_for(sp_bsp_stock *stock, size_t count, sp_bsp_task *task, void *context) {
    /* Only the calling thread may report progress, so there is a round for each hundredth of the whole. A
     * prime count does not fall in step with the grid's rows. */
    static const size_t primes[] = {1, 2, 3, 5, 7, 11, 17, 29, 41, 59};
    size_t choice = 0;
    while (choice + 1 < SP_COUNT_OF(primes) && (double)primes[choice] < 100 * stock->meter->step)
        choice++;
    parallel_loop loop = {
        .stock = stock, .task = task, .context = context, .count = count, .round_count = primes[choice]};
    for (; loop.round < loop.round_count && loop.round < count; loop.round++) {
        if (!sp_bsp_ok(&stock->main))
            return;
        run_round(&loop);
        sp_meter_report(stock->meter, (double)(loop.round + 1) / (double)loop.round_count);
    }
}

/* A region at some depth has one face for each plane above it. */
static sp_polytope *region_at(sp_bsp_worker *worker, int depth) {
    assert(depth >= 0 && (size_t)depth < SP_COUNT_OF(worker->regions));
    sp_polytope *region = &worker->regions[depth];
    if (!region->vertices.x && !sp_polytope_create(region, SP_BOX_FACES + depth + SP_SPARE_FACES))
        sp_bsp_out_of_memory(worker);
    return worker->status == SP_OK ? region : NULL;
}

sp_polytope *sp_bsp_enter_cell(sp_bsp_worker *worker, size_t index) {
    sp_polytope *region = region_at(worker, 0);
    if (region)
        sp_polytope_set_box(region, sp_bsp_cell_box(worker->stock, index));
    return region;
}

sp_polytope *sp_bsp_enter_child(sp_bsp_worker *worker, int depth, sp_plane plane, int side) {
    sp_polytope *region = region_at(worker, depth + 1);
    if (!region)
        return NULL;
    sp_polytope_copy(region, &worker->regions[depth]);
    sp_polytope_clip(region, sp_plane_keeping(plane, side));
    return region->vertices.count > 0 ? region : NULL;
}

int sp_bsp_add_node(sp_bsp_worker *worker, sp_plane plane, int behind, int beyond) {
    if (behind == beyond) {
        assert(behind < 0);
        return behind;
    }
    sp_bsp_node *nodes = sp_grow(worker->built, &worker->built_room, worker->built_count + 1, sizeof *nodes);
    if (!nodes) {
        sp_bsp_out_of_memory(worker);
        return SP_AIR;
    }
    worker->built = nodes;
    nodes[worker->built_count] = (sp_bsp_node){.plane = plane, .children = {behind, beyond}};
    return (int)worker->built_count++;
}

void sp_bsp_replace_tree(sp_bsp_worker *worker, size_t index, int root) {
    sp_bsp_cell *cell = &worker->stock->cells[index];
    const size_t count = root < 0 ? 0 : worker->built_count;
    worker->built_count = 0;
    sp_bsp_node *nodes = NULL;
    if (count > 0) {
        nodes = malloc(count * sizeof *nodes);
        if (!nodes) {
            sp_bsp_out_of_memory(worker);
            return;
        }
        memcpy(nodes, worker->built, count * sizeof *nodes);
    }
    free(cell->nodes);
    cell->nodes = nodes;
    cell->root = root;
    cell->node_count = (int)count;
    cell->revision++;
}
