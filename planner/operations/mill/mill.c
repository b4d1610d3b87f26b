/* The mill operation: Z-level roughing with an upright end mill.
 *
 * 1. Find where the mill may go and what it has to clear at each level (levels.c).
 * 2. Choose one direction for the rows of all levels (orientation.c).
 * 3. From the top down, plan each level's zigzag (zigzag.c), and write it and the level's contour passes with
 *    their ramps and links (toolpath.c).
 * 4. Measure what is left, and say why if the mill could not do all its work. */
#include "mill.h"

#include "levels.h"
#include "lowering.h"
#include "orientation.h"
#include "toolpath.h"

#include <stdio.h>

/* Returns why the machine cannot mill this stone, or NULL. */
static const char *why_infeasible(const sp_workpiece *work) {
    const sp_head_model *head = work->head;
    const sp_milling *mill = &work->job->milling;
    const double highest = sp_highest_point(work->map, head);
    if (head->low_headroom || head->safe_z < highest + mill->diameter_mm / 2 + head->margin)
        return "at the top of Z the head does not clear the stone";
    if (head->tilt.min > SP_MILL_TILT_DEG || head->tilt.max < SP_MILL_TILT_DEG)
        return "the head cannot stand the mill upright";
    if (mill->length_mm < 2 * mill->depth_mm + 2 * mill->corner_radius_mm + head->margin)
        return "the mill is too short for its depth of cut";
    return NULL;
}

static const char *advice_after_milling(const sp_levels *levels, bool has_cut) {
    if (!has_cut)
        return "the mill can reach no stone";
    if (levels->is_limited_by_motor)
        return "the motor keeps the mill away from stone low down; a longer mill (milling.length_mm) would "
               "help";
    return "";
}

sp_status sp_run_mill(const sp_workpiece *piece, const sp_mill_options *options,
                      sp_operation_result *result) {
    sp_levels levels = {
        .work = piece,
        .options = options,
        .areas = sp_area_context_create(),
        .top = sp_height_map_top(piece->map),
    };

    /* An infeasible operation has no levels, so it writes nothing and only measures the stone. */
    const char *cause = why_infeasible(piece);
    if (!cause && levels.areas.status == SP_OK)
        sp_find_levels(&levels);
    if (levels.count && levels.areas.status == SP_OK && !sp_choose_orientation(&levels, result))
        levels.areas.status = SP_NO_MEMORY;
    const bool has_cut = sp_write_mill_toolpath(&levels, result);

    sp_status status = levels.areas.status == SP_OK ? piece->builder->status : levels.areas.status;
    if (status == SP_OK) {
        result->removed_mm3 = sp_lower_to_levels(&levels);
        sp_height_map_measure(piece->map, result);
        status = levels.areas.status;
    }
    const char *advice = cause ? cause : advice_after_milling(&levels, has_cut);
    snprintf(result->advice, sizeof result->advice, "%s", advice);
    sp_levels_free(&levels);
    return status;
}
