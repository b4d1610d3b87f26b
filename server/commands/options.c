#include "commands/options.h"

#include "queue/run_job.h"
#include "queue/tool_numbers.h"
#include "request/names.h"
#include "system/log.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <uv.h>

typedef enum { FLAG_TEXT, FLAG_COUNT, FLAG_TIME, FLAG_SWITCH, FLAG_POSTS } flag_type;

typedef struct {
    const char *name, *value_name;
    unsigned commands;
    flag_type type;
    size_t offset;
    const char *help;
    size_t least, most;
} flag;

enum {
    WITH_FILES = COMMAND_PLAN | COMMAND_VERIFY,
    WITH_JOBS = WITH_FILES | COMMAND_SERVE,
    WITH_STORE = COMMAND_SERVE | COMMAND_BACKUP | COMMAND_COPY,
    MOST_THREADS = 256
};

#define TEXT(member, text) FLAG_TEXT, offsetof(options, member), .help = (text)
#define COUNT(member, text, least, most) FLAG_COUNT, offsetof(options, member), text, least, most
#define TIME(member, text) FLAG_TIME, offsetof(options, member), .help = (text)
#define PLENTY (SIZE_MAX / 16)

static const flag flags[] = {
    {"--out", "DIR", WITH_FILES | COMMAND_BACKUP, TEXT(out, "folder for the results, made if it is missing")},
    {"--target", "FILE", WITH_FILES, TEXT(meshes[MESH_TARGET], "the target's mesh")},
    {"--blank", "FILE", WITH_FILES, TEXT(meshes[MESH_BLANK], "the blank's mesh")},
    {"--program", "FILE", COMMAND_VERIFY, TEXT(program, "the G-code to simulate")},
    {"--operation", "N", COMMAND_VERIFY,
     COUNT(operation, "stop after this operation; 0 for the end", 0, SP_MAX_OPERATIONS)},
    {"--saw-tool", "N", COMMAND_VERIFY,
     COUNT(saw_tool, "the program's T number for the saw", 1, MAX_TOOL_NUMBER)},
    {"--mill-tool", "N", COMMAND_VERIFY,
     COUNT(mill_tool, "the program's T number for the mill", 1, MAX_TOOL_NUMBER)},
    {"--post", "NAME...", COMMAND_PLAN, FLAG_POSTS, offsetof(options, posts),
     .help = "also write: siemens, fanuc, heidenhain, kuka, apt or all"},
    {"--listen", "HOST:PORT", COMMAND_SERVE | COMMAND_HEALTH,
     TEXT(listen, "address to serve on; port 0 takes a free one")},
    {"--data", "DIR", WITH_STORE, TEXT(data, "folder for jobs, meshes and results")},
    {"--database", "URL", WITH_STORE, TEXT(database, "a postgres:// database that holds them instead")},
    {"--lease", "TIME", COMMAND_SERVE, TIME(lease, "how long a silent replica keeps its job")},
    {"--no-auth", "", COMMAND_SERVE, FLAG_SWITCH, offsetof(options, no_auth),
     .help = "listen beyond loopback, open to all who can connect"},
    {"--api-keys", "FILE", COMMAND_SERVE, TEXT(api_keys, "lines of `name role key`; read again on SIGHUP")},
    {"--allow-origins", "LIST", COMMAND_SERVE, TEXT(allow_origins, "origins whose pages may call the API")},
    {"--allow-hosts", "LIST", COMMAND_SERVE, TEXT(allow_hosts, "further names of a server that has no keys")},
    {"--tls-cert", "FILE", COMMAND_SERVE | COMMAND_HEALTH,
     TEXT(tls_cert, "certificate chain for HTTPS, in PEM")},
    {"--tls-key", "FILE", COMMAND_SERVE, TEXT(tls_key, "its private key, in PEM")},
    {"--webhook-allow", "LIST", COMMAND_SERVE,
     TEXT(webhook_allow, "URLs at or below which webhooks may be sent")},
    {"--webhook-secret-file", "FILE", COMMAND_SERVE,
     TEXT(webhook_secret_file, "the whsec_ secret that signs them")},
    {"--webhook-retry", "TIME", COMMAND_SERVE, TIME(webhook_retry, "first delay after a failed webhook")},
    {"--job-timeout", "TIME", COMMAND_SERVE, TIME(job_timeout, "how long one job or simulation may take")},
    {"--drain-timeout", "TIME", COMMAND_SERVE,
     TIME(drain_timeout, "how long SIGTERM waits for running jobs")},
    {"--idle-timeout", "TIME", COMMAND_SERVE, TIME(idle_timeout, "how long a client may stall")},
    {"--retention", "TIME", COMMAND_SERVE,
     TIME(retention, "age at which ended jobs and unused meshes go (never)")},
    {"--workers", "N", COMMAND_SERVE, COUNT(workers, "jobs and verifications run at once", 0, MOST_THREADS)},
    {"--threads", "N", WITH_JOBS, COUNT(threads, "cores that planning may use", 1, MOST_THREADS)},
    {"--defaults", "JOB.json", WITH_JOBS, TEXT(defaults, "values for the fields that a job leaves out")},
    {"--machines", "FILE", WITH_JOBS, TEXT(machines, "the site's named machines")},
    {"--max-mesh-bytes", "N", WITH_JOBS, COUNT(limits.mesh_bytes, "size of a mesh file", 1, PLENTY)},
    {"--max-triangles", "N", WITH_JOBS, COUNT(limits.triangles, "triangles in a mesh", 1, 1000000000)},
    {"--max-job-bytes", "N", WITH_JOBS, COUNT(limits.job_bytes, "size of a job's JSON", 1, 1 << 28)},
    {"--max-json-depth", "N", WITH_JOBS, COUNT(limits.json_depth, "levels of a job's JSON", 1, DEEPEST_JSON)},
    {"--max-operations", "N", WITH_JOBS,
     COUNT(limits.operations, "operations in a job", 1, SP_MAX_OPERATIONS)},
    {"--max-cuts", "N", WITH_JOBS, COUNT(limits.cuts, "cuts in an operation", 1, SP_MAX_CUTS)},
    {"--max-moves", "N", WITH_JOBS, COUNT(limits.moves, "moves in a program", 1, PLENTY)},
    {"--max-length-mm", "N", WITH_JOBS, COUNT(limits.length_mm, "any length in a job", 1, LONGEST_LENGTH_MM)},
    {"--max-queued", "N", COMMAND_SERVE,
     COUNT(max_queued, "jobs waiting, and on verifications waiting", 1, PLENTY)},
    {"--max-verifications", "N", COMMAND_SERVE,
     COUNT(max_verifications, "stored verifications of a job", 1, 1000)},
    {"--max-connections", "N", COMMAND_SERVE, COUNT(max_connections, "open connections", 2, 1000000)},
    {"--max-waiters", "N", COMMAND_SERVE, COUNT(max_waiters, "long polls and event streams", 0, 1000000)},
};

