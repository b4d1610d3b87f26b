/* A job's status: once, after a wait, as a stream or in a list. */
#include "routes/routes.h"

#include "request/names.h"
#include "system/clock.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { USUAL_PAGE = 50, LONGEST_PAGE = 1000, HEARTBEAT_SECONDS = 15 };

typedef struct {
    json_writer json;
    json_layout layout;
    job_state state;
    double progress;
} status_text;

static void write_status(void *context, const job_status *status) {
    status_text *text = context;
    text->state = status->state;
    text->progress = status->progress;
    job_status_write(&text->json, NULL, status, text->layout);
}

/* call->status holds the status for a job that has not ended. */
static void answer_or_wait(exchange *call) {
    status_text text = {0};
    const bool is_read = store_read_job(call->app->kept, call->id, write_status, &text, &call->why);
    const bool was_awaited = call->patience > 0, has_ended = job_has_ended(text.state);
    if (is_read && !has_ended && call->may_wait && steady_seconds() < call->patience)
        exchange_wait(call, answer_or_wait, call->patience);
    else if (is_read)
        reply_json(call, has_ended && was_awaited ? 200 : call->status, &text.json);
    buffer_free(&text.json.out);
}

void reply_with_status(exchange *call, unsigned status_if_live) {
    const double seconds = exchange_preferred_wait(call);
    call->status = status_if_live;
    if (seconds > 0 && call->may_wait) {
        char applied[32];
        snprintf(applied, sizeof applied, "wait=%.0f", seconds);
        reply_header(call, "Preference-Applied", applied);
        call->patience = steady_seconds() + seconds;
    }
    answer_or_wait(call);
}

/* Polls mostly find nothing new, and are then answered from memory. A shared store never has an even
 * revision, so this memory is used only where the handler runs on the HTTP thread. */
void get_job(exchange *call) {
    const uint64_t revision = store_revision(call->app->kept);
    if (revision % 2 || exchange_header(call, "Prefer")) {
        reply_with_status(call, 200);
        return;
    }
    const char start[] = {call->id[0], call->id[1], '\0'};
    remembered_status *last = &call->app->statuses[strtoul(start, NULL, 16) % REMEMBERED_STATUSES];
    if (last->revision == revision && strcmp(last->id, call->id) == 0) {
        buffer copy = {0};
        buffer_add_text(&copy, last->text);
        reply_buffer(call, 200, "application/json", &copy);
        return;
    }
    reply_with_status(call, 200);
    if (call->body.size && call->body.size < sizeof last->text) {
        memcpy(last->id, call->id, sizeof last->id);
        memcpy(last->text, call->body.data, call->body.size + 1);
        last->revision = revision;
    }
}

/* Each event holds the whole status, so a client that reconnects has missed nothing. */
static void send_next_event(exchange *call) {
    status_text text = {.layout = JSON_ONE_LINE};
    buffer event = {0};
    const bool is_first = call->patience == 0;
    const double now = steady_seconds();
    buffer_add_text(&text.json.out, "data: ");
    if (store_read_job(call->app->kept, call->id, write_status, &text, &call->why)) {
        if (is_first || text.state != call->told_state || text.progress != call->told_progress)
            buffer_format(&event, "%s\n\n", text.json.out.bytes.data);
        else if (now >= call->patience)
            buffer_add_text(&event, ": still here\n\n");
        event.failed |= text.json.out.failed;
        call->patience = event.bytes.size ? now + HEARTBEAT_SECONDS : call->patience;
        call->told_state = text.state;
        call->told_progress = text.progress;
        reply_buffer(call, 200, is_first ? "text/event-stream" : NULL, &event);
        if (!job_has_ended(text.state) && call->may_wait)
            exchange_wait(call, send_next_event, call->patience);
    }
    buffer_free(&text.json.out);
}

void get_events(exchange *call) {
    if (!call->may_wait) {
        refuse(&call->why, PROBLEM_UNAVAILABLE, "too many clients are waiting (--max-waiters); poll instead");
        return;
    }
    call->streams = true;
    reply_header(call, "X-Accel-Buffering", "no");
    send_next_event(call);
    if (strcmp(call->method, "HEAD") == 0)
        call->again = NULL;
}

typedef struct {
    json_writer json;
    size_t room;
    int64_t last;
    bool has_more;
} page;

static void add_to_page(void *context, const job_status *status) {
    page *jobs = context;
    jobs->has_more = jobs->room == 0;
    if (jobs->has_more)
        return;
    jobs->room--;
    jobs->last = status->sequence;
    job_status_write(&jobs->json, NULL, status, JSON_LINES);
}

void list_jobs(exchange *call) {
    job_filter filter = {exchange_parameter(call, "state"), exchange_parameter(call, "reference"),
                         .search = exchange_parameter(call, "search")};
    page jobs = {.room = USUAL_PAGE};
    size_t cursor = INT64_MAX;
    char hint[NAMES_HINT_SIZE], next[24] = "";
    if (filter.state && names_find(job_state_names, filter.state) < 0) {
        refuse(&call->why, PROBLEM_INVALID_PARAMETER, "state \"%.40s\" is not known; %s", filter.state,
               names_hint(job_state_names, filter.state, hint));
        return;
    }
    if (!exchange_count(call, "limit", 1, LONGEST_PAGE, &jobs.room) ||
        !exchange_count(call, "cursor", 1, INT64_MAX, &cursor))
        return;
    filter.before = (int64_t)cursor;
    filter.limit = jobs.room + 1;
    json_open_object(&jobs.json, NULL, JSON_LINES);
    json_open_array(&jobs.json, "jobs", JSON_LINES);
    if (store_list_jobs(call->app->kept, &filter, add_to_page, &jobs, &call->why)) {
        if (jobs.has_more)
            snprintf(next, sizeof next, "%lld", (long long)jobs.last);
        json_close_array(&jobs.json);
        json_put_text_or_null(&jobs.json, "next", next);
        json_close_object(&jobs.json);
        reply_json(call, 200, &jobs.json);
    }
    buffer_free(&jobs.json.out);
}

void cancel_job(exchange *call) {
    bool was_live = false;
    if (!store_cancel(call->app->kept, call->id, &was_live, &call->why))
        return;
    call->app->figures.ended[JOB_CANCELLED] += was_live;
    reply_with_status(call, 200);
}

void delete_job(exchange *call) {
    if (store_delete_job(call->app->kept, call->id, &call->why))
        call->status = 204;
}
