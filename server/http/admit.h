/* Deciding from a request's headers alone whether it may go on, and to which route. */
#ifndef SERVER_ADMIT_H
#define SERVER_ADMIT_H

#include "http/keys.h"

typedef struct {
    const route *routes;
    const job_limits *limits;
    key_ring *keys;              /* NULL for none */
    const char *origins, *hosts; /* comma-separated, or NULL */
    bool is_loopback;
    char listen_name[256], machine_name[256];
} admission;

/* True if the route's handler is to run. Else the exchange holds a refusal, or the answer to a preflight. */
bool admit(const admission *rules, exchange *call);

/* Those that let a page of an allowed origin read the reply. */
void add_cors_headers(const admission *rules, exchange *call);

#endif
