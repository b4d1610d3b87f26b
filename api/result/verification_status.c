#include "result/verification_status.h"

#include <stdio.h>

static void put_link(json_writer *json, const char *key, const char *collection, const char *id,
                     const char *ending) {
    char path[96];
    snprintf(path, sizeof path, "/v1/%s/%s%s", collection, id, ending);
    json_put_text(json, key, path);
}

static void put_links(json_writer *json, const verification_status *status) {
    static const char collection[] = "verifications";
    json_open_object(json, "links", JSON_LINES);
    put_link(json, "self", collection, status->id, "");
    put_link(json, "job", "jobs", status->job, "");
    put_link(json, "events", collection, status->id, "/events");
    put_link(json, "program", collection, status->id, "/program");
    if (!job_has_ended(status->state))
        put_link(json, "cancel", collection, status->id, "/cancel");
    if (status->state != JOB_FAILED && status->state != JOB_CANCELLED)
        put_link(json, "report", collection, status->id, "/report");
    json_close_object(json);
}

void verification_status_write(json_writer *json, const verification_status *status, json_layout layout) {
    json_open_object(json, NULL, layout);
    json_put_text(json, "id", status->id);
    json_put_text(json, "job", status->job);
    json_put_text_or_null(json, "reference", status->reference);
    json_put_text(json, "state", job_state_names[status->state]);
    json_put_number(json, "progress", status->state == JOB_SUCCEEDED ? 1 : status->progress);
    json_put_count(json, "saw_tool", status->saw_tool);
    json_put_count(json, "mill_tool", status->mill_tool);
    json_put_count(json, "program_bytes", status->program_bytes);
    json_put_time(json, "created_at", status->created_ms);
    json_put_time(json, "started_at", status->started_ms);
    json_put_time(json, "finished_at", status->finished_ms);
    json_put_written(json, "summary", status->summary);
    json_put_written(json, "error", status->error);
    json_put_count(json, "attempts", status->attempts);
    put_links(json, status);
    json_close_object(json);
}

bool verification_summary_write(const sp_verification *report, sp_bytes *document) {
    size_t errors = 0;
    for (size_t i = 0; i < report->finding_count; i++)
        if (report->findings[i].is_error)
            errors++;
    json_writer json = {0};
    json_open_object(&json, NULL, JSON_ONE_LINE);
    json_put_bool(&json, "sound", report->is_sound);
    json_put_count(&json, "errors", errors);
    json_put_count(&json, "warnings", report->finding_count - errors);
    json_close_object(&json);
    return buffer_finish(&json.out, document);
}
