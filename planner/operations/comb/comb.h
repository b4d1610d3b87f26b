/* The comb operation. */
#ifndef SP_COMB_H
#define SP_COMB_H

#include "operation.h"

sp_status sp_run_comb(const sp_operation_context *context, const sp_operation *operation,
                      sp_operation_result *result);

#endif