static options default_options(void) {
    size_t cores = uv_available_parallelism();
    cores = cores < MOST_THREADS ? cores : MOST_THREADS;
    return (options){.posts = 1U << SP_POST_LINUXCNC,
                     .saw_tool = SP_TOOL_SAW,
                     .mill_tool = SP_TOOL_MILL,
                     .listen = "127.0.0.1:8080",
                     .data = "sawplan-data",
                     .workers = cores,
                     .max_queued = 10000,
                     .max_verifications = 20,
                     .max_connections = 1000,
                     .max_waiters = 500,
                     .job_timeout = 600,
                     .drain_timeout = 5,
                     .idle_timeout = 30,
                     .webhook_retry = 5,
                     .lease = 15,
                     .threads = cores,
                     .limits = job_limits_default()};
}

#define COMPLAIN(...) (log_line(__VA_ARGS__), false)

static bool set_count(const flag *known, const char *source, const char *value, size_t *count) {
    const size_t digits = strspn(value, "0123456789");
    const unsigned long long number = strtoull(value, NULL, 10);
    if (value[digits] || number < known->least || number > known->most)
        return COMPLAIN("%s must be a whole number from %zu to %zu, not \"%s\"", source, known->least,
                        known->most, value);
    *count = (size_t)number;
    return true;
}

static bool set_time(const char *source, const char *value, double *seconds) {
    static const char *const units[] = {"", "ms", "s", "m", "h", "d", NULL};
    static const double lengths[] = {1, 1e-3, 1, 60, 3600, 86400};
    char *end = NULL;
    const double number = strtod(value, &end);
    const int unit = end == value + strspn(value, "0123456789.") ? names_find(units, end) : -1;
    *seconds = unit < 0 ? 0 : number * lengths[unit];
    return (*seconds >= 1e-3 && *seconds <= 1e9) ||
           COMPLAIN("%s must be a time such as 500ms, 30s, 10m, 12h or 90d, not \"%s\"", source, value);
}

static bool set_switch(const char *source, const char *value, bool *is_on) {
    static const char *const words[] = {"0", "1", "false", "true", "no", "yes", NULL};
    int index = names_find(words, value);
    *is_on = index % 2 == 1;
    return index >= 0 || COMPLAIN("%s must be true or false, not \"%s\"", source, value);
}

/* The bits of the posts that a name stands for; 0 for none. */
static unsigned posts_named(const char *name) {
    const char *names[SP_POST_COUNT + 1];
    list_post_names(names);
    int index = names_find(names, name);
    return index >= 0 ? 1U << index : strcmp(name, "all") == 0 ? ALL_POSTS : 0;
}

