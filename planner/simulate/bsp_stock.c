#include "bsp_stock.h"

#include "fail.h"

#include <stdlib.h>
#include <string.h>

/* These bound the memory of what is pending. */
enum {
    MOST_SWEPT_VOLUMES = 1 << 17,
    MOST_NOTES = 1 << 23,
    MOST_CELLS_ALONG = 128,
    SHARES = 32,
    FEW_NOTES = 4000
};

bool sp_bsp_stock_ok(sp_bsp_stock *stock) {
    if (stock->status == SP_OK && sp_cancelled(stock->runtime))
        stock->status = SP_CANCELLED;
    return stock->status == SP_OK;
}

static sp_vec3 grid_point(const sp_bsp_stock *stock, const int at[3]) {
    const sp_vec3 low = stock->bounds.min, size = sp_box_size(stock->bounds);
    return (sp_vec3){low.x + size.x * at[0] / stock->counts[0], low.y + size.y * at[1] / stock->counts[1],
                     low.z + size.z * at[2] / stock->counts[2]};
}

static size_t cell_index(const sp_bsp_stock *stock, const int at[3]) {
    return ((size_t)at[2] * (size_t)stock->counts[1] + (size_t)at[1]) * (size_t)stock->counts[0] +
           (size_t)at[0];
}

sp_box sp_bsp_cell_box(const sp_bsp_stock *stock, size_t index) {
    const int *counts = stock->counts, number = (int)index;
    const int at[3] = {number % counts[0], number / counts[0] % counts[1], number / counts[0] / counts[1]};
    return (sp_box){grid_point(stock, at), grid_point(stock, (int[]){at[0] + 1, at[1] + 1, at[2] + 1})};
}

size_t sp_bsp_cell_at(const sp_bsp_stock *stock, sp_vec3 point) {
    int at[3];
    for (int axis = 0; axis < 3; axis++)
        at[axis] = (int)sp_clamp(sp_component(sp_sub(point, stock->bounds.min), axis) /
                                     sp_component(sp_box_size(stock->bounds), axis) * stock->counts[axis],
                                 0, stock->counts[axis] - 1);
    return cell_index(stock, at);
}

static sp_polytope *level(sp_bsp_stock *stock, int depth) {
    sp_polytope *region = &stock->levels[depth];
    if (!region->vertices.x && !sp_polytope_create(region, SP_BOX_FACES + depth + SP_SPARE_FACES))
        stock->status = SP_NO_MEMORY;
    return stock->status == SP_OK ? region : NULL;
}

sp_polytope *sp_bsp_enter_cell(sp_bsp_stock *stock, size_t index) {
    sp_polytope *region = level(stock, 0);
    if (region)
        sp_polytope_set_box(region, sp_bsp_cell_box(stock, index));
    return region;
}

sp_polytope *sp_bsp_enter_child(sp_bsp_stock *stock, int depth, sp_plane plane, int side) {
    sp_polytope *region = level(stock, depth + 1);
    if (!region)
        return NULL;
    sp_polytope_copy(region, &stock->levels[depth]);
    sp_polytope_clip(region, side == SP_BEHIND ? plane : (sp_plane){sp_negate(plane.normal), -plane.offset});
    return region->vertices.count ? region : NULL;
}

int sp_bsp_add_node(sp_bsp_stock *stock, sp_plane plane, int behind, int beyond) {
    if (behind == beyond)
        return behind;
    sp_bsp_node *nodes = sp_grow(stock->built, &stock->built_room, stock->built_count + 1, sizeof *nodes);
    if (!nodes) {
        stock->status = SP_NO_MEMORY;
        return SP_AIR;
    }
    stock->built = nodes;
    nodes[stock->built_count] = (sp_bsp_node){plane, {behind, beyond}};
    return (int)stock->built_count++;
}

void sp_bsp_replace_tree(sp_bsp_stock *stock, size_t index, int root) {
    const size_t count = root < 0 ? 0 : stock->built_count;
    sp_bsp_node *nodes = count ? malloc(count * sizeof *nodes) : NULL;
    if (nodes)
        memcpy(nodes, stock->built, count * sizeof *nodes);
    else if (count)
        stock->status = SP_NO_MEMORY;
    free(stock->cells[index].nodes);
    stock->cells[index] = (sp_bsp_cell){nodes, count && !nodes ? SP_AIR : root, nodes ? (int)count : 0, -1};
    stock->built_count = 0;
}

sp_bsp_stock *sp_bsp_stock_create(sp_box bounds, double cell_mm, double tolerance,
                                  const sp_runtime *runtime) {
    sp_bsp_stock *stock = calloc(1, sizeof *stock);
    if (!stock)
        return NULL;
    stock->bounds = bounds;
    stock->tolerance = tolerance;
    stock->runtime = runtime;
    stock->cell_count = 1;
    for (int axis = 0; axis < 3; axis++) {
        stock->counts[axis] =
            (int)sp_clamp(round(sp_component(sp_box_size(bounds), axis) / cell_mm), 1, MOST_CELLS_ALONG);
        stock->cell_count *= (size_t)stock->counts[axis];
    }
    stock->cells = calloc(stock->cell_count, sizeof *stock->cells);
    for (size_t i = 0; stock->cells && i < stock->cell_count; i++)
        stock->cells[i] = (sp_bsp_cell){.root = SP_AIR, .pending = -1};
    if (stock->cells)
        return stock;
    sp_bsp_stock_free(stock);
    return NULL;
}

