/* Running one operation. The driver alone changes the stock. */
#ifndef SP_DRIVER_H
#define SP_DRIVER_H

#include "operation.h"

/* Has the operation planned, follows its moves on the stock, and completes its result. `setting` is the
 * context but for its stages, and its stock is `stock`. What the operation turns to dust is added to
 * `*dust_mm3`. The caller frees the result, also after a failure. */
sp_status sp_drive_operation(const sp_operation_context *setting, const sp_operation *operation,
                             sp_stock *stock, sp_operation_result *result, double *dust_mm3);

/* Leaves the result zeroed. */
void sp_operation_result_free(sp_operation_result *result);

#endif
