/* Which blocks of a stock's cells hold any stone, as a summed-volume table. It lets a probe skip the air that
 * a large body, such as the motor, moves through once the stone above it is gone. */
#ifndef SP_OCCUPANCY_H
#define SP_OCCUPANCY_H

#include "bsp_stock.h"

/* Counts the cells again if probes have visited as many empty ones as there are cells, which bounds the cost
 * of counting by what it saves. Stone is only removed, so a table that is out of date is still safe. */
void sp_bsp_update_occupancy(sp_bsp_stock *stock);

/* For the cells from `low` up to but not including `high`. False only if all are air. */
bool sp_bsp_may_hold_stone(const sp_bsp_stock *stock, const int low[3], const int high[3]);

#endif
