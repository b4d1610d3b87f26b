/* The status of a job or a verification: once, after a wait, as a stream, or after a cancel. */
#include "routes/routes.h"

#include "system/clock.h"

#include <stdio.h>
#include <string.h>

enum { HEARTBEAT_SECONDS = 15 };

typedef struct {
    json_writer json;
    json_layout layout;
    job_state state;
    double progress;
} status_text;

static void write_job(void *context, const job_status *status) {
    status_text *text = context;
    text->state = status->state;
    text->progress = status->progress;
    job_status_write(&text->json, NULL, status, text->layout);
}

static void write_verification(void *context, const verification_status *status) {
    status_text *text = context;
    text->state = status->state;
    text->progress = status->progress;
    verification_status_write(&text->json, status, text->layout);
}

static bool read_status(exchange *call, status_text *text) {
    if (call->subject == WORK_VERIFICATION)
        return store_read_verification(call->app->kept, call->id, write_verification, text, &call->why);
    return store_read_job(call->app->kept, call->id, write_job, text, &call->why);
}

/* call->status holds the HTTP status for work that has not ended. */
static void answer_or_wait(exchange *call) {
    status_text text = {0};
    const bool is_read = read_status(call, &text);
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

/* Each event holds the whole status, so a client that reconnects has missed nothing. */
static void send_next_event(exchange *call) {
    status_text text = {.layout = JSON_ONE_LINE};
    buffer event = {0};
    const bool is_first = call->patience == 0;
    const double now = steady_seconds();
    buffer_add_text(&text.json.out, "data: ");
    if (read_status(call, &text)) {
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

void reply_with_events(exchange *call) {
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

void cancel_and_reply(exchange *call) {
    bool was_live = false;
    if (!store_cancel(call->app->kept, call->subject, call->id, &was_live, &call->why))
        return;
    if (was_live)
        call->app->figures.ended[call->subject][JOB_CANCELLED]++;
    reply_with_status(call, 200);
}
