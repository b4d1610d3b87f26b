/* The faces between a settled stock's leaves, and what follows from them: pieces, volume and the outer skin.
 */
#ifndef SP_FACES_H
#define SP_FACES_H

#include "bsp_stock.h"
#include "surface.h"

/* A leaf's number in its cell: 0 for a root that is a leaf, else 1 + 2 × its parent + its side. */
typedef struct {
    size_t cell;
    int number;
    bool is_stone;
} sp_bsp_leaf;

/* Each may be NULL. A face is counter-clockwise seen from `beyond`, and has stone on one side or on both. */
typedef struct {
    void (*face)(void *context, const sp_vec3 *corners, int count, sp_bsp_leaf behind, sp_bsp_leaf beyond);
    void (*stone)(void *context, sp_bsp_leaf leaf, double volume);
    void *context;
} sp_bsp_stock_visitor;

void sp_bsp_stock_visit(sp_bsp_stock *stock, const sp_bsp_stock_visitor *visitor);

sp_bsp_leaf sp_bsp_leaf_at(const sp_bsp_stock *stock, sp_vec3 point);

double sp_bsp_stock_volume(sp_bsp_stock *stock);

/* Removes every piece that holds no part of the target; if none does, all but the largest. */
void sp_bsp_stock_drop_loose(sp_bsp_stock *stock, const sp_surface *target);

/* The closed surface. The caller frees it, also after a failure. */
void sp_bsp_stock_mesh(sp_bsp_stock *stock, sp_mesh *mesh);

/* Fills in the stone over each of the target's vertices, and its greatest and mean. False without memory. */
bool sp_measure_leftover(const sp_bsp_stock *stock, const sp_surface *target, float *depths, double *greatest,
                         double *mean);

#endif
