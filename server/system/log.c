#include "system/log.h"

#include "system/clock.h"
#include "system/files.h"
#include "system/threads.h"
#include "json/utf8.h"

#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

enum { MOST_PENDING_BYTES = 4 << 20, GATHER_MS = 10, PATIENCE_SECONDS = 2 };

static struct {
    bool is_json;
    uv_thread_t thread;
    monitor guard;
    buffer pending;
    size_t dropped;
    bool stopping, stopped;
} log_state;

static void write_lines(void *unused) {
    (void)unused;
    uv_mutex_lock(&log_state.guard.lock);
    while (!log_state.stopping || log_state.pending.bytes.size) {
        if (!log_state.pending.bytes.size) {
            uv_cond_wait(&log_state.guard.changed, &log_state.guard.lock);
            continue;
        }
        buffer lines = log_state.pending;
        const size_t dropped = log_state.dropped;
        log_state.pending = (buffer){0};
        log_state.dropped = 0;
        uv_mutex_unlock(&log_state.guard.lock);
        file_write_all(STDERR_FILENO, lines.bytes.data, lines.bytes.size);
        buffer_free(&lines);
        if (dropped)
            log_line("%zu log lines were dropped, since their reader fell behind", dropped);
        uv_sleep(GATHER_MS);
        uv_mutex_lock(&log_state.guard.lock);
    }
    log_state.stopped = true;
    uv_cond_broadcast(&log_state.guard.changed);
    uv_mutex_unlock(&log_state.guard.lock);
}

bool log_start_json(void) {
    log_state.is_json = monitor_init(&log_state.guard);
    if (log_state.is_json && !thread_start(&log_state.thread, write_lines, NULL))
        log_state.is_json = false;
    return log_state.is_json;
}

void log_stop_json(void) {
    uv_mutex_lock(&log_state.guard.lock);
    log_state.stopping = true;
    uv_cond_broadcast(&log_state.guard.changed);
    while (!log_state.stopped && monitor_wait(&log_state.guard, PATIENCE_SECONDS))
        continue;
    const bool stopped = log_state.stopped;
    uv_mutex_unlock(&log_state.guard.lock);
    /* A writer that is stuck ends with the process. */
    if (stopped)
        uv_thread_join(&log_state.thread);
}

json_writer log_begin(const char *level, const char *message) {
    json_writer line = {0};
    json_open_object(&line, NULL, JSON_ONE_LINE);
    json_put_time(&line, "time", wall_clock_ms());
    json_put_text(&line, "level", level);
    json_put_text(&line, "message", message);
    return line;
}

void log_end(json_writer *line) {
    sp_bytes text;
    json_close_object(line);
    if (!json_finish(line, &text))
        return;
    uv_mutex_lock(&log_state.guard.lock);
    if (!log_state.pending.bytes.size)
        uv_cond_broadcast(&log_state.guard.changed);
    if (log_state.pending.bytes.size < MOST_PENDING_BYTES)
        buffer_add(&log_state.pending, text.data, text.size);
    log_state.dropped += log_state.pending.failed || log_state.pending.bytes.size >= MOST_PENDING_BYTES;
    log_state.pending.failed = false;
    uv_mutex_unlock(&log_state.guard.lock);
    sp_bytes_free(&text);
}

static void log_at(const char *level, const char *format, va_list arguments) {
    char text[2048];
    vsnprintf(text, sizeof text, format, arguments);
    utf8_make_printable(text);
    if (log_state.is_json) {
        json_writer line = log_begin(level, text);
        log_end(&line);
    } else {
        fprintf(stderr, "sawplan: %s\n", text);
    }
}

void log_line(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    log_at("error", format, arguments);
    va_end(arguments);
}

void log_info(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    log_at("info", format, arguments);
    va_end(arguments);
}

void log_problem(const char *subject, const problem *why) {
    if (!why->fault_count)
        log_line("%s: %s", subject, why->detail);
    for (size_t i = 0; i < why->fault_count; i++) {
        const fault *each = &why->faults[i];
        log_line("%s: %s%s%s", subject, each->pointer, each->pointer[0] ? ": " : "", each->detail);
    }
    if (why->faults_left_out)
        log_line("%s: and %zu more faults", subject, why->faults_left_out);
}
