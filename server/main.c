/* Chooses the command. */
#include "commands/commands.h"

#include "system/log.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>

static const struct {
    const char *name;
    command which;
    int (*run)(const options *chosen, const site *shop);
    const char *usage, *purpose;
} commands[] = {
    {"plan", COMMAND_PLAN, command_plan, "JOB.json [--target FILE] --out DIR [flags]",
     "Plans one job and writes plan.json, cuts.csv, sheet.html, stock.stl and program.ngc."},
    {"verify", COMMAND_VERIFY, command_verify, "JOB.json --program FILE [--target FILE] [flags]",
     "Simulates a program and prints the report. With --out it writes stock.stl and leftover.ply."},
    {"serve", COMMAND_SERVE, command_serve, "[flags]",
     "Serves the REST API. Each flag is also SAWPLAN_<FLAG> in the environment."},
    {"backup", COMMAND_BACKUP, command_backup, "[--data DIR | --database URL] --out DIR",
     "Copies a store, also while it is served, to a folder that `serve --data` can open."},
    {"copy", COMMAND_COPY, command_copy, "[--data DIR] --database URL",
     "Copies the store of a stopped server into an empty PostgreSQL database."},
    {"health", COMMAND_HEALTH, command_health, "[flags]", "Exits with 0 if the server at --listen is ready."},
};

static void describe_command(size_t index, FILE *out) {
    fprintf(out, "Usage: sawplan %s %s\n%s\n\n", commands[index].name, commands[index].usage,
            commands[index].purpose);
    options_describe(commands[index].which, out);
}

static void describe_all(FILE *out) {
    fputs("sawplan plans how a circular saw roughs a stone block.\n\n", out);
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        describe_command(i, out);
        fputc('\n', out);
    }
    fputs("Usage: sawplan --help | --version\n"
          "Exit status: 0 done, 1 the job, the server or verification failed, 2 bad usage or input.\n",
          out);
}

static int run_command(size_t index, char **words) {
    options chosen;
    if (!options_read(commands[index].which, words, &chosen))
        return EXIT_BAD_INPUT;
    if (chosen.help) {
        describe_command(index, stdout);
        return EXIT_DONE;
    }
    site *shop = load_site(&chosen);
    const int status = shop ? commands[index].run(&chosen, shop) : EXIT_BAD_INPUT;
    free(shop);
    return status;
}

int main(int count, char **words) {
    /* A peer that has gone, or a file at its size limit, is then an error from write() and not the end. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    if (count < 2) {
        describe_all(stderr);
        return EXIT_BAD_INPUT;
    }
    const char *name = words[1];
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        if (strcmp(name, commands[i].name) == 0)
            return run_command(i, words + 2);
    if (strcmp(name, "--help") == 0 || strcmp(name, "-h") == 0 || strcmp(name, "help") == 0) {
        describe_all(stdout);
        return EXIT_DONE;
    }
    if (strcmp(name, "--version") == 0) {
        printf("sawplan %s\n", sp_version());
        return EXIT_DONE;
    }
    log_line("\"%s\" is not a command; see sawplan --help", name);
    return EXIT_BAD_INPUT;
}
