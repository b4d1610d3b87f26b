/* libmicrohttpd, driven by the libuv loop through its epoll descriptor. */
#include "http/daemon.h"

#include "request/multipart.h"
#include "system/clock.h"

#include <microhttpd.h>
#include <stdlib.h>
#include <string.h>

/* A refusal cannot be sent while a body arrives, and most clients do not read one that comes before theirs is
 * out. So this much of a refused body is read and thrown away. */
#define MOST_DISCARDED ((size_t)1 << 30)

enum { SWEEP_MS = 100, SWEEPS_PER_SECOND = 1000 / SWEEP_MS, SPARE_CONNECTIONS = 64, STREAM_BLOCK = 4096 };

void flight_suspend(flight *trip) {
    if (trip->is_suspended)
        return;
    trip->is_suspended = true;
    trip->http->suspended++;
    peer_excuse(trip->client);
    MHD_suspend_connection(trip->call.connection);
}

static void run_daemon(http_server *http);

static void on_hurry(uv_idle_t *handle) {
    run_daemon(handle->data);
}

void flight_resume(flight *trip) {
    peer_expect(&trip->http->peers, trip->client, trip->call.body.size);
    if (!trip->is_suspended)
        return;
    trip->is_suspended = false;
    trip->http->suspended--;
    MHD_resume_connection(trip->call.connection);
    /* Under an outside loop, resuming does not make the descriptor ready. */
    trip->http->has_resumed = true;
    uv_idle_start(&trip->http->hurry, on_hurry);
}

static ssize_t read_stream(void *context, uint64_t position, char *out, size_t room) {
    (void)position;
    flight *trip = context;
    sp_bytes *body = &trip->call.body;
    const size_t count = body->size - trip->sent < room ? body->size - trip->sent : room;
    if (count) {
        memcpy(out, body->data + trip->sent, count);
        trip->sent += count;
        return (ssize_t)count;
    }
    sp_bytes_free(body);
    trip->sent = 0;
    if (!trip->call.again || trip->http->is_closing)
        return MHD_CONTENT_READER_END_OF_STREAM;
    dispatch_park(trip);
    return 0;
}

static enum MHD_Result send_reply(flight *trip) {
    exchange *call = &trip->call;
    exchange_seal(call);
    add_cors_headers(trip->http->settings.rules, call);
    struct MHD_Response *response =
        call->streams
            ? MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, STREAM_BLOCK, read_stream, trip, NULL)
            : MHD_create_response_from_buffer(call->body.size, call->body.data, MHD_RESPMEM_PERSISTENT);
    if (!response)
        return MHD_NO;
    const sp_bytes headers = call->headers.bytes;
    bool whole = !call->headers.failed;
    for (size_t at = 0; whole && at < headers.size;) {
        const char *name = headers.data + at, *value = name + strlen(name) + 1;
        whole = MHD_add_response_header(response, name, value) == MHD_YES;
        at += strlen(name) + strlen(value) + 2;
    }
    const enum MHD_Result queued =
        whole ? MHD_queue_response(call->connection, call->status, response) : MHD_NO;
    MHD_destroy_response(response);
    trip->http->settings.answered(call);
    return queued;
}

static peer *peer_of(struct MHD_Connection *connection) {
    return MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
}

static enum MHD_Result begin(flight *trip) {
    http_server *http = trip->http;
    exchange *call = &trip->call;
    http->flights++;
    peer_expect(&http->peers, trip->client, 0);
    trip->is_admitted = admit(http->settings.rules, call);
    if (trip->is_admitted && trip->client && trip->client->asked_with_nul)
        trip->is_admitted = refuse(&call->why, PROBLEM_BAD_REQUEST, "the URL holds a NUL (%%00)");
    if (trip->is_admitted && call->taken->needs != NEEDS_NOTHING && http->peers.count > http->peers.most) {
        trip->is_admitted = refuse(&call->why, PROBLEM_UNAVAILABLE,
                                   "all %zu connections are busy (--max-connections)", http->peers.most);
        reply_header(call, "Connection", "close");
    }
    const char *length = exchange_header(call, "Content-Length");
    const bool skips_body = exchange_header(call, "Expect") || call->why.code == PROBLEM_BAD_REQUEST ||
                            (length && strtoull(length, NULL, 10) > MOST_DISCARDED);
    return !trip->is_admitted && skips_body ? send_reply(trip) : MHD_YES;
}

