/* A convex stone round a stock of any shape, for the operations that plan on one. */
#ifndef SP_ENCLOSE_H
#define SP_ENCLOSE_H

#include "stock.h"

/* For a convex stock it is the stone itself. It has room for `cuts` more faces. The caller frees it, also
 * after a failure. */
sp_status sp_enclose_stock(sp_convex_stone *stone, const sp_stock *stock, int cuts);

#endif
