/* The least that libmicrohttpd can do, on one thread: the peer for status polls. Prints its loopback port,
 * answers with its argument, and ends with its standard input. */
#include <microhttpd.h>
#include <netinet/in.h>
#include <stdio.h>
#include <string.h>

#pragma GCC diagnostic ignored "-Wunused-parameter"

static enum MHD_Result answer(void *response, struct MHD_Connection *connection, const char *path,
                              const char *method, const char *version, const char *data, size_t *size,
                              void **state) {
    /* An answer to the first call would close the connection. */
    if (*state)
        return MHD_queue_response(connection, 200, response);
    *state = response;
    return MHD_YES;
}

int main(int count, char **words) {
    struct sockaddr_in loopback = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    char *body = words[count - 1];
    struct MHD_Daemon *daemon =
        MHD_start_daemon(MHD_USE_EPOLL_INTERNAL_THREAD, 0, NULL, NULL, answer,
                         MHD_create_response_from_buffer(strlen(body), body, MHD_RESPMEM_PERSISTENT),
                         MHD_OPTION_SOCK_ADDR, &loopback, MHD_OPTION_END);
    if (!daemon)
        return 1;
    printf("%d\n", MHD_get_daemon_info(daemon, MHD_DAEMON_INFO_BIND_PORT)->port);
    fflush(stdout);
    getchar();
    MHD_stop_daemon(daemon);
    return 0;
}