static void free_scratch(sp_bsp_stock *stock) {
    for (size_t i = 0; i < SP_COUNT_OF(stock->levels); i++)
        sp_polytope_free(&stock->levels[i]);
    free(stock->built);
    free(stock->candidates);
}

void sp_bsp_stock_free(sp_bsp_stock *stock) {
    if (!stock)
        return;
    for (size_t i = 0; stock->cells && i < stock->cell_count; i++)
        free(stock->cells[i].nodes);
    free_scratch(stock);
    free(stock->cells);
    free(stock->swept_volumes);
    free(stock->notes);
    free(stock);
}

typedef struct {
    sp_bsp_stock *stock;
    const sp_swept_volume *swept;
    double margin;
    bool (*visit)(void *context, size_t index);
    void *context;
} search;

static bool search_cells(const search *near, const int low[3], const int high[3]) {
    const sp_bsp_stock *stock = near->stock;
    int axis = 0;
    for (int other = 1; other < 3; other++)
        axis = high[other] - low[other] > high[axis] - low[axis] ? other : axis;
    const bool is_cell = high[axis] - low[axis] == 1;
    if ((is_cell && stock->cells[cell_index(stock, low)].root == SP_AIR) ||
        sp_swept_misses_box(near->swept, (sp_box){grid_point(stock, low), grid_point(stock, high)},
                            near->margin))
        return false;
    if (is_cell)
        return near->visit(near->context, cell_index(stock, low));
    int first_high[3] = {high[0], high[1], high[2]}, second_low[3] = {low[0], low[1], low[2]};
    first_high[axis] = second_low[axis] = (low[axis] + high[axis]) / 2;
    return search_cells(near, low, first_high) || search_cells(near, second_low, high);
}

bool sp_bsp_stock_near(sp_bsp_stock *stock, const sp_swept_volume *swept, double margin,
                       bool (*visit)(void *context, size_t index), void *context) {
    return stock->status == SP_OK &&
           search_cells(&(search){stock, swept, margin, visit, context}, (int[]){0, 0, 0}, stock->counts);
}

static bool add_note(void *context, size_t index) {
    sp_bsp_stock *stock = context;
    sp_note *notes = sp_grow(stock->notes, &stock->note_room, stock->note_count + 1, sizeof *notes);
    if (!notes) {
        stock->status = SP_NO_MEMORY;
        return true;
    }
    stock->notes = notes;
    notes[stock->note_count] = (sp_note){(int)stock->swept_count, stock->cells[index].pending};
    stock->cells[index].pending = (int)stock->note_count++;
    return false;
}

void sp_bsp_stock_remove(sp_bsp_stock *stock, const sp_swept_volume *swept) {
    if (stock->swept_count >= MOST_SWEPT_VOLUMES || stock->note_count >= MOST_NOTES)
        sp_bsp_stock_settle(stock);
    sp_swept_volume *swept_volumes =
        sp_grow(stock->swept_volumes, &stock->swept_room, stock->swept_count + 1, sizeof *swept_volumes);
    if (!swept_volumes) {
        stock->status = SP_NO_MEMORY;
        return;
    }
    const size_t notes = stock->note_count;
    stock->swept_volumes = swept_volumes;
    swept_volumes[stock->swept_count] = *swept;
    sp_bsp_stock_near(stock, swept, 0, add_note, stock);
    stock->swept_count += stock->note_count > notes;
    stock->may_have_split |= stock->note_count > notes;
}

typedef struct {
    const sp_bsp_stock *stock;
    sp_status statuses[SHARES];
} settling;

/* Cells are independent, so a share needs only its own scratch. */
static void settle_share(void *data, size_t share) {
    settling *all = data;
    sp_bsp_stock own = {0};
    memcpy(&own, all->stock, offsetof(sp_bsp_stock, levels));
    for (size_t i = share; i < own.cell_count; i += SHARES)
        sp_bsp_stock_settle_cell(&own, i);
    all->statuses[share] = own.status;
    free_scratch(&own);
}

void sp_bsp_stock_settle(sp_bsp_stock *stock) {
    settling all = {.stock = stock};
    if (stock->runtime->run_tasks && stock->note_count > FEW_NOTES)
        stock->runtime->run_tasks(stock->runtime->context, settle_share, &all, SHARES);
    for (size_t share = 0; share < SHARES; share++)
        stock->status = stock->status == SP_OK ? all.statuses[share] : stock->status;
    for (size_t i = 0; i < stock->cell_count; i++)
        sp_bsp_stock_settle_cell(stock, i);
    stock->swept_count = stock->note_count = 0;
}
