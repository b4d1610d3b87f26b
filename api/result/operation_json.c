#include "result/operation_json.h"

#include "result/members.h"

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

static void put_passes(json_writer *json, const sp_operation_result *operation) {
    PUT_NUMBER(json, operation, direction_deg);
    json_put_count(json, "passes", operation->passes);
    PUT_NUMBER(json, operation, path_mm);
    json_open_object(json, "stock_left", JSON_ONE_LINE);
    PUT_NUMBER(json, &operation->stock_left, max_mm);
    PUT_NUMBER(json, &operation->stock_left, mean_mm);
    json_close_object(json);
}

static void put_slice(json_writer *json, const sp_operation_result *operation) {
    const sp_slice_figures *slice = &operation->slice;
    put_passes(json, operation);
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

static void put_mill(json_writer *json, const sp_operation_result *operation) {
    const sp_mill_figures *mill = &operation->mill;
    put_passes(json, operation);
    json_open_object(json, "orientations", JSON_LINES);
    put_orientation(json, "taken", &mill->taken);
    put_orientation(json, "longest_edge", &mill->longest_edge);
    put_orientation(json, "fewest_traverses", &mill->fewest_traverses);
    json_close_object(json);
}

static void put_outcome(json_writer *json, const sp_operation_result *operation) {
    json_put_bool(json, "goal_met", operation->goal_met);
    json_put_text(json, "stopped_because", operation->stopped_because);
    json_put_text_or_null(json, "advice", operation->advice);
}

static void put_kerf_set(json_writer *json, const sp_kerf_set_summary *set) {
    json_open_object(json, NULL, JSON_ONE_LINE);
    PUT_NUMBER(json, set, tilt_deg);
    PUT_NUMBER(json, set, rotation_deg);
    json_put_vector(json, "center", set->center);
    json_put_vector(json, "inward", set->inward);
    json_put_count(json, "kerfs", set->kerfs);
    PUT_NUMBER(json, set, deepest_mm);
    json_close_object(json);
}

/* With the names that a block cut gives its offcut. */
static void put_offcut(json_writer *json, const sp_offcut *offcut) {
    json_open_object(json, NULL, JSON_LINES);
    json_put_number(json, "offcut_mm3", offcut->volume_mm3);
    json_put_number(json, "offcut_kg", offcut->kg);
    json_put_text(json, "offcut_fate", sp_offcut_fate_name(offcut->fate));
    put_offcut_box(json, &offcut->box);
    json_close_object(json);
}

static void put_round(json_writer *json, const sp_round *round, size_t number) {
    json_open_object(json, NULL, JSON_LINES);
    json_put_count(json, "number", number);
    PUT_NUMBER(json, &round->sets[0], tilt_deg);
    PUT_NUMBER(json, &round->sets[0], rotation_deg);
    json_open_array(json, "sets", JSON_LINES);
    for (size_t i = 0; i < round->set_count; i++)
        put_kerf_set(json, &round->sets[i]);
    json_close_array(json);
    json_put_count(json, "kerfs", round->kerfs);
    json_put_count(json, "fins", round->fins);
    json_open_array(json, "offcuts", JSON_LINES);
    if (round->offcut.volume_mm3 > 0)
        put_offcut(json, &round->offcut);
    json_close_array(json);
    PUT_NUMBER(json, round, removed_mm3);
    PUT_NUMBER(json, round, fins_mm3);
    PUT_NUMBER(json, round, cutting_min);
    PUT_NUMBER(json, round, cycle_min);
    PUT_NUMBER(json, round, hand_min);
    PUT_NUMBER(json, round, elapsed_min);
    PUT_NUMBER(json, round, cleared);
    json_close_object(json);
}

static void put_comb(json_writer *json, const sp_operation_result *operation) {
    put_outcome(json, operation);
    json_open_array(json, "rounds", JSON_LINES);
    for (size_t i = 0; i < operation->comb.round_count; i++)
        put_round(json, &operation->comb.rounds[i], i + 1);
    json_close_array(json);
}

static void put_block(json_writer *json, const sp_operation_result *operation) {
    put_outcome(json, operation);
    if (operation->compared)
        put_comparison(json, &operation->farthest_corner);
    else
        json_put_null(json, "farthest_corner");
    json_open_array(json, "cuts", JSON_LINES);
    for (size_t i = 0; i < operation->cut_count; i++)
        put_cut(json, &operation->cuts[i]);
    json_close_array(json);
}

/* Each operation's own part of its result. */
static void (*const own_parts[])(json_writer *json, const sp_operation_result *operation) = {
    [SP_OPERATION_BLOCK] = put_block,
    [SP_OPERATION_SLICE] = put_slice,
    [SP_OPERATION_MILL] = put_mill,
    [SP_OPERATION_COMB] = put_comb,
};

void operation_write(json_writer *json, const sp_operation_result *operation) {
    json_open_object(json, NULL, JSON_LINES);
    json_put_text(json, "type", sp_operation_name(operation->type));
    PUT_NUMBER(json, operation, cutting_min);
    PUT_NUMBER(json, operation, cycle_min);
    PUT_NUMBER(json, operation, hand_min);
    PUT_NUMBER(json, operation, removed_mm3);
    PUT_NUMBER(json, operation, excess_mm3);
    own_parts[operation->type](json, operation);
    json_close_object(json);
}
