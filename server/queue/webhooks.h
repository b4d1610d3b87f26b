/* Telling a job's caller that it has ended, as the Standard Webhooks specification lays out. */
#ifndef SERVER_WEBHOOKS_H
#define SERVER_WEBHOOKS_H

#include "queue/metrics.h"
#include "store/store.h"

enum { WEBHOOK_SENDERS = 4, MAX_SECRET_BYTES = 256 };

typedef struct {
    const char *allowed; /* comma-separated URLs, or NULL for none */
    double first_delay;  /* in seconds */
    store *kept;
    metrics *figures;
    unsigned char secret[MAX_SECRET_BYTES];
    size_t secret_size;
    atomic_bool abandoned;
} webhooks;

/* Checks the allow-list, and reads the secret that it needs. `secret_path` may be NULL. */
bool webhooks_prepare(webhooks *sender, const char *secret_path, problem *why);

bool webhooks_allow(const webhooks *sender, const char *url);

/* A chore's step: sends one webhook that is due. */
bool webhooks_send_next(void *sender);

#endif
