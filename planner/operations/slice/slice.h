/* The slice operation: an upright blade runs in parallel planes, as low as it can go. */
#ifndef SP_SLICE_H
#define SP_SLICE_H

#include "workpiece.h"

sp_status sp_run_slice(const sp_workpiece *work, const sp_slice_options *options,
                       sp_operation_result *result);

#endif
