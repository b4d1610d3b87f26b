/* The files named on the command line, and what is said when they will not do. */
#include "commands/commands.h"

#include "request/job_json.h"
#include "request/site_json.h"
#include "system/digest.h"
#include "system/log.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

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

/* All files are written before any is renamed: a full disk must not leave half a program for a machine. */
int write_results(const char *folder, const artifact *files, size_t count) {
    char staged[MAX_ARTIFACTS][PATH_SIZE], path[PATH_SIZE];
    size_t written = 0, named = 0;
    if (!folder_make(folder)) {
        log_line("cannot make the folder %s: %s", folder, strerror(errno));
        return EXIT_BAD_INPUT;
    }
    while (written < count &&
           file_stage(folder, files[written].bytes.data, files[written].bytes.size, false, staged[written]))
        written++;
    while (written == count && named < written && path_join(path, folder, files[named].name) &&
           rename(staged[named], path) == 0)
        named++;
    if (named == count)
        return EXIT_DONE;
    log_line("cannot write %s in %s: %s", files[written < count ? written : named].name, folder,
             strerror(errno));
    while (named < written)
        unlink(staged[named++]);
    return EXIT_FAILED;
}

static int open_and_read(const options *chosen, const site *shop, file_view meshes[], job_request *request) {
    char ids[MESH_ROLE_COUNT][SHA256_HEX_SIZE];
    attached_meshes attached = {0};
    for (mesh_role role = 0; role < MESH_ROLE_COUNT; role++) {
        if (!chosen->meshes[role])
            continue;
        if (!open_input(chosen->meshes[role], shop->limits.mesh_bytes, "--max-mesh-bytes", &meshes[role]))
            return EXIT_BAD_INPUT;
        if (!sha256_of_file(&meshes[role], ids[role])) {
            log_line("cannot compute the SHA-256 of %s", chosen->meshes[role]);
            return EXIT_FAILED;
        }
        attached.ids[role] = ids[role];
    }
    file_view text = {0};
    problem why = {0};
    if (!open_input(chosen->job, shop->limits.job_bytes, "--max-job-bytes", &text))
        return EXIT_BAD_INPUT;
    job_request_read(shop, text.data, text.size, &attached, request, &why);
    file_view_close(&text);
    for (mesh_role role = 0; role < MESH_ROLE_COUNT; role++)
        if (request->mesh_ids[role][0] && !chosen->meshes[role])
            problem_add_fault(&why, mesh_role_pointer(role), "names a mesh; give its file with --%s",
                              mesh_role_name(role));
    return why.code == PROBLEM_NONE ? EXIT_DONE : fail_with(chosen->job, &why);
}

int read_request(const options *chosen, const site *shop, file_view meshes[], job_request *request) {
    const int status = open_and_read(chosen, shop, meshes, request);
    for (mesh_role role = 0; status != EXIT_DONE && role < MESH_ROLE_COUNT; role++)
        file_view_close(&meshes[role]);
    return status;
}
