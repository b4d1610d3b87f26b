/* The leaves of settled cells, and the faces between them. */
#ifndef SP_FACES_H
#define SP_FACES_H

#include "bsp_stock.h"

/* A leaf's number in its cell is 0 for a root that is a leaf, and else 1 + 2 × its parent + its side. */
typedef struct {
    size_t cell;
    int number;
    bool is_stone;
} sp_bsp_leaf;

static inline size_t sp_bsp_leaf_numbers(const sp_bsp_cell *cell) {
    return 1 + 2 * (size_t)cell->node_count;
}

sp_bsp_leaf sp_bsp_leaf_in_cell(const sp_bsp_stock *stock, size_t index, sp_vec3 point);

/* Each function may be NULL. A face is counter-clockwise seen from `beyond`, and has stone on one side or on
 * both. */
typedef struct {
    void (*face)(void *context, const sp_vec3 *corners, int count, sp_bsp_leaf behind, sp_bsp_leaf beyond);
    void (*stone)(void *context, sp_bsp_leaf leaf, const sp_polytope *region);
    void *context;
} sp_bsp_visitor;

/* Visits a cell's leaves of stone, and the faces between its own leaves. */
void sp_bsp_visit_interior(sp_bsp_worker *worker, size_t index, const sp_bsp_visitor *visitor);

/* Visits the faces on one of a cell's walls, numbered as by sp_box_face. The cell is behind each of them. */
void sp_bsp_visit_wall(const sp_bsp_stock *stock, size_t index, int wall, const sp_bsp_visitor *visitor);

/* The cell on the other side of a wall, or SIZE_MAX at the edge of the grid. */
size_t sp_bsp_neighbour(const sp_bsp_stock *stock, size_t index, int wall);

/* The closed surface of a settled stock. The caller frees it, also after a failure. */
void sp_bsp_stock_mesh(sp_bsp_stock *stock, sp_mesh *mesh);

#endif
