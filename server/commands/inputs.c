/* The files named on the command line, and what is said when they will not do. */
#include "commands/commands.h"

#include "system/log.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

int fail_with(const char *subject, problem *why) {
    const bool is_input = problem_http_status(why->code) < 500;
    log_problem(subject, why);
    problem_free(why);
    return is_input ? EXIT_BAD_INPUT : EXIT_FAILED;
}

bool open_input(const char *path, size_t max_bytes, const char *limit_flag, file_view *view) {
    if (file_view_path(path, max_bytes, view))
        return true;
    if (errno == EFBIG)
        log_line("%s: the file is over the limit of %zu bytes (%s)", path, max_bytes, limit_flag);
    else
        log_line("cannot read %s: %s", path, strerror(errno));
    return false;
}

static bool read_site_file(site *shop, const char *path,
                           bool (*take)(site *shop, const char *text, size_t size, problem *why)) {
    file_view file = {0};
    problem why = {0};
    if (!path)
        return true;
    if (!open_input(path, shop->limits.job_bytes, "--max-job-bytes", &file))
        return false;
    const bool taken = take(shop, file.data, file.size, &why);
    if (!taken)
        log_problem(path, &why);
    problem_free(&why);
    file_view_close(&file);
    return taken;
}

site *load_site(const options *chosen) {
    site *shop = site_create(chosen->limits);
    if (!shop) {
        log_line("there is not enough memory");
        return NULL;
    }
    if (read_site_file(shop, chosen->machines, site_read_machines) &&
        read_site_file(shop, chosen->defaults, site_read_defaults))
        return shop;
    free(shop);
    return NULL;
}
