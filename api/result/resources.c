#include "result/resources.h"

#include "request/job_json.h"

#include <stdio.h>

const char *const job_state_names[] = {"queued", "running", "succeeded", "failed", "cancelled", NULL};

static void put_link(json_writer *json, const char *key, const char *id, const char *ending) {
    char path[96];
    snprintf(path, sizeof path, "/v1/jobs/%s%s", id, ending);
    json_put_text(json, key, path);
}

static void put_links(json_writer *json, const job_status *status) {
    json_open_object(json, "links", JSON_LINES);
    put_link(json, "self", status->id, "");
    put_link(json, "events", status->id, "/events");
    put_link(json, "verifications", status->id, "/verifications");
    if (!job_has_ended(status->state))
        put_link(json, "cancel", status->id, "/cancel");
    if (status->state != JOB_FAILED && status->state != JOB_CANCELLED) {
        put_link(json, "plan", status->id, "/plan");
        put_link(json, "gcode", status->id, "/gcode");
        put_link(json, "cuts", status->id, "/cuts.csv");
        put_link(json, "sheet", status->id, "/sheet");
        put_link(json, "stock", status->id, "/stock.stl");
    }
    json_close_object(json);
}

static void put_webhook(json_writer *json, const job_status *status) {
    if (!status->webhook_state) {
        json_put_null(json, "webhook");
        return;
    }
    json_open_object(json, "webhook", JSON_ONE_LINE);
    json_put_text(json, "state", status->webhook_state);
    json_put_count(json, "attempts", status->webhook_attempts);
    json_close_object(json);
}

void job_status_write(json_writer *json, const char *key, const job_status *status, json_layout layout) {
    json_open_object(json, key, layout);
    json_put_text(json, "id", status->id);
    json_put_text_or_null(json, "reference", status->reference);
    json_put_text(json, "state", job_state_names[status->state]);
    json_put_number(json, "progress", status->state == JOB_SUCCEEDED ? 1 : status->progress);
    json_put_number(json, "priority", status->priority);
    json_put_time(json, "created_at", status->created_ms);
    json_put_time(json, "started_at", status->started_ms);
    json_put_time(json, "finished_at", status->finished_ms);
    json_put_written(json, "totals", status->totals);
    json_put_written(json, "error", status->error);
    json_put_count(json, "attempts", status->attempts);
    put_webhook(json, status);
    put_links(json, status);
    json_close_object(json);
}

bool mesh_summary_write(const char *id, const sp_mesh *mesh, bool watertight, sp_bytes *document) {
    json_writer json = {0};
    json_open_object(&json, NULL, JSON_LINES);
    json_put_text(&json, "id", id);
    json_put_text(&json, "format", mesh->format);
    json_put_count(&json, "triangles", mesh->triangle_count);
    json_put_box(&json, "bounds", mesh->bounds);
    json_put_bool(&json, "watertight", watertight);
    json_put_warnings(&json, "warnings", mesh->warnings, mesh->warning_count);
    json_close_object(&json);
    return json_finish(&json, document);
}

void machines_write(json_writer *json, const site *shop) {
    json_open_object(json, NULL, JSON_LINES);
    json_put_text(json, "default", shop->defaults.job.machine.name);
    json_open_array(json, "machines", JSON_LINES);
    for (size_t i = 0; i < shop->machine_count; i++)
        machine_write(json, NULL, &shop->machines[i]);
    json_close_array(json);
    json_close_object(json);
}
