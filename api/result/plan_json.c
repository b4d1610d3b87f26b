#include "result/plan_json.h"

#include "request/fields.h"
#include "result/verification_json.h"

/* Most keys are the names of the planner's own fields. */
#define PUT_NUMBER(json, object, member) json_put_number(json, #member, (object)->member)

static void put_vectors(json_writer *json, const char *key, const sp_vec3 *vectors, size_t count,
                        json_layout layout) {
    json_open_array(json, key, layout);
    for (size_t i = 0; i < count; i++)
        json_put_vector(json, NULL, vectors[i]);
    json_close_array(json);
}

static void put_plane_members(json_writer *json, sp_plane plane) {
    json_put_vector(json, "normal", plane.normal);
    json_put_number(json, "offset_mm", plane.offset);
}

static void put_blank(json_writer *json, const sp_plan *plan) {
    json_open_object(json, "blank", JSON_LINES);
    json_put_number(json, "volume_mm3", plan->blank_mm3);
    json_put_box(json, "bounds", plan->blank_bounds);
    json_open_array(json, "faces", JSON_LINES);
    for (size_t i = 0; i < plan->blank_face_count; i++) {
        json_open_object(json, NULL, JSON_ONE_LINE);
        put_plane_members(json, plan->blank_faces[i]);
        json_close_object(json);
    }
    json_close_array(json);
    json_close_object(json);
}

static void put_envelope(json_writer *json, const sp_envelope_summary *envelope) {
    json_open_object(json, "envelope", JSON_LINES);
    json_put_text(json, "type", envelope_type_name(envelope->type));
    PUT_NUMBER(json, envelope, volume_mm3);
    if (envelope->type != SP_ENVELOPE_HULL)
        json_put_vector(json, "center", envelope->center);
    if (envelope->type == SP_ENVELOPE_SPHERE)
        PUT_NUMBER(json, envelope, radius_mm);
    if (envelope->type == SP_ENVELOPE_ELLIPSOID)
        put_vectors(json, "semi_axes", envelope->semi_axes, 3, JSON_LINES);
    json_close_object(json);
}

static void put_target(json_writer *json, const sp_plan *plan) {
    json_open_object(json, "target", JSON_LINES);
    json_open_array(json, "transform", JSON_LINES);
    for (size_t row = 0; row < 4; row++)
        json_put_numbers(json, NULL, plan->transform[row], 4);
    json_close_array(json);
    put_envelope(json, &plan->envelope);
    PUT_NUMBER(json, plan, room_mm);
    json_close_object(json);
}

static void put_offcut_box(json_writer *json, const sp_reuse_box *box) {
    if (!(box->size_mm.z > 0)) {
        json_put_null(json, "offcut_box");
        return;
    }
    json_open_object(json, "offcut_box", JSON_LINES);
    json_put_vector(json, "size_mm", box->size_mm);
    json_put_vector(json, "center", box->center);
    put_vectors(json, "axes", box->axes, 3, JSON_LINES);
    json_close_object(json);
}

static void put_path(json_writer *json, const sp_cut *cut) {
    json_open_array(json, "path", JSON_LINES);
    for (size_t i = 0; i < cut->path_count; i++) {
        json_open_object(json, NULL, JSON_ONE_LINE);
        json_put_vector(json, "from", cut->path[i].from);
        json_put_vector(json, "to", cut->path[i].to);
        PUT_NUMBER(json, &cut->path[i], feed_mm_min);
        json_close_object(json);
    }
    json_close_array(json);
}

static void put_cut(json_writer *json, const sp_cut *cut) {
    json_open_object(json, NULL, JSON_LINES);
    json_put_count(json, "number", cut->number);
    put_plane_members(json, cut->plane);
    put_vectors(json, "section", cut->section, cut->section_count, JSON_LINES);
    PUT_NUMBER(json, cut, width_mm);
    PUT_NUMBER(json, cut, removed_mm3);
    PUT_NUMBER(json, cut, offcut_mm3);
    PUT_NUMBER(json, cut, offcut_kg);
    json_put_text(json, "offcut_fate", sp_offcut_fate_name(cut->offcut_fate));
    put_offcut_box(json, &cut->offcut_box);
    json_put_text(json, "method", sp_cut_method_name(cut->method));
    PUT_NUMBER(json, cut, tilt_deg);
    PUT_NUMBER(json, cut, rotation_deg);
    put_path(json, cut);
    PUT_NUMBER(json, cut, cutting_min);
    PUT_NUMBER(json, cut, cycle_min);
    PUT_NUMBER(json, cut, elapsed_min);
    PUT_NUMBER(json, cut, removal);
    json_close_object(json);
}

static void put_comparison(json_writer *json, const sp_rule_comparison *rule) {
    json_open_object(json, "farthest_corner", JSON_LINES);
    json_put_count(json, "cuts", rule->cuts);
    PUT_NUMBER(json, rule, removal);
    PUT_NUMBER(json, rule, cutting_min);
    PUT_NUMBER(json, rule, cycle_min);
    PUT_NUMBER(json, rule, total_min);
    PUT_NUMBER(json, rule, saved_cycle_min);
    PUT_NUMBER(json, rule, saved_total_min);
    json_close_object(json);
}

