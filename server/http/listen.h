/* The address of --listen, and its socket. */
#ifndef SERVER_LISTEN_H
#define SERVER_LISTEN_H

#include "json/problem.h"

#include <sys/socket.h>

typedef struct {
    char host[256]; /* as given, without brackets */
    struct sockaddr_storage address;
    socklen_t size;
    bool is_loopback;
} listen_address;

/* HOST:PORT or [IPv6]:PORT; with no host, every IPv4 address. */
bool listen_resolve(const char *text, listen_address *where, problem *why);

/* Returns the socket and the port that it got, or -1. */
int listen_open(const listen_address *where, unsigned *port, problem *why);

#endif
