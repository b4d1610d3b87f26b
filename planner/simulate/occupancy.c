/* The table holds, for each corner of the grid, how many cells with stone lie below it on all three axes. The
 * count in any block then follows from its eight corners, by inclusion and exclusion. */
#include "occupancy.h"

#include <stdlib.h>

static int *entry(const sp_bsp_stock *stock, int x, int y, int z) {
    return &stock->stone_below[(z * (stock->counts[1] + 1) + y) * (stock->counts[0] + 1) + x];
}

void sp_bsp_update_occupancy(sp_bsp_stock *stock) {
    if (stock->air_visits <= stock->cell_count)
        return;
    stock->air_visits = 0;
    const int *counts = stock->counts;
    if (!stock->stone_below) {
        const int corner_count = (counts[0] + 1) * (counts[1] + 1) * (counts[2] + 1);
        stock->stone_below = calloc((size_t)corner_count, sizeof *stock->stone_below);
    }
    if (!stock->stone_below) {
        sp_bsp_out_of_memory(&stock->main);
        return;
    }
    const sp_bsp_cell *cell = stock->cells;
    for (int z = 1; z <= counts[2]; z++)
        for (int y = 1; y <= counts[1]; y++) {
            int in_row = 0;
            for (int x = 1; x <= counts[0]; x++) {
                if (cell->root != SP_AIR)
                    in_row++;
                cell++;
                *entry(stock, x, y, z) = in_row + *entry(stock, x, y - 1, z) + *entry(stock, x, y, z - 1) -
                                         *entry(stock, x, y - 1, z - 1);
            }
        }
}

/* In the block's columns, below a level. */
static int count_below(const sp_bsp_stock *stock, const int low[3], const int high[3], int z) {
    return *entry(stock, high[0], high[1], z) - *entry(stock, low[0], high[1], z) -
           *entry(stock, high[0], low[1], z) + *entry(stock, low[0], low[1], z);
}

bool sp_bsp_may_hold_stone(const sp_bsp_stock *stock, const int low[3], const int high[3]) {
    return !stock->stone_below ||
           count_below(stock, low, high, high[2]) > count_below(stock, low, high, low[2]);
}
