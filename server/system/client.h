/* Outgoing HTTP: the one file that uses libcurl. */
#ifndef SERVER_CLIENT_H
#define SERVER_CLIENT_H

#include "json/problem.h"

#include <stdatomic.h>

/* Before any other thread runs. */
bool client_start(void);
void client_stop(void);

/* Whether `url` is HTTP or HTTPS, has the scheme, host and port of `base`, and lies at or below its path.
 * Both are read by the parser that also sends. */
bool url_is_within(const char *url, const char *base);

typedef struct {
    const char *url;
    const char *const *headers; /* "Name: value", ending with NULL; or NULL */
    sp_bytes body;              /* empty for a GET */
    double seconds;
    bool trusts_anyone;           /* for a probe of this machine's own server */
    const atomic_bool *abandoned; /* may be NULL */
} client_request;

/* Follows no redirect, uses no proxy and ignores the reply's body. Returns the status, or 0 after a failure.
 */
unsigned client_send(const client_request *request, problem *why);

#endif
