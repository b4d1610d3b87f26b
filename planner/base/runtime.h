/* Calling a runtime whose callbacks may be missing. */
#ifndef SP_RUNTIME_H
#define SP_RUNTIME_H

#include "sawplan/plan.h"

static inline bool sp_cancelled(const sp_runtime *runtime) {
    return runtime->cancelled && runtime->cancelled(runtime->context);
}

static inline void sp_run_tasks(const sp_runtime *runtime, sp_task *task, void *data, size_t count) {
    if (runtime->run_tasks) {
        runtime->run_tasks(runtime->context, task, data, count);
        return;
    }
    for (size_t i = 0; i < count; i++)
        task(data, i);
}

/* `share` is of a step that takes the whole job's progress from `from` to `to`. */
static inline void sp_report_share(const sp_runtime *runtime, double from, double to, double share) {
    if (runtime->progress)
        runtime->progress(runtime->context, from + share * (to - from));
}

#endif
