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

void metrics_count_job(metrics *figures, job_state state, double seconds) {
    figures->ended[state]++;
    if (state != JOB_QUEUED)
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

void metrics_write(const metrics *figures, size_t queued, size_t running, size_t workers, buffer *out) {
    declare(out, "build_info", "gauge", "The version that is running.");
    buffer_format(out, "sawplan_build_info{version=\"%s\"} 1\n", sp_version());
    declare(out, "workers", "gauge", "Jobs that this server can plan at once.");
    buffer_format(out, "sawplan_workers %zu\n", workers);
    declare(out, "jobs", "gauge", "Jobs in the store that have not ended.");
    buffer_format(out, "sawplan_jobs{state=\"queued\"} %zu\nsawplan_jobs{state=\"running\"} %zu\n", queued,
                  running);
    declare(out, "jobs_ended_total", "counter", "Jobs that this server has ended.");
    for (job_state state = JOB_SUCCEEDED; state <= JOB_CANCELLED; state++)
        buffer_format(out, "sawplan_jobs_ended_total{state=\"%s\"} %llu\n", job_state_names[state],
                      figures->ended[state] + 0);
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
