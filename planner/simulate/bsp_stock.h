/* The stone as a grid of cells that each hold a binary space partitioning (BSP) tree: after Kurennov, Katz
 * and Kovács, "Swept volume evaluation using the BSP-dexel representation for the 5-axis CNC machining
 * simulation".
 *
 * Carving is lazy. A swept volume is only appended to a log, and a cell is brought up to date, or settled,
 * once something depends on it. So the faces that one move would leave and the next would take away are never
 * made. A cell that is not settled holds all of its true stone, and perhaps more. */
#ifndef SP_BSP_STOCK_H
#define SP_BSP_STOCK_H

#include "progress_meter.h"
#include "sweep_log.h"

/* The leaves, which stand in a tree in place of a node's index. */
enum { SP_AIR = -1, SP_STONE = -2 };

enum {
    SP_DEEPEST_TREE = 600, /* bounds the recursion; a region this deep is classified by its middle */
    SP_DEEPEST_BLANK_TREE = SP_DEEPEST_TREE / 2,
    SP_SPARE_FACES = 48, /* how often a probe may clip a region further */
    SP_MOST_CELLS_ALONG = 128,
    SP_BSP_WORKERS = 32
};

typedef struct {
    sp_plane plane;
    int children[2]; /* by SP_BEHIND and SP_BEYOND */
} sp_bsp_node;

typedef struct {
    sp_bsp_node *nodes;
    int root, node_count;
    size_t carved;     /* so many of the log's swept volumes are already taken out of the tree */
    uint32_t revision; /* counts the changes of the tree */
} sp_bsp_cell;

/* A swept volume that may meet a region, with its latest tangent plane. */
typedef struct {
    const sp_swept_volume *swept;
    sp_plane bound;
} sp_bsp_candidate;

/* A list in a worker's stack of candidates. It stands for the union of its swept volumes. */
typedef struct {
    size_t first, count;
} sp_candidate_list;

typedef struct sp_bsp_stock sp_bsp_stock;

/* The memory that one thread needs to walk and build trees. */
typedef struct {
    sp_bsp_stock *stock;
    sp_status status;
    sp_polytope regions[SP_DEEPEST_TREE + 2]; /* during a walk, the region of the node at each depth */
    sp_bsp_node *built;                       /* the tree that is being built, children before parents */
    size_t built_count, built_room;
    sp_bsp_candidate *candidates; /* a stack of lists */
    size_t candidate_room;
} sp_bsp_worker;

struct sp_bsp_stock {
    sp_box bounds;
    int counts[3];
    double walls[3][SP_MOST_CELLS_ALONG + 1]; /* where they stand on each axis */
    size_t cell_count;
    sp_bsp_cell *cells; /* X runs fastest */
    double tolerance;   /* within which curved faces are followed, in mm */
    sp_progress_meter *meter;
    int *stone_below;  /* see occupancy.h; NULL until it is first needed */
    size_t air_visits; /* by probes, since that was last counted */
    sp_sweep_log log;
    size_t removals; /* counts all that was ever removed, so that a caller can tell if anything was */
    /* The calling thread's. Its status is the stock's: after a failure every function returns early. */
    sp_bsp_worker main;
    sp_bsp_worker *helpers[SP_BSP_WORKERS]; /* made when first needed */
};

/* A grid of air. NULL without memory. */
sp_bsp_stock *sp_bsp_stock_create(sp_box bounds, double cell_mm, double tolerance, sp_progress_meter *meter);
void sp_bsp_stock_free(sp_bsp_stock *stock);

/* False after a failure. It also polls for cancellation. */
bool sp_bsp_ok(sp_bsp_worker *worker);
void sp_bsp_out_of_memory(sp_bsp_worker *worker);

/* ---- The grid ---- */

/* `at` counts cells from the lowest corner, up to and including `counts`. */
sp_vec3 sp_bsp_grid_point(const sp_bsp_stock *stock, const int at[3]);
size_t sp_bsp_cell_index(const sp_bsp_stock *stock, const int at[3]);
sp_box sp_bsp_cell_box(const sp_bsp_stock *stock, size_t index);

/* The cell that holds the point, or the nearest: as its place in the grid, and as its index. */
void sp_bsp_locate(const sp_bsp_stock *stock, sp_vec3 point, int at[3]);
size_t sp_bsp_cell_at(const sp_bsp_stock *stock, sp_vec3 point);

/* Calls `task` for each index below `count`, on the runtime's threads, and advances the meter's step. A task
 * may change only what belongs to its index. */
typedef void sp_bsp_task(sp_bsp_worker *worker, size_t index, void *context);
void sp_bsp_parallel_for(sp_bsp_stock *stock, size_t count, sp_bsp_task *task, void *context);

/* ---- Walking and building trees ---- */

/* These set worker->regions[0] and worker->regions[depth + 1]. NULL where the region is empty, or after a
 * failure. */
sp_polytope *sp_bsp_enter_cell(sp_bsp_worker *worker, size_t index);
sp_polytope *sp_bsp_enter_child(sp_bsp_worker *worker, int depth, sp_plane plane, int side);

/* Adds a node to the tree that is being built, and returns it. If both children are the same leaf, it
 * returns that leaf instead. */
int sp_bsp_add_node(sp_bsp_worker *worker, sp_plane plane, int behind, int beyond);

/* Makes the tree that was built the cell's own. */
void sp_bsp_replace_tree(sp_bsp_worker *worker, size_t index, int root);

/* ---- Removing stone ---- */

void sp_bsp_remove(sp_bsp_stock *stock, const sp_swept_volume *swept);

/* Carves what the log holds for one cell, and returns whether its tree changed. */
bool sp_bsp_settle_cell(sp_bsp_worker *worker, size_t index);
void sp_bsp_settle(sp_bsp_stock *stock);

#endif
