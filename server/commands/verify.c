/* `sawplan verify`: simulates a program on a job's blank, target and machine. */
#include "commands/commands.h"

#include "result/verification_json.h"
#include "system/log.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* `context` is the percentage on the screen, or -1. */
static void show_progress(void *context, double share) {
    int *shown = context;
    const int percent = (int)(100 * share);
    if (percent != *shown)
        fprintf(stderr, "\rverifying %3d %%", percent);
    *shown = percent;
}

static int write_meshes(const char *folder, const sp_verification *report) {
    artifact files[] = {{.name = ARTIFACT_STOCK}, {.name = ARTIFACT_LEFTOVER}};
    int status = EXIT_FAILED;
    if (sp_mesh_write_stl(&report->stock, &files[0].bytes, NULL) == SP_OK &&
        sp_leftover_write_ply(report, &files[1].bytes, NULL) == SP_OK)
        status = write_results(folder, files, COUNT_OF(files));
    else
        log_line("there is not enough memory");
    sp_bytes_free(&files[0].bytes);
    sp_bytes_free(&files[1].bytes);
    return status;
}

static bool print_report(const sp_verification *report) {
    json_writer json = {0};
    verification_write(&json, NULL, report);
    const bool is_printed = !json.out.failed && puts(json.out.bytes.data) >= 0;
    buffer_free(&json.out);
    return is_printed;
}

static int verify_and_print(const options *chosen, job_input input, const file_view *program) {
    const sp_verify_options wanted = {.last_operation = chosen->operation,
                                      .wants_stock = chosen->out,
                                      .wants_leftover = chosen->out,
                                      .saw_tool = (uint32_t)chosen->saw_tool,
                                      .mill_tool = (uint32_t)chosen->mill_tool};
    sp_verification report;
    problem why = {0};
    int shown = -1;
    input.progress = isatty(STDERR_FILENO) ? show_progress : NULL;
    input.context = &shown;
    const bool is_verified = verify_job(&input, program->data, program->size, &wanted, &report, &why);
    if (shown >= 0)
        fputs("\r               \r", stderr);
    if (!is_verified) {
        /* A fault of the program, a limit included, starts with its line. */
        const bool blames_program =
            why.code == PROBLEM_INVALID_PROGRAM ||
            (why.code == PROBLEM_LIMIT_EXCEEDED && strncmp(why.detail, "line ", 5) == 0);
        return fail_with(blames_program ? chosen->program : chosen->job, &why);
    }
    int status = print_report(&report) ? EXIT_DONE : EXIT_FAILED;
    if (status == EXIT_DONE && chosen->out)
        status = write_meshes(chosen->out, &report);
    if (status == EXIT_DONE && !report.is_sound)
        status = EXIT_FAILED;
    sp_verification_free(&report);
    return status;
}

int command_verify(const options *chosen, const site *shop) {
    if (!chosen->job || !chosen->program) {
        log_line("verify needs %s: sawplan verify JOB.json --program FILE [--target FILE]",
                 chosen->job ? "--program" : "a job file");
        return EXIT_BAD_INPUT;
    }
    if (chosen->saw_tool == chosen->mill_tool) {
        log_line("--saw-tool and --mill-tool are both %zu; give each tool its own number", chosen->saw_tool);
        return EXIT_BAD_INPUT;
    }
    job_request request;
    job_input input = {
        .request = &request, .limits = &shop->limits, .pool = task_pool_create(chosen->threads)};
    file_view program = {0};
    int status = open_input(chosen->program, shop->limits.mesh_bytes, "--max-mesh-bytes", &program)
                     ? read_request(chosen, shop, input.meshes, &request)
                     : EXIT_BAD_INPUT;
    if (status == EXIT_DONE)
        status = verify_and_print(chosen, input, &program);
    file_view_close(&program);
    task_pool_destroy(input.pool);
    return status;
}
