/* Filling a new, empty stock with the blank. A failure is left in the stock's status. */
#ifndef SP_BSP_BLANK_H
#define SP_BSP_BLANK_H

#include "bsp_stock.h"
#include "surface.h"

/* The stone is what lies within the stock's bounds and behind every plane. */
void sp_bsp_fill_convex(sp_bsp_stock *stock, const sp_plane *planes, size_t count);

/* The stone is the inside of a closed mesh, whichever way its triangles face. */
void sp_bsp_fill_mesh(sp_bsp_stock *stock, const sp_surface *surface);

#endif
