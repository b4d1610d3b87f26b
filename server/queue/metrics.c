#include "queue/metrics.h"

static const double bounds[BUCKET_COUNT] = {0.001, 0.005, 0.025, 0.1, 0.25, 0.5, 1, 2.5, 5, 15, 60, 300};

static void observe(histogram *times, double seconds) {
    size_t bucket = 0;
    while (bucket < BUCKET_COUNT && seconds > bounds[bucket])
        bucket++;
    times->buckets[bucket]++;
    times->microseconds += (unsigned long long)(1e6 * seconds);
}

void metrics_count_reply(metrics *figures, unsigned status, double seconds) {
    figures->replies[status % HTTP_STATUS_COUNT]++;
    observe(&figures->reply_seconds, seconds);
}

void metrics_count_end(metrics *figures, work_kind kind, job_state state, double seconds) {
    figures->ended[kind][state]++;
    if (kind == WORK_JOB && state != JOB_QUEUED)
        observe(&figures->job_seconds, seconds);
}

static void declare(buffer *out, const char *name, const char *type, const char *help) {
    buffer_format(out, "# HELP sawplan_%s %s\n# TYPE sawplan_%s %s\n", name, help, name, type);
}

static void put_histogram(buffer *out, const char *name, const char *help, const histogram *times) {
    unsigned long long count = 0;
    declare(out, name, "histogram", help);
    for (size_t i = 0; i < BUCKET_COUNT; i++) {
        count += times->buckets[i];
        buffer_format(out, "sawplan_%s_bucket{le=\"%g\"} %llu\n", name, bounds[i], count);
    }
    count += times->buckets[BUCKET_COUNT];
    buffer_format(out, "sawplan_%s_bucket{le=\"+Inf\"} %llu\nsawplan_%s_sum %.6f\nsawplan_%s_count %llu\n",
                  name, count, name, 1e-6 * (double)times->microseconds, name, count);
}

static void put_counts(buffer *out, const char *name, work_counts counts) {
    buffer_format(out, "sawplan_%s{state=\"queued\"} %zu\n", name, counts.queued);
    buffer_format(out, "sawplan_%s{state=\"running\"} %zu\n", name, counts.running);
}

static void put_ends(buffer *out, const char *name, const atomic_ullong *ended) {
    for (job_state state = JOB_SUCCEEDED; state <= JOB_CANCELLED; state++)
        buffer_format(out, "sawplan_%s{state=\"%s\"} %llu\n", name, job_state_names[state], ended[state] + 0);
}

void metrics_write(const metrics *figures, const work_counts counts[WORK_KIND_COUNT], size_t workers,
                   buffer *out) {
    declare(out, "build_info", "gauge", "The version that is running.");
    buffer_format(out, "sawplan_build_info{version=\"%s\"} 1\n", sp_version());
    declare(out, "workers", "gauge", "Jobs that this server can plan at once.");
    buffer_format(out, "sawplan_workers %zu\n", workers);
    declare(out, "jobs", "gauge", "Jobs in the store that have not ended.");
    put_counts(out, "jobs", counts[WORK_JOB]);
    declare(out, "jobs_ended_total", "counter", "Jobs that this server has ended.");
    put_ends(out, "jobs_ended_total", figures->ended[WORK_JOB]);
    declare(out, "verifications", "gauge", "Verifications in the store that have not ended.");
    put_counts(out, "verifications", counts[WORK_VERIFICATION]);
    declare(out, "verifications_ended_total", "counter", "Stored verifications that this server has ended.");
    put_ends(out, "verifications_ended_total", figures->ended[WORK_VERIFICATION]);
    put_histogram(out, "job_duration_seconds", "From taking a job to storing its end.",
                  &figures->job_seconds);
    declare(out, "webhook_attempts_total", "counter", "Webhooks sent.");
    buffer_format(out,
                  "sawplan_webhook_attempts_total{result=\"delivered\"} %llu\n"
                  "sawplan_webhook_attempts_total{result=\"failed\"} %llu\n",
                  figures->webhooks_delivered + 0, figures->webhooks_refused + 0);
    declare(out, "http_requests_total", "counter", "Requests answered.");
    for (unsigned status = 0; status < HTTP_STATUS_COUNT; status++)
        if (figures->replies[status] || status == 200)
            buffer_format(out, "sawplan_http_requests_total{code=\"%u\"} %llu\n", status,
                          figures->replies[status] + 0);
    put_histogram(out, "http_request_duration_seconds",
                  "From a request's headers to its reply, waits included.", &figures->reply_seconds);
}
