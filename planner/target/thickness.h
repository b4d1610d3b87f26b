/* How thick the stone stands over the target. */
#ifndef SP_THICKNESS_H
#define SP_THICKNESS_H

#include "sawplan/plan.h"
#include "target.h"

typedef struct {
    double p95_mm; /* 95 % of the stone's surface, by area, is no farther from the target */
    double max_mm;
} sp_thickness;

/* `stone` is the stock's surface. What lies wholly below the height `hidden_below` stands on the table, and
 * does not count. */
sp_status sp_measure_thickness(const sp_placed_target *target, const sp_mesh *stone, double hidden_below,
                               const sp_runtime *runtime, sp_thickness *thickness);

#endif
