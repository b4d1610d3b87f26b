/* The mill operation: an upright mill clears stone level by level, in zigzags. */
#ifndef SP_MILL_H
#define SP_MILL_H

#include "workpiece.h"

sp_status sp_run_mill(const sp_workpiece *piece, const sp_mill_options *options, sp_operation_result *result);

#endif
