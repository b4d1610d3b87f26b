/* What the service says of itself: probes, metrics and machines. */
#include "routes/routes.h"

static void reply_well(exchange *call) {
    json_writer json = {0};
    json_open_object(&json, NULL, JSON_ONE_LINE);
    json_put_text(&json, "status", "ok");
    json_put_text(&json, "version", sp_version());
    json_close_object(&json);
    reply_json(call, 200, &json);
}

void get_health(exchange *call) {
    reply_well(call);
}

void get_readiness(exchange *call) {
    problem why = {0};
    size_t running = 0;
    if (call->app->is_draining)
        refuse(&call->why, PROBLEM_UNAVAILABLE, "the server is stopping");
    else if (!store_count(call->app->kept, WORK_JOB, JOB_RUNNING, &running, &why))
        refuse(&call->why, PROBLEM_UNAVAILABLE, "the store does not answer");
    else
        reply_well(call);
    problem_free(&why);
}

void get_metrics(exchange *call) {
    work_counts counts[WORK_KIND_COUNT];
    buffer text = {0};
    for (work_kind kind = 0; kind < WORK_KIND_COUNT; kind++)
        if (!store_count(call->app->kept, kind, JOB_QUEUED, &counts[kind].queued, &call->why) ||
            !store_count(call->app->kept, kind, JOB_RUNNING, &counts[kind].running, &call->why))
            return;
    metrics_write(&call->app->figures, counts, call->app->workers, &text);
    reply_buffer(call, 200, "text/plain; version=0.0.4; charset=utf-8", &text);
}

void get_machines(exchange *call) {
    json_writer json = {0};
    machines_write(&json, call->app->shop);
    reply_json(call, 200, &json);
}
