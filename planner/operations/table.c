#include "table.h"

#include "fail.h"

extern const sp_operation_kind sp_block_operation, sp_slice_operation, sp_mill_operation, sp_comb_operation;

static const sp_operation_kind *const kinds[] = {
    [SP_OPERATION_BLOCK] = &sp_block_operation,
    [SP_OPERATION_SLICE] = &sp_slice_operation,
    [SP_OPERATION_MILL] = &sp_mill_operation,
    [SP_OPERATION_COMB] = &sp_comb_operation,
};

const sp_operation_kind *sp_kind_of(sp_operation_type type) {
    return (size_t)type < SP_COUNT_OF(kinds) ? kinds[type] : NULL;
}

const char *sp_operation_name(sp_operation_type type) {
    return kinds[type]->name;
}

/* Every type's options are set, so that a caller may change the type afterwards. */
sp_operation sp_operation_default(sp_operation_type type) {
    sp_operation operation = {.type = type};
    for (size_t i = 0; i < SP_COUNT_OF(kinds); i++)
        kinds[i]->set_defaults(&operation);
    return operation;
}
