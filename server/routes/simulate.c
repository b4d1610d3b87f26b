/* The routes that simulate while the client waits. They store nothing. */
#include "routes/routes.h"

#include "queue/attempt.h"
#include "result/verification_json.h"
#include "system/clock.h"

static bool should_give_up(void *context) {
    const exchange *call = context;
    return call->app->is_draining || steady_seconds() - call->began > call->app->job_seconds;
}

bool simulate_for(exchange *call, const char *text, size_t size, const sp_verify_options *wanted,
                  sp_verification *report) {
    service *app = call->app;
    job_request request;
    job_input input = {&request, .limits = &app->shop->limits, .cancelled = should_give_up, .context = call};
    if (load_request(app->kept, call->id, &request, &call->why) &&
        load_meshes(app->kept, &request, app->spool_folder, input.meshes, &call->why) &&
        verify_job(&input, text, size, wanted, report, &call->why))
        return true;
    if (call->why.code == PROBLEM_CANCELLED && app->is_draining)
        return refuse(&call->why, PROBLEM_UNAVAILABLE, "the server is stopping");
    return call->why.code == PROBLEM_CANCELLED &&
           refuse(&call->why, PROBLEM_TIME_LIMIT, "simulating passed the limit of %g s (--job-timeout)",
                  app->job_seconds);
}

void post_verify(exchange *call) {
    file_view body = {0};
    form_part program;
    sp_verification report;
    if (exchange_take_body(call, &body) && find_only_part(call, &body, &program) &&
        simulate_for(call, program.data, program.size, NULL, &report)) {
        json_writer json = {0};
        verification_write(&json, NULL, &report);
        reply_json(call, 200, &json);
        sp_verification_free(&report);
    }
    file_view_close(&body);
}
