#include "from_above.h"

#include "mill.h"
#include "slice.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static sp_status check_balance(const sp_workpiece *piece, const float *top_before, double bed,
                               double least_lean, const sp_operation_result *result, bool *could_tip) {
    const sp_vec2 advance = {-sin(result->direction_deg * SP_DEGREE), cos(result->direction_deg * SP_DEGREE)};
    sp_balance balance;
    if (!sp_height_map_balance(piece->map, top_before, result->type == SP_OPERATION_SLICE ? &advance : NULL,
                               bed, &balance))
        return SP_NO_MEMORY;
    /* Block cuts may have used up all the margin, so an operation may halve what it finds. */
    *could_tip = balance.least < sp_min(balance.first, sp_min(balance.first, least_lean) / 2);
    return SP_OK;
}

sp_status sp_run_from_above(const sp_workpiece *piece, const sp_operation *operation, double bed,
                            double least_lean, sp_operation_result *result) {
    sp_height_map *map = piece->map;
    const sp_program_builder earlier = *piece->builder;
    const size_t cells = sp_height_map_size(map), bytes = SP_HEIGHT_MAP_LAYERS * cells * sizeof(float);
    float *layers = malloc(bytes + 1);
    if (!layers)
        return SP_NO_MEMORY;
    memcpy(layers, map->ceiling, bytes);
    result->type = operation->type;
    bool could_tip = false;
    sp_status status = operation->type == SP_OPERATION_SLICE ? sp_run_slice(piece, &operation->slice, result)
                                                             : sp_run_mill(piece, &operation->mill, result);
    if (status == SP_OK && piece->head->on_table)
        status =
            check_balance(piece, layers + (map->top - map->ceiling), bed, least_lean, result, &could_tip);
    if (could_tip) {
        memcpy(map->ceiling, layers, bytes);
        sp_program_builder_rewind(piece->builder, earlier);
        *result = (sp_operation_result){
            result->type, .direction_deg = result->direction_deg,
            .slice = {.step_mm = result->slice.step_mm, .least_concave_radius_mm = SP_NONE}};
        sp_height_map_measure(map, result);
        snprintf(result->advice, sizeof result->advice,
                 "the stone could tip over; a higher to_z_mm or fewer block cuts would leave it steadier");
    }
    free(layers);
    result->cutting_min = piece->builder->cutting_min - earlier.cutting_min;
    result->cycle_min = piece->builder->cycle_min - earlier.cycle_min;
    return status;
}
