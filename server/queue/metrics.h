/* Counters for /metrics, in Prometheus's text format. Any thread may count. */
#ifndef SERVER_METRICS_H
#define SERVER_METRICS_H

#include "result/resources.h"
#include "store/work_kind.h"

#include <stdatomic.h>

enum { BUCKET_COUNT = 12, HTTP_STATUS_COUNT = 600 };

typedef struct {
    atomic_ullong buckets[BUCKET_COUNT + 1], microseconds;
} histogram;

/* Starts zeroed. */
typedef struct {
    atomic_ullong replies[HTTP_STATUS_COUNT], ended[WORK_KIND_COUNT][JOB_CANCELLED + 1], webhooks_delivered,
        webhooks_refused;
    histogram reply_seconds, job_seconds;
} metrics;

void metrics_count_reply(metrics *figures, unsigned status, double seconds);
void metrics_count_end(metrics *figures, work_kind kind, job_state state, double seconds);

typedef struct {
    size_t queued, running;
} work_counts;

/* `counts` are the store's, for all its servers; the counters are this process's. */
void metrics_write(const metrics *figures, const work_counts counts[WORK_KIND_COUNT], size_t workers,
                   buffer *out);

#endif
