/* The mill operation: Z-level roughing with an upright end mill.
 *
 * 1. Find where the mill may go and what it has to clear at each level (levels.c). On a stone that has been
 * cut before, stop if that is next to nothing (rest_stone.c).
 * 2. Choose one direction for the rows of all levels (orientation.c).
 * 3. From the top down, plan each level's zigzag (zigzag.c), and write it and the level's contour passes with
 *    their ramps and links (toolpath.c).
 * 4. Say why if the mill could not do all its work. */
#include "mill.h"

#include "levels.h"
#include "orientation.h"
#include "rest_stone.h"
#include "toolpath.h"

#include <stdio.h>

/* The safe height was set for the saw. A mill is longer, and may hang lower at the tilt that the head comes
 * from. It turns upright as it crosses to its first cut, which may be over any part of the stone. */
static bool can_turn_upright(const sp_workpiece *work) {
    const sp_head_model head = sp_head_model_with_mill(work->head, &work->job->milling);
    const sp_stone_bounds stone = {.corners = &work->context->stock->convex.solid.vertices};
    const sp_box bounds = sp_stock_bounds(work->context->stock);
    const sp_pose from = work->builder->moves > 0 ? work->builder->pose : sp_home(&head);
    for (int corner = 0; corner < 4; corner++) {
        const sp_vec3 over = {corner & 1 ? bounds.max.x : bounds.min.x,
                              corner & 2 ? bounds.max.y : bounds.min.y, from.center.z};
        const sp_pose to = {.center = sp_box_nearest(head.travel, over),
                            .tilt_deg = SP_MILL_TILT_DEG,
                            .rotation_deg =
                                sp_clamp(from.rotation_deg, head.rotation.min, head.rotation.max)};
        if (!sp_air_move_is_clear(&head, stone, from, to, SP_ROUNDING_MM))
            return false;
    }
    return true;
}

/* Returns why the machine cannot mill this stone, or NULL. */
static const char *why_infeasible(const sp_workpiece *work) {
    const sp_head_model *head = work->head;
    const sp_milling *mill = &work->job->milling;
    const double highest = sp_highest_point(work->map, head);
    if (head->low_headroom || head->safe_z < highest + mill->diameter_mm / 2 + head->margin)
        return "at the top of Z the head does not clear the stone";
    if (head->tilt.min > SP_MILL_TILT_DEG || head->tilt.max < SP_MILL_TILT_DEG)
        return "the head cannot stand the mill upright";
    if (!can_turn_upright(work))
        return "the mill would come too near the stone as the head turns it upright";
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

    /* An infeasible operation has no levels, so it writes nothing. */
    const char *cause = why_infeasible(piece);
    if (!cause && levels.areas.status == SP_OK)
        sp_find_levels(&levels);
    /* A region is the user's own choice, so it is milled however little it holds. */
    const bool may_be_done =
        !piece->context->stock->is_convex && options->region.count == 0 && levels.count > 0;
    if (may_be_done && !sp_has_stone_worth_milling(&levels))
        cause = "next to no stone is left that the mill can reach";
    if (!cause && levels.count && levels.areas.status == SP_OK && !sp_choose_orientation(&levels, result))
        levels.areas.status = SP_NO_MEMORY;
    const bool has_cut = !cause && sp_write_mill_toolpath(&levels, result);

    const sp_status status = levels.areas.status == SP_OK ? piece->builder->status : levels.areas.status;
    const char *advice = cause ? cause : advice_after_milling(&levels, has_cut);
    snprintf(result->advice, sizeof result->advice, "%s", advice);
    sp_levels_free(&levels);
    return status;
}
