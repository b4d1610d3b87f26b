/* Threads that repeat a step: at once while it finds work, else after a rest or a nudge. */
#ifndef SERVER_CHORE_H
#define SERVER_CHORE_H

#include <stdbool.h>
#include <stddef.h>

typedef struct chore chore;

/* `step` returns whether it did something. NULL on failure. */
chore *chore_start(bool (*step)(void *context), void *context, size_t threads, double rest_seconds);

/* Both are safe on NULL. Stopping waits for the steps in progress, and frees the chore. */
void chore_nudge(chore *task);
void chore_stop(chore *task);

#endif