static enum MHD_Result receive(flight *trip, const char *data, size_t size) {
    exchange *call = &trip->call;
    peer_credit(&trip->http->peers, trip->client, size);
    if (trip->is_admitted)
        trip->is_admitted = size > call->max_body_bytes - call->upload.size
                                ? exchange_refuse_size(call)
                                : spool_add(&call->upload, data, size, &call->why);
    if (trip->is_admitted)
        return MHD_YES;
    spool_free(&call->upload);
    trip->discarded += size;
    return trip->discarded <= MOST_DISCARDED ? MHD_YES : MHD_NO;
}

static void run_route(flight *trip) {
    exchange *call = &trip->call;
    const bool holds_meshes =
        call->taken->body == BODY_JOB && is_multipart(exchange_header(call, "Content-Type"));
    if (trip->http->is_closing)
        refuse(&call->why, PROBLEM_UNAVAILABLE, "the server is stopping");
    else
        dispatch_run(trip, call->taken->handle, holds_meshes ? LANE_HEAVY : call->taken->runs_in);
}

static enum MHD_Result on_request(void *context, struct MHD_Connection *connection, const char *path,
                                  const char *method, const char *version, const char *data, size_t *size,
                                  void **state) {
    (void)version;
    http_server *http = context;
    flight *trip = *state;
    if (!trip) {
        *state = trip = malloc(sizeof *trip);
        if (!trip)
            return MHD_NO;
        *trip = (flight){.call = {http->settings.app, connection, method, path, .began = steady_seconds(),
                                  .upload.folder = http->settings.spool_folder},
                         .http = http,
                         .client = peer_of(connection)};
        return begin(trip);
    }
    if (*size) {
        const size_t count = *size;
        *size = 0;
        return receive(trip, data, count);
    }
    if (!trip->is_received && trip->is_admitted)
        run_route(trip);
    trip->is_received = true;
    return trip->is_suspended ? MHD_YES : send_reply(trip);
}

static void on_completed(void *context, struct MHD_Connection *connection, void **state,
                         enum MHD_RequestTerminationCode reason) {
    (void)connection;
    (void)reason;
    http_server *http = context;
    flight *trip = *state;
    if (!trip)
        return;
    dispatch_forget(trip);
    peer_expect(&http->peers, trip->client, 0);
    exchange_free(&trip->call);
    free(trip);
    *state = NULL;
    http->flights--;
}

static void on_connection(void *context, struct MHD_Connection *connection, void **state,
                          enum MHD_ConnectionNotificationCode event) {
    http_server *http = context;
    if (event == MHD_CONNECTION_NOTIFY_STARTED)
        *state = peer_arrive(
            &http->peers, MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd);
    else
        peer_leave(&http->peers, *state);
}

/* The handler gets the URL decoded, and so cut short at a NUL. */
static void *on_raw_url(void *context, const char *url, struct MHD_Connection *connection) {
    (void)context;
    peer *client = peer_of(connection);
    if (client)
        client->asked_with_nul = url && strstr(url, "%00");
    return NULL;
}

/* The descriptor alone is not enough: data that is already buffered shows only as a time-out of 0. The sweep
 * sees to longer ones. */
static void run_daemon(http_server *http) {
    MHD_UNSIGNED_LONG_LONG milliseconds = 1;
    http->has_resumed = false;
    MHD_run(http->daemon);
    if (http->has_resumed || (MHD_get_timeout(http->daemon, &milliseconds) == MHD_YES && milliseconds == 0))
        uv_idle_start(&http->hurry, on_hurry);
    else
        uv_idle_stop(&http->hurry);
}

static void on_ready(uv_poll_t *handle, int status, int events) {
    (void)status;
    (void)events;
    run_daemon(handle->data);
}

static void on_doorbell(uv_async_t *handle) {
    dispatch_notices(handle->data);
}

