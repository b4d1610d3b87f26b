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
    else if (!store_count_jobs(call->app->kept, JOB_RUNNING, &running, &why))
        refuse(&call->why, PROBLEM_UNAVAILABLE, "the store does not answer");
    else
        reply_well(call);
    problem_free(&why);
}

void get_metrics(exchange *call) {
    size_t queued = 0, running = 0;
    buffer text = {0};
    if (!store_count_jobs(call->app->kept, JOB_QUEUED, &queued, &call->why) ||
        !store_count_jobs(call->app->kept, JOB_RUNNING, &running, &call->why))
        return;
    metrics_write(&call->app->figures, queued, running, call->app->workers, &text);
    reply_buffer(call, 200, "text/plain; version=0.0.4; charset=utf-8", &text);
}

void get_machines(exchange *call) {
    json_writer json = {0};
    machines_write(&json, call->app->shop);
    reply_json(call, 200, &json);
}
