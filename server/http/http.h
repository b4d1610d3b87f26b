/* The HTTP server. It lives on the thread of its loop, and so do its calls, but for http_job_changed. */
#ifndef SERVER_HTTP_H
#define SERVER_HTTP_H

#include "http/admit.h"

#include <uv.h>

typedef struct {
    service *app;
    const admission *rules; /* may change between requests */
    const char *spool_folder;
    const char *tls_certificate, *tls_key; /* PEM text, or NULL */
    size_t max_connections, max_waiters;
    double idle_seconds;
    bool store_is_shared;
    void (*answered)(const exchange *call); /* for the log and the metrics */
} http_settings;

typedef struct http_server http_server;

/* Takes the listening socket. NULL after a refusal. */
http_server *http_start(uv_loop_t *loop, int listener, const http_settings *settings, problem *why);

/* From any thread, until http_close is called. An empty id stands for any job. */
void http_job_changed(http_server *http, const char *id);

/* Refuses new requests and sends waiters their answers. Returns true once no handler is at work and either
 * the replies are out or `is_late`; call it again until then. */
bool http_wind_down(http_server *http, bool is_late);

/* After winding down. The server is freed as the loop runs out. */
void http_close(http_server *http);

#endif
