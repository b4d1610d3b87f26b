/* The command line and the environment. One table of flags serves parsing and --help. */
#ifndef SERVER_OPTIONS_H
#define SERVER_OPTIONS_H

#include "request/site.h"

#include <stdio.h>

typedef enum {
    COMMAND_PLAN = 1,
    COMMAND_SERVE = 2,
    COMMAND_BACKUP = 4,
    COMMAND_HEALTH = 8,
    COMMAND_VERIFY = 16,
    COMMAND_COPY = 32
} command;

/* The strings are those of the command line or the environment. */
typedef struct {
    const char *job, *meshes[MESH_ROLE_COUNT], *program, *out;
    size_t operation, saw_tool, mill_tool;
    unsigned posts; /* bit N asks for post N */
    const char *listen, *data, *database;
    const char *api_keys, *allow_origins, *allow_hosts, *tls_cert, *tls_key;
    const char *webhook_allow, *webhook_secret_file;
    bool no_auth;
    size_t workers, max_queued, max_verifications, max_connections, max_waiters;
    double job_timeout, drain_timeout, idle_timeout, webhook_retry, lease; /* in seconds */
    double retention;                                                      /* 0 for ever */
    size_t threads;
    const char *defaults, *machines;
    job_limits limits;
    bool help;
} options;

/* Reads the words after the command's name, which end with NULL. Logs what is wrong. */
bool options_read(command which, char **words, options *chosen);

void options_describe(command which, FILE *out);

#endif
