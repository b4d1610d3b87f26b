/* `sawplan serve`: starting the parts in order, and stopping them in the reverse. */
#include "commands/commands.h"

#include "http/http.h"
#include "http/listen.h"
#include "queue/workers.h"
#include "routes/routes.h"
#include "system/chore.h"
#include "system/client.h"
#include "system/clock.h"
#include "system/log.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

enum { STOP_POLL_MS = 20, FAREWELL_SECONDS = 2, MAX_PEM_BYTES = 1 << 20, SPARE_DESCRIPTORS = 128 };
enum { SHORTEST_LEASE_SECONDS = 1 };

typedef struct {
    const options *chosen;
    service app;
    admission rules;
    listen_address address;
    buffer certificate, key;
    workers *crew;
    chore *senders, *upkeep, *hearing;
    http_server *http;
    uv_loop_t loop;
    uv_signal_t signals[3];
    uv_timer_t stopping;
    double drain_until, close_until;
} server;

static bool read_pem(const char *path, buffer *text, problem *why) {
    file_view file;
    if (!file_view_path(path, MAX_PEM_BYTES, &file))
        return refuse_for_errno(why, "read it") || problem_name_subject(why, path);
    buffer_add(text, file.data, file.size);
    file_view_close(&file);
    return !text->failed || refuse_for_memory(why);
}

/* All that can be wrong with the flags and their files, before anything is stored. */
static bool configure(server *run, problem *why) {
    const options *chosen = run->chosen;
    if (!listen_resolve(chosen->listen, &run->address, why))
        return problem_name_subject(why, "--listen");
    if (chosen->api_keys && chosen->no_auth)
        return refuse(why, PROBLEM_BAD_REQUEST, "--api-keys and --no-auth contradict each other");
    if (!run->address.is_loopback && !chosen->api_keys && !chosen->no_auth)
        return refuse(why, PROBLEM_BAD_REQUEST,
                      "listening beyond loopback needs --api-keys FILE, or --no-auth to let everyone in");
    if (chosen->lease < SHORTEST_LEASE_SECONDS)
        return refuse(why, PROBLEM_BAD_REQUEST, "--lease must be at least %ds", SHORTEST_LEASE_SECONDS);
    if (!chosen->tls_cert != !chosen->tls_key)
        return refuse(why, PROBLEM_BAD_REQUEST, "--tls-cert and --tls-key go together");
    run->rules = (admission){routes, &run->app.shop->limits, .origins = chosen->allow_origins,
                             .hosts = chosen->allow_hosts, .is_loopback = run->address.is_loopback};
    memcpy(run->rules.listen_name, run->address.host, sizeof run->rules.listen_name);
    gethostname(run->rules.machine_name, sizeof run->rules.machine_name - 1);
    if (chosen->api_keys && !(run->rules.keys = keys_load(chosen->api_keys, why)))
        return problem_name_subject(why, chosen->api_keys);
    return (!chosen->tls_cert || (read_pem(chosen->tls_cert, &run->certificate, why) &&
                                  read_pem(chosen->tls_key, &run->key, why))) &&
           webhooks_prepare(&run->app.hooks, chosen->webhook_secret_file, why);
}

/* A connection may hold two descriptors: its socket and its upload. */
static size_t affordable_connections(size_t wanted) {
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files) != 0)
        return wanted;
    files.rlim_cur = files.rlim_max;
    if (setrlimit(RLIMIT_NOFILE, &files) != 0 || files.rlim_max / 2 >= wanted + SPARE_DESCRIPTORS)
        return wanted;
    const size_t most =
        files.rlim_max / 2 > SPARE_DESCRIPTORS + 16 ? files.rlim_max / 2 - SPARE_DESCRIPTORS : 16;
    log_info("the limit on open files allows only %zu connections", most);
    return most;
}

static void on_job_changed(void *context, const char *id, job_state state) {
    server *run = context;
    http_job_changed(run->http, id);
    workers_job_changed(run->crew, id, state);
    if (job_has_ended(state))
        chore_nudge(run->senders);
}

static bool keep_up(void *context) {
    const server *run = context;
    problem why = {0};
    const bool was_busy = (!run->chosen->database || store_recover(run->app.kept, &why)) &&
                          run->chosen->retention > 0 &&
                          store_expire(run->app.kept, run->chosen->retention, &why);
    if (why.code != PROBLEM_NONE)
        log_problem("upkeep", &why);
    problem_free(&why);
    return was_busy;
}

/* Upkeep logs the database's trouble. */
static bool hear_replicas(void *kept) {
    problem why = {0};
    const bool is_connected = store_hear(kept, &why);
    problem_free(&why);
    return is_connected;
}

static bool open_store(const options *chosen, service *app, problem *why) {
    if (chosen->database && !spool_check(chosen->data, why))
        return problem_name_subject(why, chosen->data);
    app->hooks.kept = app->kept =
        chosen->database ? store_open_database(chosen->database, why) : store_open_folder(chosen->data, why);
    return app->kept || problem_name_subject(why, chosen->database ? "--database" : chosen->data);
}

static bool start_http(server *run, problem *why) {
    const options *chosen = run->chosen;
    const size_t connections = affordable_connections(chosen->max_connections);
    const http_settings settings = {&run->app,
                                    &run->rules,
                                    run->app.spool_folder,
                                    run->certificate.bytes.data,
                                    run->key.bytes.data,
                                    connections,
                                    chosen->max_waiters < connections * 3 / 4 ? chosen->max_waiters
                                                                              : connections * 3 / 4,
                                    chosen->idle_timeout,
                                    store_is_shared(run->app.kept),
                                    record_reply};
    unsigned port = 0;
    const int listener = listen_open(&run->address, &port, why);
    if (listener < 0)
        return problem_name_subject(why, chosen->listen);
    run->http = http_start(&run->loop, listener, &settings, why);
    const bool is_ipv6 = strchr(run->address.host, ':');
    if (run->http)
        log_info("listening on http%s://%s%s%s:%u", chosen->tls_cert ? "s" : "", is_ipv6 ? "[" : "",
                 run->address.host, is_ipv6 ? "]" : "", port);
    return run->http;
}

