#include "routes/routes.h"

#include "system/clock.h"
#include "system/log.h"

#include <stdio.h>

#define QUERY(...)                                                                                           \
    .parameters = (const char *const[]) {                                                                    \
        __VA_ARGS__, NULL                                                                                    \
    }
#define READS .needs = NEEDS_READ
#define WRITES .needs = NEEDS_WRITE

const route routes[] = {
    {"GET", "/v1/jobs/{id}", get_job, LANE_STATUS, READS},
    {"DELETE", "/v1/jobs/{id}", delete_job, LANE_WRITE, WRITES},
    {"GET", "/v1/jobs", list_jobs, LANE_READ, READS,
     QUERY("state", "reference", "search", "limit", "cursor")},
    {"POST", "/v1/jobs", post_job, LANE_WRITE, WRITES, BODY_JOB, NULL},
    {"POST", "/v1/jobs/{id}/cancel", cancel_and_reply, LANE_WRITE, WRITES},
    {"GET", "/v1/jobs/{id}/events", reply_with_events, LANE_STATUS, READS},
    {"GET", "/v1/jobs/{id}/plan", get_plan, LANE_READ, READS},
    {"GET", "/v1/jobs/{id}/gcode", get_gcode, LANE_READ, READS, QUERY("post")},
    {"GET", "/v1/jobs/{id}/sheet", get_sheet, LANE_READ, READS},
    {"GET", "/v1/jobs/{id}/cuts.csv", get_cuts, LANE_READ, READS},
    {"GET", "/v1/jobs/{id}/stock.stl", get_stock, LANE_READ, READS, QUERY("after", "operation")},
    {"GET", "/v1/jobs/{id}/leftover.ply", get_leftover, LANE_SIMULATE, READS, QUERY("operation")},
    {"POST", "/v1/jobs/{id}/verify", post_verify, LANE_SIMULATE, WRITES, BODY_FILE,
     QUERY("saw_tool", "mill_tool")},
    {"POST", "/v1/jobs/{id}/verifications", post_verification, LANE_HEAVY, WRITES, BODY_FILE,
     QUERY("saw_tool", "mill_tool", "reference")},
    {"GET", "/v1/jobs/{id}/verifications", list_verifications, LANE_READ, READS},
    {"GET", "/v1/verifications/{id}", get_verification, LANE_STATUS, READS},
    {"DELETE", "/v1/verifications/{id}", delete_verification, LANE_WRITE, WRITES},
    {"POST", "/v1/verifications/{id}/cancel", cancel_verification, LANE_WRITE, WRITES},
    {"GET", "/v1/verifications/{id}/events", get_verification_events, LANE_STATUS, READS},
    {"GET", "/v1/verifications/{id}/program", get_verification_program, LANE_READ, READS},
    {"GET", "/v1/verifications/{id}/report", get_verification_report, LANE_READ, READS},
    {"POST", "/v1/meshes", post_mesh, LANE_HEAVY, WRITES, BODY_FILE, NULL},
    {"GET", "/v1/meshes/{id}", get_mesh, LANE_READ, READS},
    {"GET", "/v1/meshes/{id}/preview.stl", get_preview, LANE_HEAVY, READS},
    {"DELETE", "/v1/meshes/{id}", delete_mesh, LANE_WRITE, WRITES},
    {"GET", "/v1/machines", get_machines, LANE_INLINE, READS},
    {"GET", "/healthz", get_health, .runs_in = LANE_INLINE},
    {"GET", "/readyz", get_readiness, .runs_in = LANE_STATUS},
    {"GET", "/metrics", get_metrics, LANE_READ, READS},
    {"GET", "/openapi.yaml", get_asset, .runs_in = LANE_INLINE},
    {"GET", "/", get_asset, .runs_in = LANE_INLINE},
    {"GET", "/app.js", get_asset, .runs_in = LANE_INLINE},
    {"GET", "/app.css", get_asset, .runs_in = LANE_INLINE},
    {0},
};

void reply_location(exchange *call, const char *collection) {
    char path[32 + MESH_ID_SIZE];
    snprintf(path, sizeof path, "/v1/%s/%s", collection, call->id);
    reply_header(call, "Location", path);
}

/* The query is left out, since a careless client might put a key there. */
void record_reply(const exchange *call) {
    const double seconds = steady_seconds() - call->began;
    char path[256];
    metrics_count_reply(&call->app->figures, call->status, seconds);
    snprintf(path, sizeof path, "%s", call->path);
    json_writer line = log_begin(call->status >= 500 ? "error" : "info", "request");
    json_put_text(&line, "request_id", call->request_id);
    json_put_text(&line, "method", call->method);
    json_put_text(&line, "path", path);
    json_put_count(&line, "status", call->status);
    json_put_count(&line, "microseconds", (size_t)(1e6 * seconds));
    if (call->id[0])
        json_put_text(&line, "id", call->id);
    if (call->caller[0])
        json_put_text(&line, "caller", call->caller);
    if (call->why.code != PROBLEM_NONE)
        json_put_text(&line, "code", problem_name(call->why.code));
    if (call->status >= 500)
        json_put_text(&line, "error", call->why.detail);
    log_end(&line);
}
