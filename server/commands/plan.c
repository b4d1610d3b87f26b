/* `sawplan plan`: one job from files to files, with no server. */
#include "commands/commands.h"

#include "commands/report.h"
#include "queue/run_job.h"
#include "stock_record.h"
#include "system/digest.h"
#include "system/log.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

static void show_progress(void *context, double share) {
    int *shown = context;
    const int percent = (int)(100 * share);
    if (percent != *shown)
        fprintf(stderr, "\rplanning %3d %%", percent);
    *shown = percent;
}

/* A program left by an earlier run would not match the new plan, so it is written anew as well. */
static unsigned posts_in_folder(const char *folder) {
    unsigned posts = 0;
    for (sp_post post = 0; post < SP_POST_COUNT; post++) {
        char name[ARTIFACT_NAME_SIZE], path[PATH_SIZE];
        program_artifact_name(post, name);
        if (path_join(path, folder, name) && access(path, F_OK) == 0)
            posts |= 1U << post;
    }
    return posts;
}

static bool replace_record_by_stl(job_output *output, problem *why) {
    for (artifact *each = output->artifacts; each < output->artifacts + output->artifact_count; each++) {
        artifact stock = {.name = "stock.stl"};
        if (strcmp(each->name, ARTIFACT_STOCK_RECORD) != 0)
            continue;
        if (!stock_record_to_stl(each->bytes.data, AFTER_LAST_CUT, &stock.bytes, why))
            return false;
        sp_bytes_free(&each->bytes);
        *each = stock;
    }
    return true;
}

/* All files are written before any is renamed: a full disk must not leave half a program for a machine. */
static int write_results(const char *folder, const job_output *output) {
    char staged[MAX_ARTIFACTS][PATH_SIZE], path[PATH_SIZE];
    const artifact *files = output->artifacts;
    size_t written = 0, named = 0;
    if (!folder_make(folder)) {
        log_line("cannot make the folder %s: %s", folder, strerror(errno));
        return EXIT_BAD_INPUT;
    }
    while (written < output->artifact_count &&
           file_stage(folder, files[written].bytes.data, files[written].bytes.size, false, staged[written]))
        written++;
    while (written == output->artifact_count && named < written &&
           path_join(path, folder, files[named].name) && rename(staged[named], path) == 0)
        named++;
    if (named == output->artifact_count)
        return EXIT_DONE;
    log_line("cannot write %s in %s: %s", files[written < output->artifact_count ? written : named].name,
             folder, strerror(errno));
    while (named < written)
        unlink(staged[named++]);
    return EXIT_FAILED;
}

static void report(const char *folder, const job_output *output) {
    report_plan(output->plan, stdout);
    printf("Wrote      ");
    for (size_t i = 0; i < output->artifact_count; i++)
        printf("%s%s", i ? ", " : "", output->artifacts[i].name);
    printf(" in %s\n", folder);
}

static int plan_and_write(const options *chosen, job_input input) {
    problem why = {0};
    job_output output = {0};
    int shown = -1;
    input.progress = isatty(STDERR_FILENO) ? show_progress : NULL;
    input.context = &shown;
    const bool planned = run_job(&input, &output, &why) && replace_record_by_stl(&output, &why);
    if (shown >= 0)
        fputs("\r              \r", stderr);
    const int status = planned ? write_results(chosen->out, &output) : fail_with(chosen->job, &why);
    if (status == EXIT_DONE)
        report(chosen->out, &output);
    job_output_free(&output);
    return status;
}

static int read_request(const options *chosen, const site *shop, file_view meshes[], job_request *request) {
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

int command_plan(const options *chosen, const site *shop) {
    if (!chosen->job || !chosen->out) {
        log_line("plan needs %s: sawplan plan JOB.json [--target FILE] --out DIR",
                 chosen->job ? "--out" : "a job file");
        return EXIT_BAD_INPUT;
    }
    job_request request;
    job_input input = {.request = &request,
                       .limits = &shop->limits,
                       .posts = chosen->posts | posts_in_folder(chosen->out),
                       .pool = task_pool_create(chosen->threads)};
    if (!input.pool) {
        log_line("cannot start %zu threads", chosen->threads);
        return EXIT_FAILED;
    }
    int status = read_request(chosen, shop, input.meshes, &request);
    if (status == EXIT_DONE)
        status = plan_and_write(chosen, input);
    else
        for (mesh_role role = 0; role < MESH_ROLE_COUNT; role++)
            file_view_close(&input.meshes[role]);
    task_pool_destroy(input.pool);
    return status;
}
