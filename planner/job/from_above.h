/* Running a slice or a mill operation. */
#ifndef SP_FROM_ABOVE_H
#define SP_FROM_ABOVE_H

#include "height_map.h"

/* One that could tip the stone is taken back whole, and its advice says so. `bed` and `least_lean` are those
 * that the block cuts keep to. */
sp_status sp_run_from_above(const sp_workpiece *piece, const sp_operation *operation, double bed,
                            double least_lean, sp_operation_result *result);

#endif
