/* Deadlines and a cap for connections. libmicrohttpd's own time-out restarts with every byte, and at its own
 * cap it accepts no one, probes included. */
#ifndef SERVER_PEERS_H
#define SERVER_PEERS_H

#include "system/list.h"

typedef struct {
    list_link link;
    int socket;
    double deadline; /* infinite while the server owes the next step */
    bool is_dropped;
    bool asked_with_nul;
} peer;

typedef struct {
    list_link all;
    size_t count, most; /* not counting the dropped */
    double patience;    /* in seconds */
} peer_list;

/* Beyond the cap it drops the peer that is nearest to its deadline. NULL without memory. */
peer *peer_arrive(peer_list *peers, int socket);
void peer_leave(peer_list *peers, peer *gone);

/* The next step is the client's: to send a request, or to read so many bytes. `client` may be NULL. */
void peer_expect(const peer_list *peers, peer *client, size_t bytes);

/* The client has sent so many bytes of a body. */
void peer_credit(const peer_list *peers, peer *client, size_t bytes);

void peer_excuse(peer *client);

/* Whether a client that is waiting for its answer has hung up. */
bool peer_has_gone(const peer *client);

void peers_drop_late(peer_list *peers);

#endif
