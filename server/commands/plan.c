/* `sawplan plan`: one job from files to files, with no server. */
#include "commands/commands.h"

#include "commands/report.h"
#include "queue/run_job.h"
#include "system/log.h"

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

/* The record of planes is for a store. A folder gets stock.stl alone, which takes the record's place if the
 * results have none yet. */
static bool replace_record_by_stl(job_output *output, problem *why) {
    artifact *record = output->artifacts;
    while (strcmp(record->name, ARTIFACT_STOCK_RECORD) != 0)
        record++;
    sp_bytes_free(&record->bytes);
    if (!leaves_convex_stone(&output->plan->job)) {
        output->artifact_count--;
        memmove(record, record + 1,
                (size_t)(output->artifacts + output->artifact_count - record) * sizeof *record);
        return true;
    }
    snprintf(record->name, sizeof record->name, ARTIFACT_STOCK);
    return sp_mesh_write_stl(&output->plan->stock, &record->bytes, NULL) == SP_OK || refuse_for_memory(why);
}

static void report(const char *folder, const job_output *output, bool verifies) {
    report_plan(output->plan, stdout);
    if (verifies)
        printf("Verified   no error in simulation; %zu warnings in plan.json\n",
               output->report.finding_count);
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
    const int status = planned ? write_results(chosen->out, output.artifacts, output.artifact_count)
                               : fail_with(chosen->job, &why);
    if (status == EXIT_DONE)
        report(chosen->out, &output, input.request->verify);
    job_output_free(&output);
    return status;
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
    task_pool_destroy(input.pool);
    return status;
}
