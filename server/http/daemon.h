/* What the HTTP server's own files share. */
#ifndef SERVER_DAEMON_H
#define SERVER_DAEMON_H

#include "http/http.h"
#include "http/peers.h"

enum { MAX_NOTICES = 256 };

/* An exchange, with what only the loop's thread touches. */
typedef struct {
    exchange call;
    http_server *http;
    peer *client;
    handler *next;
    lane runs_in;
    bool is_admitted, is_received, is_suspended;
    bool is_parked, is_due; /* it waits; and its job has changed since it last looked */
    char watched[JOB_ID_SIZE];
    uint64_t notices_seen;
    size_t discarded, sent;
    list_link in_lane, in_waiters, in_simulations;
    uv_work_t work;
} flight;

struct http_server {
    http_settings settings;
    uv_loop_t *loop;
    struct MHD_Daemon *daemon;
    uv_poll_t readiness;
    uv_idle_t hurry;
    uv_timer_t sweep;
    unsigned sweeps;
    uv_async_t doorbell;
    int open_handles;
    peer_list peers;
    size_t flights, suspended;
    bool is_closing, has_resumed;
    struct {
        list_link queue;
        size_t running;
    } lanes[LANE_COUNT];
    list_link simulations; /* the flights that wait or run in LANE_SIMULATE */
    list_link waiters;
    size_t waiter_count;
    uint64_t notices_handled;
    uv_mutex_t notice_lock; /* guards the rest */
    char notices[MAX_NOTICES][JOB_ID_SIZE];
    size_t notice_count;
};

/* daemon.c */

void flight_suspend(flight *trip);
void flight_resume(flight *trip);

/* dispatch.c: running handlers, and waiting. A flight stays suspended until it has something to send. */

void dispatch_start(http_server *http);
void dispatch_run(flight *trip, handler *handle, lane runs_in);
void dispatch_park(flight *trip);
void dispatch_forget(flight *trip);
void dispatch_notices(http_server *http);
void dispatch_wake_due(http_server *http, bool checks_peers);

/* Tells the simulations whose clients have gone. */
void dispatch_watch_simulations(http_server *http);

#endif
