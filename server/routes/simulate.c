/* The routes that simulate while the client waits. They store nothing. */
#include "routes/routes.h"

#include "queue/attempt.h"
#include "queue/tool_numbers.h"
#include "result/verification_json.h"
#include "system/clock.h"
#include "system/log.h"

/* How often a simulation asks the store whether its job is still there. Another replica may delete it. */
#define JOB_POLL_SECONDS 0.25

/* The simulator may poll from several threads. */
typedef struct {
    exchange *call;
    _Atomic double polled_at;
    atomic_bool is_job_deleted;
} simulation_watch;

static void ignore_status(void *context, const job_status *status) {
    (void)context;
    (void)status;
}

/* A store that does not answer is no reason to stop, since the simulation needs nothing more from it. */
static void look_for_job(simulation_watch *watch) {
    problem why = {0};
    store_read_job(watch->call->app->kept, watch->call->id, ignore_status, NULL, &why);
    if (why.code == PROBLEM_NOT_FOUND)
        watch->is_job_deleted = true;
    problem_free(&why);
    watch->polled_at = steady_seconds();
}

static bool should_give_up(void *context) {
    simulation_watch *watch = context;
    const exchange *call = watch->call;
    const double now = steady_seconds();
    double polled_at = watch->polled_at;
    /* Of several threads, the one that moves the time on is the one that looks. */
    if (now - polled_at > JOB_POLL_SECONDS &&
        atomic_compare_exchange_strong(&watch->polled_at, &polled_at, now))
        look_for_job(watch);
    return watch->is_job_deleted || call->client_has_gone || call->app->is_draining ||
           now - call->began > call->app->job_seconds;
}

static bool refuse_for_giving_up(const simulation_watch *watch) {
    exchange *call = watch->call;
    if (watch->is_job_deleted)
        return refuse(&call->why, PROBLEM_NOT_FOUND, "job %s was deleted during the simulation", call->id);
    if (call->client_has_gone) {
        /* No reply may ever be sent on this connection, and then there is no line for the request. */
        json_writer line = log_begin("info", "simulation abandoned");
        json_put_text(&line, "request_id", call->request_id);
        json_put_text(&line, "path", call->path);
        log_end(&line);
        return refuse(&call->why, PROBLEM_CANCELLED, "the client closed its connection");
    }
    if (call->app->is_draining)
        return refuse(&call->why, PROBLEM_UNAVAILABLE, "the server is stopping");
    return refuse(&call->why, PROBLEM_TIME_LIMIT, "simulating passed the limit of %g s (--job-timeout)",
                  call->app->job_seconds);
}

bool simulate_for(exchange *call, const char *text, size_t size, const sp_verify_options *wanted,
                  sp_verification *report) {
    service *app = call->app;
    simulation_watch watch = {.call = call, .polled_at = steady_seconds()};
    job_request request;
    job_input input = {
        .request = &request, .limits = &app->shop->limits, .cancelled = should_give_up, .context = &watch};
    /* The client may have gone while the request waited for its turn. */
    if (call->client_has_gone)
        return refuse_for_giving_up(&watch);
    if (load_request(app->kept, call->id, &request, &call->why) &&
        load_meshes(app->kept, &request, app->spool_folder, input.meshes, &call->why) &&
        verify_job(&input, text, size, wanted, report, &call->why))
        return true;
    if (call->why.code == PROBLEM_CANCELLED)
        return refuse_for_giving_up(&watch);
    return false;
}

bool read_tool_numbers(exchange *call, sp_verify_options *wanted) {
    size_t saw = SP_TOOL_SAW;
    size_t mill = SP_TOOL_MILL;
    if (!exchange_count(call, "saw_tool", 1, MAX_TOOL_NUMBER, &saw) ||
        !exchange_count(call, "mill_tool", 1, MAX_TOOL_NUMBER, &mill))
        return false;
    if (saw == mill)
        return refuse(&call->why, PROBLEM_INVALID_PARAMETER,
                      "saw_tool and mill_tool are both %zu; give each tool its own number", saw);
    wanted->saw_tool = (uint32_t)saw;
    wanted->mill_tool = (uint32_t)mill;
    return true;
}

void post_verify(exchange *call) {
    file_view body = {0};
    form_part program;
    sp_verify_options wanted = {0};
    sp_verification report;
    if (read_tool_numbers(call, &wanted) && exchange_take_body(call, &body) &&
        find_only_part(call, &body, &program) &&
        simulate_for(call, program.data, program.size, &wanted, &report)) {
        json_writer json = {0};
        verification_write(&json, NULL, &report);
        reply_json(call, 200, &json);
        sp_verification_free(&report);
    }
    file_view_close(&body);
}
