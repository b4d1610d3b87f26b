/* What the operations that work from above share. */
#ifndef SP_WORKPIECE_H
#define SP_WORKPIECE_H

#include "height_map.h"
#include "operation.h"

/* An operation's context, with the height map. The other members are the context's own, for short. */
typedef struct {
    const sp_operation_context *context;
    const sp_height_map *map;
    const sp_job *job;
    const sp_head_model *head;
    const sp_surface *target;
    const sp_runtime *runtime;
    sp_program_builder *builder;
    double progress_from, progress_to;
} sp_workpiece;

sp_workpiece sp_workpiece_of(const sp_operation_context *context, const sp_height_map *map);

/* Of the stone and the obstacles. */
double sp_highest_point(const sp_height_map *map, const sp_head_model *head);

/* How far above the highest point a tool crosses. The target may reach that point, so the allowance counts.
 */
double sp_crossing_gap(const sp_workpiece *work);

/* Passes an operation's advice on as a warning. */
void sp_warn_of_passes(sp_warner *warner, const sp_operation_result *result, size_t number);

#endif