static bool add_posts(const char *list, unsigned *posts) {
    while (*list) {
        const char *names[SP_POST_COUNT + 1];
        char name[32], hint[NAMES_HINT_SIZE];
        const size_t length = strcspn(list, ",");
        snprintf(name, sizeof name, "%.*s", (int)length, list);
        list_post_names(names);
        if (!posts_named(name))
            return COMPLAIN("--post: \"%s\" is not a post; %s", name, names_hint(names, name, hint));
        *posts |= posts_named(name);
        list += length + (list[length] == ',');
    }
    return true;
}

static bool set_flag(const flag *known, const char *source, const char *value, options *chosen) {
    void *place = (char *)chosen + known->offset;
    if (!value || !value[0])
        return COMPLAIN("%s needs a value: %s %s", source, known->name, known->value_name);
    if (known->type == FLAG_COUNT)
        return set_count(known, source, value, place);
    if (known->type == FLAG_TIME)
        return set_time(source, value, place);
    if (known->type == FLAG_SWITCH)
        return set_switch(source, value, place);
    if (known->type == FLAG_POSTS)
        return add_posts(value, place);
    *(const char **)place = value;
    return true;
}

static bool read_environment(command which, options *chosen) {
    for (const flag *known = flags; known < flags + COUNT_OF(flags); known++) {
        char variable[64];
        snprintf(variable, sizeof variable, "SAWPLAN_%s", known->name + 2);
        for (char *at = variable; *at; at++)
            *at = (char)(*at == '-' ? '_' : toupper((unsigned char)*at));
        const char *value =
            (known->commands & COMMAND_SERVE) && (known->commands & which) ? getenv(variable) : NULL;
        if (value && value[0] && !set_flag(known, variable, value, chosen))
            return false;
    }
    return true;
}

static const flag *find_flag(command which, const char *word) {
    const char *names[COUNT_OF(flags) + 1] = {NULL};
    char name[64], hint[NAMES_HINT_SIZE];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(word, "="), word);
    size_t count = 0;
    for (const flag *known = flags; known < flags + COUNT_OF(flags); known++) {
        if ((known->commands & which) && strcmp(known->name, name) == 0)
            return known;
        if (known->commands & which)
            names[count++] = known->name;
    }
    log_line("%s is not a flag of this command; %s", name, names_hint(names, name, hint));
    return NULL;
}

/* Reads the flag at **words, and leaves *words at the last word that belongs to it. */
static bool read_flag(command which, char ***words, bool seen[], options *chosen) {
    char **at = *words;
    const flag *known = find_flag(which, *at);
    if (!known)
        return false;
    if (seen[known - flags] && known->type != FLAG_POSTS)
        return COMPLAIN("%s is given twice", known->name);
    seen[known - flags] = true;
    const char *value = strchr(*at, '=');
    if (value)
        value++;
    else if (known->type == FLAG_SWITCH)
        value = "true";
    else if (at[1] && strncmp(at[1], "--", 2) != 0)
        value = *++at;
    while (known->type == FLAG_POSTS && at[1] && posts_named(at[1]))
        chosen->posts |= posts_named(*++at);
    *words = at;
    return set_flag(known, known->name, value, chosen);
}

bool options_read(command which, char **words, options *chosen) {
    bool seen[COUNT_OF(flags)] = {false};
    *chosen = default_options();
    for (char **word = words; *word; word++)
        chosen->help |= strcmp(*word, "--help") == 0 || strcmp(*word, "-h") == 0;
    if (chosen->help)
        return true;
    if (!(which & WITH_FILES) && !read_environment(which, chosen))
        return false;
    for (; *words; words++) {
        if ((*words)[0] == '-' && (*words)[1]) {
            if (!read_flag(which, &words, seen, chosen))
                return false;
        } else if ((which & WITH_FILES) && !chosen->job) {
            chosen->job = *words;
        } else {
            return COMPLAIN("\"%s\" was not expected; see --help", *words);
        }
    }
    return true;
}

void options_describe(command which, FILE *out) {
    const options usual = default_options();
    for (const flag *known = flags; known < flags + COUNT_OF(flags); known++) {
        if (!(known->commands & which))
            continue;
        const void *place = (const char *)&usual + known->offset;
        fprintf(out, "  %s %-*s %s%s", known->name, 26 - (int)strlen(known->name), known->value_name,
                strncmp(known->name, "--max-", 6) == 0 ? "limit on " : "", known->help);
        if (known->type == FLAG_COUNT)
            fprintf(out, " (%zu)", *(const size_t *)place);
        if (known->type == FLAG_TIME && *(const double *)place > 0)
            fprintf(out, " (%gs)", *(const double *)place);
        if (known->type == FLAG_TEXT && *(const char *const *)place)
            fprintf(out, " (%s)", *(const char *const *)place);
        fputc('\n', out);
    }
}
