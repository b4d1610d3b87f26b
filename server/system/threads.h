/* Starting threads, and what they wait on. */
#ifndef SERVER_THREADS_H
#define SERVER_THREADS_H

#include <stdbool.h>
#include <uv.h>

/* The stack's size is fixed, since the default follows the shell's limit and a job's frames are large. */
static inline bool thread_start(uv_thread_t *thread, uv_thread_cb run, void *argument) {
    const uv_thread_options_t options = {UV_THREAD_HAS_STACK_SIZE, (size_t)8 << 20};
    return uv_thread_create_ex(thread, &options, run, argument) == 0;
}

/* A lock, and a condition on what it guards. */
typedef struct {
    uv_mutex_t lock;
    uv_cond_t changed;
} monitor;

static inline bool monitor_init(monitor *guard) {
    if (uv_mutex_init(&guard->lock) != 0)
        return false;
    if (uv_cond_init(&guard->changed) == 0)
        return true;
    uv_mutex_destroy(&guard->lock);
    return false;
}

/* With the lock held. False when the time has run out. */
static inline bool monitor_wait(monitor *guard, double seconds) {
    return uv_cond_timedwait(&guard->changed, &guard->lock, (uint64_t)(1e9 * seconds)) == 0;
}

static inline void monitor_destroy(monitor *guard) {
    uv_cond_destroy(&guard->changed);
    uv_mutex_destroy(&guard->lock);
}

#endif
