/* Measuring the stock against the target and its envelope. */
#ifndef SP_MEASURE_H
#define SP_MEASURE_H

#include "stock.h"
#include "target.h"

/* The stone less the target, with the allowance. */
static inline double sp_excess_of(const sp_stock *stock, const sp_placed_target *target) {
    return sp_max(sp_stock_volume(stock) - target->volume, 0);
}

/* The volume of the stone outside the envelope. The stock is not convex. */
sp_status sp_measure_outside_envelope(const sp_stock *stock, const sp_placed_target *target, double *volume);

/* Fills the result's `stock_left`: how high the stone stands straight above the target, which has a surface.
 */
sp_status sp_measure_stock_above(const sp_stock *stock, const sp_placed_target *target,
                                 sp_operation_result *result);

#endif
