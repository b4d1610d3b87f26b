/* The command line and the environment. One table of flags serves parsing and --help. */
#ifndef SERVER_OPTIONS_H
#define SERVER_OPTIONS_H

#include "site.h"

#include <stdio.h>

typedef enum { COMMAND_PLAN = 1, COMMAND_SERVE = 2 } command;

/* The strings are those of the command line or the environment. */
typedef struct {
    const char *job, *meshes[MESH_ROLE_COUNT], *out;
    unsigned posts; /* bit N asks for post N */
    const char *listen, *data;
    bool no_auth;
    size_t workers, max_queued;
    size_t threads;
    const char *defaults, *machines;
    job_limits limits;
    bool help;
} options;

/* Reads the words after the command's name, which end with NULL. Logs what is wrong. */
bool options_read(command which, char **words, options *chosen);

void options_describe(command which, FILE *out);

#endif
