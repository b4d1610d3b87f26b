#include "system/chore.h"

#include "system/threads.h"

#include <stdlib.h>

struct chore {
    bool (*step)(void *context);
    void *context;
    double rest_seconds;
    monitor guard;
    bool is_nudged, is_stopping;
    size_t count;
    uv_thread_t threads[];
};

static void repeat(void *argument) {
    chore *task = argument;
    uv_mutex_lock(&task->guard.lock);
    while (!task->is_stopping) {
        task->is_nudged = false;
        uv_mutex_unlock(&task->guard.lock);
        const bool was_busy = task->step(task->context);
        uv_mutex_lock(&task->guard.lock);
        if (!was_busy && !task->is_nudged && !task->is_stopping)
            monitor_wait(&task->guard, task->rest_seconds);
    }
    uv_mutex_unlock(&task->guard.lock);
}

chore *chore_start(bool (*step)(void *context), void *context, size_t threads, double rest_seconds) {
    chore *task = calloc(1, sizeof *task + threads * sizeof task->threads[0]);
    if (!task || !monitor_init(&task->guard)) {
        free(task);
        return NULL;
    }
    task->step = step;
    task->context = context;
    task->rest_seconds = rest_seconds;
    for (; task->count < threads; task->count++)
        if (!thread_start(&task->threads[task->count], repeat, task)) {
            chore_stop(task);
            return NULL;
        }
    return task;
}

void chore_nudge(chore *task) {
    if (!task)
        return;
    uv_mutex_lock(&task->guard.lock);
    task->is_nudged = true;
    uv_cond_signal(&task->guard.changed);
    uv_mutex_unlock(&task->guard.lock);
}

void chore_stop(chore *task) {
    if (!task)
        return;
    uv_mutex_lock(&task->guard.lock);
    task->is_stopping = true;
    uv_cond_broadcast(&task->guard.changed);
    uv_mutex_unlock(&task->guard.lock);
    for (size_t i = 0; i < task->count; i++)
        uv_thread_join(&task->threads[i]);
    monitor_destroy(&task->guard);
    free(task);
}
