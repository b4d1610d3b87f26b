#include "operation.h"

#include "fail.h"

void sp_stage_list_add(sp_stage_list *stages, size_t end) {
    size_t *ends = sp_grow(stages->ends, &stages->capacity, stages->count + 1, sizeof *ends);
    if (!ends) {
        stages->out_of_memory = true;
        return;
    }
    stages->ends = ends;
    ends[stages->count++] = end;
}
