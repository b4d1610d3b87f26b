/* The operator's small commands: `sawplan backup`, `sawplan copy` and `sawplan health`. */
#include "commands/commands.h"

#include "http/listen.h"
#include "store/store.h"
#include "system/client.h"
#include "system/log.h"

#include <string.h>

enum { PROBE_SECONDS = 5 };

int command_backup(const options *chosen, const site *shop) {
    (void)shop;
    problem why = {0};
    if (!chosen->out) {
        log_line("backup needs --out: sawplan backup [--data DIR | --database URL] --out DIR");
        return EXIT_BAD_INPUT;
    }
    if (!store_back_up(chosen->data, chosen->database, chosen->out, &why))
        return fail_with("backup", &why);
    printf("Wrote %s/%s\n", chosen->out, STORE_FILE);
    return EXIT_DONE;
}

int command_copy(const options *chosen, const site *shop) {
    (void)shop;
    problem why = {0};
    size_t jobs = 0;
    if (!chosen->database) {
        log_line("copy needs --database: sawplan copy [--data DIR] --database URL");
        return EXIT_BAD_INPUT;
    }
    if (!store_copy_to_database(chosen->data, chosen->database, &jobs, &why))
        return fail_with("copy", &why);
    printf("Jobs copied, with their meshes and results: %zu\n", jobs);
    return EXIT_DONE;
}

int command_health(const options *chosen, const site *shop) {
    (void)shop;
    listen_address where;
    problem why = {0};
    char url[sizeof where.host + 64];
    if (!listen_resolve(chosen->listen, &where, &why))
        return fail_with("--listen", &why);
    const char *host = strcmp(where.host, "0.0.0.0") == 0 ? "127.0.0.1"
                       : strcmp(where.host, "::") == 0    ? "::1"
                                                          : where.host;
    const bool is_ipv6 = strchr(host, ':');
    snprintf(url, sizeof url, "http%s://%s%s%s%.8s/readyz", chosen->tls_cert ? "s" : "", is_ipv6 ? "[" : "",
             host, is_ipv6 ? "]" : "", strrchr(chosen->listen, ':'));
    const unsigned status =
        client_start()
            ? client_send(&(client_request){url, .seconds = PROBE_SECONDS, .trusts_anyone = true}, &why)
            : 0;
    client_stop();
    if (status == 200) {
        puts("ready");
        return EXIT_DONE;
    }
    if (why.code == PROBLEM_NONE)
        refuse(&why, PROBLEM_UNAVAILABLE, "the server is not ready: status %u", status);
    return fail_with(url, &why);
}
