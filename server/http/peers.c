#include "http/peers.h"

#include "system/clock.h"

#include <math.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/socket.h>

/* A body must flow at least this fast, in bytes a second. */
#define SLOWEST_RATE 2000.0

/* The HTTP library then sees the connection end, and closes it. */
static void drop(peer_list *peers, peer *client) {
    shutdown(client->socket, SHUT_RDWR);
    client->is_dropped = true;
    peers->count--;
}

static peer *most_urgent(const peer_list *peers) {
    peer *found = NULL;
    for (const list_link *link = peers->all.next; link->item; link = link->next) {
        peer *each = link->item;
        if (!each->is_dropped && !isinf(each->deadline) && (!found || each->deadline < found->deadline))
            found = each;
    }
    return found;
}

peer *peer_arrive(peer_list *peers, int socket) {
    peer *stale = peers->count >= peers->most ? most_urgent(peers) : NULL;
    if (stale)
        drop(peers, stale);
    peer *client = calloc(1, sizeof *client);
    if (!client)
        return NULL;
    client->socket = socket;
    peer_expect(peers, client, 0);
    list_append(&peers->all, &client->link, client);
    peers->count++;
    return client;
}

void peer_leave(peer_list *peers, peer *gone) {
    if (!gone)
        return;
    peers->count -= !gone->is_dropped;
    list_remove(&gone->link);
    free(gone);
}

void peer_expect(const peer_list *peers, peer *client, size_t bytes) {
    if (client)
        client->deadline = steady_seconds() + peers->patience + (double)bytes / SLOWEST_RATE;
}

void peer_credit(const peer_list *peers, peer *client, size_t bytes) {
    if (client)
        client->deadline =
            fmin(client->deadline + (double)bytes / SLOWEST_RATE, steady_seconds() + peers->patience);
}

void peer_excuse(peer *client) {
    if (client)
        client->deadline = INFINITY;
}

/* Reading would not do: a TLS client sends a last message before it closes, which hides the stream's end. */
bool peer_has_gone(const peer *client) {
    if (!client)
        return false;
    struct pollfd watch = {.fd = client->socket, .events = POLLRDHUP};
    return poll(&watch, 1, 0) > 0;
}

void peers_drop_late(peer_list *peers) {
    const double now = steady_seconds();
    for (const list_link *link = peers->all.next; link->item; link = link->next) {
        peer *each = link->item;
        if (!each->is_dropped && each->deadline < now)
            drop(peers, each);
    }
}
