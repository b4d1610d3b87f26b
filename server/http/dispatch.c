#include "http/daemon.h"

#include "system/clock.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Other servers' changes are only hinted at, so a waiter on a shared store also looks this often. */
#define SHARED_POLL_SECONDS 1.0

/* The last two widths bound the memory that meshes and simulations take. */
static const size_t lane_widths[LANE_COUNT] = {
    [LANE_READ] = 4, [LANE_WRITE] = 4, [LANE_HEAVY] = 2, [LANE_SIMULATE] = 2};

void dispatch_start(http_server *http) {
    char threads[24];
    size_t total = 0;
    for (lane each = 0; each < LANE_COUNT; each++) {
        list_start(&http->lanes[each].queue);
        total += lane_widths[each];
    }
    list_start(&http->simulations);
    list_start(&http->waiters);
    /* libuv reads this when it first queues work. */
    snprintf(threads, sizeof threads, "%zu", total);
    setenv("UV_THREADPOOL_SIZE", threads, 1);
}

/* libmicrohttpd does not watch a suspended connection, so its socket is asked directly. */
static void watch_client(flight *trip) {
    if (peer_has_gone(trip->client))
        trip->call.client_has_gone = true;
}

static void prepare(flight *trip) {
    const http_server *http = trip->http;
    if (trip->runs_in == LANE_SIMULATE)
        watch_client(trip);
    trip->call.may_wait =
        !http->is_closing && (trip->in_waiters.next ? !peer_has_gone(trip->client)
                                                    : http->waiter_count < http->settings.max_waiters);
    trip->call.again = NULL;
    trip->is_parked = trip->is_due = false;
    trip->notices_seen = http->notices_handled;
}

static void settle(flight *trip) {
    http_server *http = trip->http;
    exchange *call = &trip->call;
    if (call->why.code != PROBLEM_NONE)
        call->again = NULL;
    if (call->simulates) {
        handler *next = call->simulates;
        call->simulates = NULL;
        dispatch_run(trip, next, LANE_SIMULATE);
        return;
    }
    if (call->again && !trip->in_waiters.next) {
        list_append(&http->waiters, &trip->in_waiters, trip);
        http->waiter_count++;
        memcpy(trip->watched, call->id, JOB_ID_SIZE - 1);
        /* A notice that came while the handler ran may have been for this job. */
        trip->is_due = trip->notices_seen != http->notices_handled;
    }
    if (call->again && http->settings.store_is_shared)
        call->wake_at = fmin(call->wake_at, steady_seconds() + SHARED_POLL_SECONDS);
    if (call->again && !(call->streams && call->body.size))
        dispatch_park(trip);
    else
        flight_resume(trip);
}

static void work(uv_work_t *request) {
    flight *trip = request->data;
    trip->next(&trip->call);
}

static void fill_lane(http_server *http, lane which);

static void after_work(uv_work_t *request, int status) {
    (void)status;
    flight *trip = request->data;
    http_server *http = trip->http;
    const lane was_in = trip->runs_in;
    http->lanes[was_in].running--;
    list_remove(&trip->in_simulations);
    settle(trip);
    fill_lane(http, was_in);
}

static void fill_lane(http_server *http, lane which) {
    for (flight *trip;
         http->lanes[which].running < lane_widths[which] && (trip = http->lanes[which].queue.next->item);) {
        list_remove(&trip->in_lane);
        http->lanes[which].running++;
        prepare(trip);
        trip->work.data = trip;
        uv_queue_work(http->loop, &trip->work, work, after_work);
    }
}

void dispatch_run(flight *trip, handler *handle, lane runs_in) {
    http_server *http = trip->http;
    trip->next = handle;
    trip->is_parked = false;
    trip->runs_in = runs_in != LANE_STATUS           ? runs_in
                    : http->settings.store_is_shared ? LANE_READ
                                                     : LANE_INLINE;
    if (trip->runs_in == LANE_INLINE) {
        prepare(trip);
        handle(&trip->call);
        settle(trip);
        return;
    }
    flight_suspend(trip);
    if (trip->runs_in == LANE_SIMULATE)
        list_append(&http->simulations, &trip->in_simulations, trip);
    list_append(&http->lanes[trip->runs_in].queue, &trip->in_lane, trip);
    fill_lane(http, trip->runs_in);
}

void dispatch_park(flight *trip) {
    flight_suspend(trip);
    trip->is_parked = true;
    if (trip->is_due)
        uv_async_send(&trip->http->doorbell);
}

void dispatch_forget(flight *trip) {
    trip->http->waiter_count -= list_remove(&trip->in_waiters);
}

void dispatch_wake_due(http_server *http, bool checks_peers) {
    const double now = steady_seconds();
    for (const list_link *link = http->waiters.next; link->item; link = link->next) {
        flight *trip = link->item;
        if (trip->is_parked && (trip->is_due || http->is_closing || trip->call.wake_at <= now ||
                                (checks_peers && peer_has_gone(trip->client))))
            dispatch_run(trip, trip->call.again, LANE_STATUS);
    }
}

void dispatch_watch_simulations(http_server *http) {
    for (const list_link *link = http->simulations.next; link->item; link = link->next)
        watch_client(link->item);
}

void http_job_changed(http_server *http, const char *id) {
    uv_mutex_lock(&http->notice_lock);
    /* With no room left, the last notice comes to stand for every job. */
    const bool is_full = http->notice_count == MAX_NOTICES;
    http->notice_count += !is_full;
    snprintf(http->notices[http->notice_count - 1], JOB_ID_SIZE, "%s", is_full ? "" : id);
    uv_mutex_unlock(&http->notice_lock);
    uv_async_send(&http->doorbell);
}

void dispatch_notices(http_server *http) {
    uv_mutex_lock(&http->notice_lock);
    for (const list_link *link = http->waiters.next; link->item; link = link->next) {
        flight *trip = link->item;
        for (size_t i = 0; i < http->notice_count && !trip->is_due; i++)
            trip->is_due = !http->notices[i][0] || strcmp(http->notices[i], trip->watched) == 0;
    }
    http->notices_handled += http->notice_count;
    http->notice_count = 0;
    uv_mutex_unlock(&http->notice_lock);
    dispatch_wake_due(http, false);
}
