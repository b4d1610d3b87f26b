#include "queue/task_pool.h"

#include "system/threads.h"

#include <stdlib.h>

/* Lives on its caller's stack, and is listed while some of its tasks have not started. */
typedef struct batch {
    sp_task *task;
    void *data;
    size_t count, started, ended;
    struct batch *next;
} batch;

struct task_pool {
    monitor guard;
    batch *open;
    size_t cores, running;
    bool stopping;
    size_t helper_count;
    uv_thread_t helpers[];
};

/* Called with the lock held, which it gives up while the task runs. */
static void run_next(task_pool *pool, batch *work) {
    const size_t index = work->started++;
    if (work->started == work->count)
        for (batch **link = &pool->open; *link; link = &(*link)->next)
            if (*link == work) {
                *link = work->next;
                break;
            }
    pool->running++;
    uv_mutex_unlock(&pool->guard.lock);
    work->task(work->data, index);
    uv_mutex_lock(&pool->guard.lock);
    pool->running--;
    work->ended++;
    /* The batch may be done, or this thread may now leave its core to a helper. */
    if (work->started == work->count)
        uv_cond_broadcast(&pool->guard.changed);
}

static void help(void *argument) {
    task_pool *pool = argument;
    uv_mutex_lock(&pool->guard.lock);
    while (!pool->stopping) {
        if (pool->open && pool->running < pool->cores)
            run_next(pool, pool->open);
        else
            uv_cond_wait(&pool->guard.changed, &pool->guard.lock);
    }
    uv_mutex_unlock(&pool->guard.lock);
}

void task_pool_run(task_pool *pool, sp_task *task, void *data, size_t count) {
    if (count == 0)
        return;
    uv_mutex_lock(&pool->guard.lock);
    batch work = {.task = task, .data = data, .count = count, .next = pool->open};
    pool->open = &work;
    uv_cond_broadcast(&pool->guard.changed);
    while (work.started < count)
        run_next(pool, &work);
    while (work.ended < count)
        uv_cond_wait(&pool->guard.changed, &pool->guard.lock);
    uv_mutex_unlock(&pool->guard.lock);
}

task_pool *task_pool_create(size_t cores) {
    task_pool *pool = calloc(1, sizeof *pool + cores * sizeof pool->helpers[0]);
    if (!pool || !monitor_init(&pool->guard)) {
        free(pool);
        return NULL;
    }
    pool->cores = cores;
    for (; pool->helper_count + 1 < cores; pool->helper_count++)
        if (!thread_start(&pool->helpers[pool->helper_count], help, pool)) {
            task_pool_destroy(pool);
            return NULL;
        }
    return pool;
}

void task_pool_destroy(task_pool *pool) {
    if (!pool)
        return;
    uv_mutex_lock(&pool->guard.lock);
    pool->stopping = true;
    uv_cond_broadcast(&pool->guard.changed);
    uv_mutex_unlock(&pool->guard.lock);
    for (size_t i = 0; i < pool->helper_count; i++)
        uv_thread_join(&pool->helpers[i]);
    monitor_destroy(&pool->guard);
    free(pool);
}