static void on_sweep(uv_timer_t *handle) {
    http_server *http = handle->data;
    peers_drop_late(&http->peers);
    http->sweeps++;
    const bool checks_peers = http->sweeps % SWEEPS_PER_SECOND == 0;
    if (checks_peers)
        dispatch_watch_simulations(http);
    dispatch_wake_due(http, checks_peers);
    run_daemon(http);
}

static struct MHD_Daemon *start_daemon(http_server *http, int listener) {
    const http_settings *settings = &http->settings;
    struct MHD_OptionItem tls[] = {
        {MHD_OPTION_HTTPS_MEM_CERT, 0, (void *)settings->tls_certificate},
        {MHD_OPTION_HTTPS_MEM_KEY, 0, (void *)settings->tls_key},
        {MHD_OPTION_HTTPS_PRIORITIES, 0, "NORMAL:-VERS-TLS1.0:-VERS-TLS1.1"},
        {MHD_OPTION_END, 0, NULL},
    };
    const unsigned flags = MHD_USE_EPOLL | MHD_ALLOW_SUSPEND_RESUME | (settings->tls_key ? MHD_USE_TLS : 0);
    // clang-format off
    return MHD_start_daemon(flags, 0, NULL, NULL, on_request, http,
        MHD_OPTION_LISTEN_SOCKET, listener,
        MHD_OPTION_CONNECTION_LIMIT, (unsigned)settings->max_connections + SPARE_CONNECTIONS,
        MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)ceil(settings->idle_seconds),
        MHD_OPTION_SIGPIPE_HANDLED_BY_APP, 1,
        MHD_OPTION_NOTIFY_COMPLETED, on_completed, http,
        MHD_OPTION_NOTIFY_CONNECTION, on_connection, http,
        MHD_OPTION_URI_LOG_CALLBACK, on_raw_url, NULL,
        MHD_OPTION_ARRAY, settings->tls_key ? tls : tls + COUNT_OF(tls) - 1,
        MHD_OPTION_END);
    // clang-format on
}

http_server *http_start(uv_loop_t *loop, int listener, const http_settings *settings, problem *why) {
    http_server *http = calloc(1, sizeof *http);
    if (http && uv_mutex_init(&http->notice_lock) == 0) {
        http->settings = *settings;
        http->daemon = start_daemon(http, listener);
    }
    if (!http || !http->daemon) {
        free(http);
        refuse(why, PROBLEM_BAD_REQUEST, "cannot start HTTP%s",
               settings->tls_key ? "S: --tls-cert and --tls-key must be a matching pair of PEM files" : "");
        return NULL;
    }
    http->loop = loop;
    http->peers = (peer_list){.most = settings->max_connections, .patience = settings->idle_seconds};
    list_start(&http->peers.all);
    dispatch_start(http);
    uv_poll_init(loop, &http->readiness,
                 MHD_get_daemon_info(http->daemon, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd);
    uv_idle_init(loop, &http->hurry);
    uv_timer_init(loop, &http->sweep);
    uv_async_init(loop, &http->doorbell, on_doorbell);
    http->readiness.data = http->hurry.data = http->sweep.data = http->doorbell.data = http;
    uv_poll_start(&http->readiness, UV_READABLE, on_ready);
    uv_timer_start(&http->sweep, on_sweep, SWEEP_MS, SWEEP_MS);
    return http;
}

bool http_wind_down(http_server *http, bool is_late) {
    http->is_closing = true;
    dispatch_wake_due(http, false);
    run_daemon(http);
    return http->suspended == 0 && (is_late || http->flights == 0);
}

static void on_closed(uv_handle_t *handle) {
    http_server *http = handle->data;
    if (--http->open_handles)
        return;
    uv_mutex_destroy(&http->notice_lock);
    free(http);
}

void http_close(http_server *http) {
    uv_handle_t *handles[] = {(uv_handle_t *)&http->readiness, (uv_handle_t *)&http->hurry,
                              (uv_handle_t *)&http->sweep, (uv_handle_t *)&http->doorbell};
    http->open_handles = COUNT_OF(handles);
    for (size_t i = 0; i < COUNT_OF(handles); i++)
        uv_close(handles[i], on_closed);
    MHD_stop_daemon(http->daemon);
}