static bool start(server *run, problem *why) {
    const options *chosen = run->chosen;
    service *app = &run->app;
    if (!open_store(chosen, app, why) || !start_http(run, why))
        return false;
    run->crew = workers_create(&(worker_settings){app->kept, app->shop->limits, app->spool_folder,
                                                  chosen->workers, chosen->threads, chosen->job_timeout,
                                                  chosen->lease, &app->figures});
    if (!run->crew)
        return refuse_for_memory(why);
    store_listen(app->kept, on_job_changed, run);
    if (chosen->webhook_allow)
        run->senders =
            chore_start(webhooks_send_next, &app->hooks, WEBHOOK_SENDERS, fmin(chosen->webhook_retry, 1));
    const double rest = chosen->database ? 1 : 60;
    run->upkeep =
        chore_start(keep_up, run, 1, chosen->retention > 0 ? fmin(chosen->retention / 2, rest) : rest);
    run->hearing = chosen->database ? chore_start(hear_replicas, app->kept, 1, 1) : NULL;
    return ((run->senders || !chosen->webhook_allow) && (run->hearing || !chosen->database) && run->upkeep &&
            workers_start(run->crew)) ||
           refuse(why, PROBLEM_INTERNAL_ERROR, "cannot start the threads");
}

/* Every thread that announces changes ends before what hears them does. */
static void close_all(server *run) {
    run->app.hooks.abandoned = true;
    workers_stop(run->crew);
    chore_stop(run->hearing);
    chore_stop(run->upkeep);
    chore_stop(run->senders);
    if (run->http)
        http_close(run->http);
    for (size_t i = 0; i < COUNT_OF(run->signals); i++)
        uv_unref((uv_handle_t *)&run->signals[i]);
    uv_timer_stop(&run->stopping);
}

static void go_on_stopping(uv_timer_t *timer) {
    server *run = timer->data;
    const double now = steady_seconds();
    if (!workers_drain(run->crew, now >= run->drain_until))
        return;
    run->close_until = fmin(run->close_until, now + FAREWELL_SECONDS);
    if (http_wind_down(run->http, now >= run->close_until))
        close_all(run);
}

static void reload_keys(server *run) {
    problem why = {0};
    key_ring *fresh = run->chosen->api_keys ? keys_load(run->chosen->api_keys, &why) : NULL;
    if (fresh) {
        free(run->rules.keys);
        run->rules.keys = fresh;
        log_info("the keys are reloaded");
    } else if (run->chosen->api_keys) {
        log_problem("the old keys stay in force", &why);
    }
    problem_free(&why);
}

static void on_signal(uv_signal_t *handle, int number) {
    server *run = handle->data;
    if (number == SIGHUP) {
        reload_keys(run);
    } else if (run->app.is_draining) {
        run->drain_until = 0;
    } else {
        log_info("stopping");
        run->app.is_draining = true;
        run->drain_until = steady_seconds() + run->chosen->drain_timeout;
        uv_timer_start(&run->stopping, go_on_stopping, 0, STOP_POLL_MS);
    }
}

static bool serve(server *run, problem *why) {
    static const int numbers[COUNT_OF(run->signals)] = {SIGTERM, SIGINT, SIGHUP};
    if (uv_loop_init(&run->loop) != 0)
        return refuse(why, PROBLEM_INTERNAL_ERROR, "cannot start the event loop");
    uv_timer_init(&run->loop, &run->stopping);
    run->stopping.data = run;
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        uv_signal_init(&run->loop, &run->signals[i]);
        run->signals[i].data = run;
        uv_signal_start(&run->signals[i], on_signal, numbers[i]);
    }
    const bool started = start(run, why);
    if (!started) {
        run->app.is_draining = true;
        close_all(run);
    }
    uv_run(&run->loop, UV_RUN_DEFAULT);
    workers_free(run->crew);
    store_close(run->app.kept);
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        uv_close((uv_handle_t *)&run->signals[i], NULL);
        signal(numbers[i], SIG_IGN);
    }
    uv_close((uv_handle_t *)&run->stopping, NULL);
    uv_run(&run->loop, UV_RUN_DEFAULT);
    uv_loop_close(&run->loop);
    return started;
}

int command_serve(const options *chosen, const site *shop) {
    server run = {
        .chosen = chosen,
        .app = {.shop = shop,
                .spool_folder = chosen->data,
                .max_queued = chosen->max_queued,
                .max_verifications = chosen->max_verifications,
                .job_seconds = chosen->job_timeout,
                .workers = chosen->workers,
                .hooks = {chosen->webhook_allow, chosen->webhook_retry, .figures = &run.app.figures}},
        .close_until = INFINITY};
    problem why = {0};
    if (!client_start() || !log_start_json()) {
        log_line("there is not enough memory");
        return EXIT_FAILED;
    }
    const bool served = configure(&run, &why) && serve(&run, &why);
    const int status = served                                                   ? EXIT_DONE
                       : run.app.is_draining && why.code != PROBLEM_BAD_REQUEST ? EXIT_FAILED
                                                                                : EXIT_BAD_INPUT;
    if (served)
        log_info("stopped");
    else
        log_line("%s", why.detail);
    log_stop_json();
    client_stop();
    problem_free(&why);
    free(run.rules.keys);
    buffer_free(&run.certificate);
    buffer_free(&run.key);
    return status;
}
