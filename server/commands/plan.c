/* `sawplan plan`: one job from files to files, with no server. */
#include "commands/commands.h"

#include "commands/report.h"
#include "queue/run_job.h"
#include "result/stock_record.h"
#include "system/log.h"

#include <string.h>
#include <unistd.h>

/* A few seconds of simulation. */
enum { MOVES_TO_SIMULATE = 20000 };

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

/* Where there is no stock to write, a stale file goes. */
static bool replace_record_by_stl(const char *folder, job_output *output, problem *why) {
    artifact *record = output->artifacts, stock = {.name = ARTIFACT_STOCK};
    char path[PATH_SIZE];
    while (strcmp(record->name, ARTIFACT_STOCK_RECORD) != 0)
        record++;
    if (leaves_convex_stone(&output->plan->job)) {
        stock_record_to_stl(record->bytes.data, AFTER_LAST_CUT, &stock.bytes, why);
    } else if (output->report.stock.triangle_count) {
        if (sp_mesh_write_stl(&output->report.stock, &stock.bytes, NULL) != SP_OK)
            refuse_for_memory(why);
    } else {
        log_line(
            "the program is too long to simulate in passing; `sawplan verify --out` writes its stock.stl");
        if (path_join(path, folder, ARTIFACT_STOCK))
            unlink(path);
        stock = output->artifacts[--output->artifact_count];
    }
    sp_bytes_free(&record->bytes);
    *record = stock;
    return why->code == PROBLEM_NONE;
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
    const bool planned = run_job(&input, &output, &why) && replace_record_by_stl(chosen->out, &output, &why);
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
                       .moves_to_simulate = MOVES_TO_SIMULATE,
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
