/* The mill operation's row in the table. */
#include "crossing.h"
#include "mill.h"

static void set_defaults(sp_operation *operation) {
    operation->mill = (sp_mill_options){.to_z_mm = SP_NONE, .direction_deg = SP_NONE};
}

static bool check_outline(sp_checker *check, const char *pointer, const sp_outlines *outlines, size_t first,
                          size_t count) {
    if (!sp_require(check, count >= 3 && first + count <= SP_MAX_CORNERS, pointer,
                    "needs at least 3 corners in an outline, and at most %d in all", SP_MAX_CORNERS))
        return false;
    const sp_vec2 *corners = &outlines->corners[first];
    for (size_t i = 0; i < count; i++)
        if (!sp_require(check, fabs(corners[i].x) + fabs(corners[i].y) <= SP_LARGEST, pointer,
                        "has a corner out of range"))
            return false;
    sp_vec2 place = {0, 0};
    const bool crosses = sp_find_crossing(corners, count, &place);
    return sp_require(check, !crosses, pointer, "crosses or touches itself at [%g, %g]", place.x, place.y);
}

static void check_outlines(sp_checker *check, const char *pointer, const sp_outlines *outlines, size_t most) {
    if (!sp_require(check, outlines->count <= most, pointer, "must hold at most %zu outlines", most))
        return;
    size_t first = 0;
    for (size_t i = 0; i < outlines->count; i++) {
        if (!check_outline(check, pointer, outlines, first, outlines->sizes[i]))
            return;
        first += outlines->sizes[i];
    }
}

static void check_options(sp_checker *check, const sp_job *job, const sp_operation *operation) {
    (void)job;
    const sp_mill_options *mill = &operation->mill;
    check_outlines(check, "/region", &mill->region, 1);
    check_outlines(check, "/islands", &mill->islands, SP_MAX_OUTLINES);
    sp_require(check, !mill->islands.count || mill->region.count, "/islands", "need a region");
    if (mill->region.count || sp_given(mill->to_z_mm))
        sp_require_within(check, "/to_z_mm", mill->to_z_mm, -SP_LARGEST, SP_LARGEST);
    sp_require_choice(check, "/minimize", mill->minimize, SP_MINIMIZE_PASSES);
    sp_check_optional(check, "/direction_deg", mill->direction_deg, -SP_LARGEST);
}

static sp_status plan_mill(const sp_operation_context *context, const sp_operation *operation,
                           sp_operation_result *result) {
    sp_height_map map;
    sp_status status = SP_NO_MEMORY;
    if (sp_height_map_create(&map, context->stock, &context->target->closed.surface)) {
        const sp_workpiece work = sp_workpiece_of(context, &map);
        status = sp_run_mill(&work, &operation->mill, result);
    }
    sp_height_map_free(&map);
    return status;
}

const sp_operation_kind sp_mill_operation = {.name = "mill",
                                             .follows_surface = true,
                                             .can_stop_early = true,
                                             .set_defaults = set_defaults,
                                             .check = check_options,
                                             .plan = plan_mill,
                                             .warn = sp_warn_of_passes};