static void put_slice(json_writer *json, const sp_slice_figures *slice) {
    PUT_NUMBER(json, slice, step_mm);
    json_open_object(json, "fins", JSON_ONE_LINE);
    json_put_count(json, "count", slice->fins.count);
    PUT_NUMBER(json, &slice->fins, thickness_mm);
    PUT_NUMBER(json, &slice->fins, height_mm);
    PUT_NUMBER(json, &slice->fins, volume_mm3);
    json_close_object(json);
    PUT_NUMBER(json, slice, least_concave_radius_mm);
    json_put_number(json, "largest_blade_mm", 2 * slice->least_concave_radius_mm);
    json_open_object(json, "milling", JSON_ONE_LINE);
    json_put_number(json, "path_mm", slice->milling_path_mm);
    json_put_number(json, "minutes", slice->milling_min);
    json_close_object(json);
}

static void put_orientation(json_writer *json, const char *key, const sp_orientation *choice) {
    json_open_object(json, key, JSON_ONE_LINE);
    PUT_NUMBER(json, choice, direction_deg);
    json_put_count(json, "passes", choice->passes);
    PUT_NUMBER(json, choice, minutes);
    json_close_object(json);
}

static void put_mill(json_writer *json, const sp_mill_figures *mill) {
    json_open_object(json, "orientations", JSON_LINES);
    put_orientation(json, "taken", &mill->taken);
    put_orientation(json, "longest_edge", &mill->longest_edge);
    put_orientation(json, "fewest_traverses", &mill->fewest_traverses);
    json_close_object(json);
}

static void put_passes(json_writer *json, const sp_operation_result *operation) {
    PUT_NUMBER(json, operation, direction_deg);
    json_put_count(json, "passes", operation->passes);
    PUT_NUMBER(json, operation, path_mm);
    PUT_NUMBER(json, operation, removed_mm3);
    json_open_object(json, "stock_left", JSON_ONE_LINE);
    PUT_NUMBER(json, &operation->stock_left, max_mm);
    PUT_NUMBER(json, &operation->stock_left, mean_mm);
    json_close_object(json);
    if (operation->type == SP_OPERATION_SLICE)
        put_slice(json, &operation->slice);
    else
        put_mill(json, &operation->mill);
}

static void put_block(json_writer *json, const sp_operation_result *operation) {
    json_put_bool(json, "goal_met", operation->goal_met);
    json_put_text(json, "stopped_because", operation->stopped_because);
    json_put_text_or_null(json, "advice", operation->advice);
    if (operation->compared)
        put_comparison(json, &operation->farthest_corner);
    else
        json_put_null(json, "farthest_corner");
    json_open_array(json, "cuts", JSON_LINES);
    for (size_t i = 0; i < operation->cut_count; i++)
        put_cut(json, &operation->cuts[i]);
    json_close_array(json);
}

static void put_operation(json_writer *json, const sp_operation_result *operation) {
    json_open_object(json, NULL, JSON_LINES);
    json_put_text(json, "type", sp_operation_name(operation->type));
    PUT_NUMBER(json, operation, cutting_min);
    PUT_NUMBER(json, operation, cycle_min);
    if (operation->type == SP_OPERATION_BLOCK)
        put_block(json, operation);
    else
        put_passes(json, operation);
    json_close_object(json);
}

static void put_totals(json_writer *json, const char *key, const sp_totals *totals) {
    json_open_object(json, key, JSON_LINES);
    json_put_count(json, "cuts", totals->cuts);
    PUT_NUMBER(json, totals, removed_mm3);
    PUT_NUMBER(json, totals, removal);
    PUT_NUMBER(json, totals, nominal_min);
    PUT_NUMBER(json, totals, cutting_min);
    PUT_NUMBER(json, totals, cycle_min);
    PUT_NUMBER(json, totals, rate_mm3_min);
    PUT_NUMBER(json, totals, dust_mm3);
    PUT_NUMBER(json, totals, leftover_mm3);
    PUT_NUMBER(json, totals, total_min);
    json_open_object(json, "milling", JSON_ONE_LINE);
    PUT_NUMBER(json, &totals->milling, minutes);
    PUT_NUMBER(json, &totals->milling, speedup);
    PUT_NUMBER(json, &totals->milling, saved_min);
    PUT_NUMBER(json, &totals->milling, real_minutes);
    PUT_NUMBER(json, &totals->milling, real_removed_mm3);
    json_close_object(json);
    json_close_object(json);
}

bool totals_write(const sp_totals *totals, sp_bytes *document) {
    json_writer json = {0};
    put_totals(&json, NULL, totals);
    return json_finish(&json, document);
}

bool plan_write(const sp_plan *plan, const job_request *request, const sp_verification *report,
                sp_bytes *document) {
    job_request echo = *request;
    echo.job = plan->job;
    json_writer json = {0};
    json_open_object(&json, NULL, JSON_LINES);
    put_totals(&json, "totals", &plan->totals);
    json_put_warnings(&json, "warnings", plan->warnings, plan->warning_count);
    if (report)
        verification_write(&json, "verification", report);
    job_request_write(&json, "job", &echo);
    put_blank(&json, plan);
    put_target(&json, plan);
    json_open_array(&json, "operations", JSON_LINES);
    for (size_t i = 0; i < plan->operation_count; i++)
        put_operation(&json, &plan->operations[i]);
    json_close_array(&json);
    json_close_object(&json);
    return json_finish(&json, document);
}
