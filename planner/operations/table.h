/* The table of operations. All that lies outside an operation's own folder reaches it through its row. */
#ifndef SP_TABLE_H
#define SP_TABLE_H

#include "operation.h"

/* NULL for a type that is not known, and so for every type past the last. */
const sp_operation_kind *sp_kind_of(sp_operation_type type);

#endif
