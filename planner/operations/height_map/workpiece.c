#include "workpiece.h"

/* Beyond the margin and the allowance, so that a crossing never just touches either. In mm. */
#define CROSSING_SLACK_MM 1

sp_workpiece sp_workpiece_of(const sp_operation_context *context, const sp_height_map *map) {
    return (sp_workpiece){.context = context,
                          .map = map,
                          .job = context->job,
                          .head = context->head,
                          .target = &context->target->closed.surface,
                          .runtime = context->runtime,
                          .builder = context->builder,
                          .progress_from = context->progress_from,
                          .progress_to = context->progress_to};
}

double sp_highest_point(const sp_height_map *map, const sp_head_model *head) {
    double top = sp_height_map_top(map);
    for (size_t i = 0; i < head->obstacle_count; i++)
        top = sp_max(top, head->obstacles[i].max.z);
    return top;
}

double sp_crossing_gap(const sp_workpiece *work) {
    return sp_max(work->head->margin, work->job->target.allowance_mm) + CROSSING_SLACK_MM;
}

void sp_warn_of_passes(sp_warner *warner, const sp_operation_result *result, size_t number) {
    if (result->advice[0])
        sp_warn(warner, result->path_mm > 0 ? "stone_left" : "no_passes", "operation %zu: %s", number,
                result->advice);
}
