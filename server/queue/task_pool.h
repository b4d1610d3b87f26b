/* Lends idle cores to the jobs that are being planned. */
#ifndef SERVER_TASK_POOL_H
#define SERVER_TASK_POOL_H

#include "sawplan/plan.h"

typedef struct task_pool task_pool;

/* Starts one helper fewer than `cores`, since a caller works too. NULL on failure. */
task_pool *task_pool_create(size_t cores);

/* Runs task(data, 0) to task(data, count - 1) and returns when all have ended. Any number of threads may call
 * it at once, and so may a task. Helpers join in only while fewer than `cores` tasks are running. */
void task_pool_run(task_pool *pool, sp_task *task, void *data, size_t count);

/* No call may be in progress. Safe on NULL. */
void task_pool_destroy(task_pool *pool);

#endif
