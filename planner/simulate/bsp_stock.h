/* The stone as a grid of cells that each hold a BSP tree: after Kurennov, Katz and Kovács, "Swept volume
 * evaluation using the BSP-dexel representation for the 5-axis CNC machining simulation".
 *
 * A swept volume is only noted in the cells that it meets. A cell carves all of its swept volumes together
 * once something depends on it, so the faces that one move would leave and the next take away are never made.
 */
#ifndef SP_BSP_STOCK_H
#define SP_BSP_STOCK_H

#include "polytope.h"
#include "runtime.h"
#include "swept_volume.h"

/* What stands in a tree in place of a node's index. */
enum { SP_AIR = -1, SP_STONE = -2 };

enum { SP_DEEPEST_TREE = 600, SP_DEEPEST_BLANK_TREE = SP_DEEPEST_TREE / 2, SP_SPARE_FACES = 48 };

typedef struct {
    sp_plane plane;
    int children[2];
} sp_bsp_node;

typedef struct {
    sp_bsp_node *nodes;
    int root, node_count;
    int pending; /* the last of its notes, or -1 */
} sp_bsp_cell;

typedef struct {
    int swept, earlier;
} sp_note;

typedef struct {
    int swept;
    sp_plane bound;
} sp_candidate;

/* After a failure it keeps the status, and every function returns without effect. */
typedef struct {
    sp_box bounds;
    int counts[3];
    size_t cell_count;
    sp_bsp_cell *cells;
    double tolerance;
    const sp_runtime *runtime;
    sp_status status;
    bool may_have_split; /* since pieces were last looked for */
    sp_swept_volume *swept_volumes;
    sp_note *notes;
    size_t swept_count, swept_room, note_count, note_room;
    /* The rest is scratch. */
    sp_polytope levels[SP_DEEPEST_TREE + 2];
    sp_bsp_node *built;
    sp_candidate *candidates;
    size_t built_count, built_room, candidate_room;
} sp_bsp_stock;

/* A grid of air. NULL without memory. */
sp_bsp_stock *sp_bsp_stock_create(sp_box bounds, double cell_mm, double tolerance, const sp_runtime *runtime);
void sp_bsp_stock_free(sp_bsp_stock *stock);

void sp_bsp_stock_remove(sp_bsp_stock *stock, const sp_swept_volume *swept);

/* Carves what is pending, in one cell or in all. */
void sp_bsp_stock_settle_cell(sp_bsp_stock *stock, size_t index);
void sp_bsp_stock_settle(sp_bsp_stock *stock);

/* Also polls for cancellation. */
bool sp_bsp_stock_ok(sp_bsp_stock *stock);

sp_box sp_bsp_cell_box(const sp_bsp_stock *stock, size_t index);

/* The cell that holds the point, or the nearest. */
size_t sp_bsp_cell_at(const sp_bsp_stock *stock, sp_vec3 point);

/* Visits the cells with stone that may come within `margin` of the swept volume, until `visit` returns true.
 */
bool sp_bsp_stock_near(sp_bsp_stock *stock, const sp_swept_volume *swept, double margin,
                       bool (*visit)(void *context, size_t index), void *context);

/* Walking a tree, levels[depth] is the region of the node at that depth. The first gives the root's, and the
 * second a child's; NULL where that is empty. */
sp_polytope *sp_bsp_enter_cell(sp_bsp_stock *stock, size_t index);
sp_polytope *sp_bsp_enter_child(sp_bsp_stock *stock, int depth, sp_plane plane, int side);

/* Adds a node to `built`, unless both children are the same leaf. */
int sp_bsp_add_node(sp_bsp_stock *stock, sp_plane plane, int behind, int beyond);

/* Makes `built` the cell's tree. */
void sp_bsp_replace_tree(sp_bsp_stock *stock, size_t index, int root);

#endif
