#include "http/listen.h"

#include "system/files.h"

#include <netdb.h>
#include <netinet/in.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

bool listen_resolve(const char *text, listen_address *where, problem *why) {
    const char *colon = strrchr(text, ':'), *port = colon ? colon + 1 : "";
    if (!port[0] || port[strspn(port, "0123456789")] || strtoul(port, NULL, 10) > 65535)
        return refuse(why, PROBLEM_BAD_REQUEST, "\"%.100s\" must be HOST:PORT, with a port up to 65535",
                      text);
    const bool bracketed = text[0] == '[' && colon[-1] == ']';
    snprintf(where->host, sizeof where->host, "%.*s", (int)(colon - text) - 2 * bracketed, text + bracketed);
    if (!where->host[0])
        snprintf(where->host, sizeof where->host, "0.0.0.0");
    const struct addrinfo wanted = {.ai_flags = AI_NUMERICSERV, .ai_socktype = SOCK_STREAM};
    struct addrinfo *all = NULL;
    const int code = getaddrinfo(where->host, port, &wanted, &all);
    if (code != 0 || !all)
        return refuse(why, PROBLEM_BAD_REQUEST, "the host \"%s\" is not known: %s", where->host,
                      gai_strerror(code));
    const struct addrinfo *chosen = all;
    for (const struct addrinfo *each = all; each && chosen->ai_family != AF_INET; each = each->ai_next)
        chosen = each->ai_family == AF_INET ? each : chosen;
    where->size = chosen->ai_addrlen;
    memcpy(&where->address, chosen->ai_addr, where->size);
    where->is_loopback = chosen->ai_family == AF_INET
                             ? ntohl(((struct sockaddr_in *)&where->address)->sin_addr.s_addr) >> 24 == 127
                             : IN6_IS_ADDR_LOOPBACK(&((struct sockaddr_in6 *)&where->address)->sin6_addr);
    freeaddrinfo(all);
    return true;
}

int listen_open(const listen_address *where, unsigned *port, problem *why) {
    const int listener = socket(where->address.ss_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0),
              yes = 1;
    struct sockaddr_in6 bound = {0};
    socklen_t size = sizeof bound;
    if (listener >= 0 && setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes) == 0 &&
        bind(listener, (const struct sockaddr *)&where->address, where->size) == 0 &&
        listen(listener, SOMAXCONN) == 0 && getsockname(listener, (struct sockaddr *)&bound, &size) == 0) {
        /* Both families keep the port at the same place. */
        *port = ntohs(bound.sin6_port);
        return listener;
    }
    refuse_for_errno(why, "listen");
    if (listener >= 0)
        close(listener);
    return -1;
}
