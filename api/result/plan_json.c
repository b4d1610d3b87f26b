#include "result/plan_json.h"

#include "request/fields.h"
#include "request/job_json.h"
#include "request/matrix.h"
#include "result/members.h"
#include "result/operation_json.h"
#include "result/verification_json.h"

static void put_blank(json_writer *json, const sp_plan *plan) {
    json_open_object(json, "blank", JSON_LINES);
    json_put_number(json, "volume_mm3", plan->blank_mm3);
    json_put_box(json, "bounds", plan->blank_bounds);
    json_put_bool(json, "convex", plan->blank_is_convex);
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
    matrix_write(json, "transform", plan->transform);
    json_put_number(json, "volume_mm3", plan->target_mm3);
    put_envelope(json, &plan->envelope);
    PUT_NUMBER(json, plan, room_mm);
    json_close_object(json);
}

static void put_totals(json_writer *json, const char *key, const sp_totals *totals) {
    json_open_object(json, key, JSON_LINES);
    /* What is really left comes first, and then the figures of the block cuts and the envelope. */
    PUT_NUMBER(json, totals, excess_mm3);
    PUT_NUMBER(json, totals, cleared);
    PUT_NUMBER(json, totals, to_shape_min);
    PUT_NUMBER(json, totals, cycle_min);
    PUT_NUMBER(json, totals, hand_min);
    PUT_NUMBER(json, totals, waste_mm3);
    PUT_NUMBER(json, totals, stock_p95_mm);
    PUT_NUMBER(json, totals, stock_max_mm);
    json_put_count(json, "cuts", totals->cuts);
    PUT_NUMBER(json, totals, removed_mm3);
    PUT_NUMBER(json, totals, removal);
    PUT_NUMBER(json, totals, nominal_min);
    PUT_NUMBER(json, totals, cutting_min);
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
        operation_write(&json, &plan->operations[i]);
    json_close_array(&json);
    json_close_object(&json);
    return json_finish(&json, document);
}
