/* Adding up a plan, and measuring the stone that it leaves. */
#ifndef SP_TOTALS_H
#define SP_TOTALS_H

#include "operation.h"

/* Adds an operation's block cuts and hand work to the totals. */
void sp_add_to_totals(sp_plan *plan, const sp_operation_result *result);

/* Once every operation has run: completes the totals, and makes the plan's mesh of the stock. */
sp_status sp_finish_totals(sp_plan *plan, const sp_operation_context *context);

#endif
