/* `sawplan verify`: simulates a program on a job's blank, target and machine. */
#include "commands/commands.h"

#include "result/verification_json.h"
#include "system/log.h"

#include <stdio.h>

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

static int verify_and_print(const options *chosen, job_input *input, const file_view *program) {
    const sp_verify_options wanted = {chosen->operation, .wants_stock = chosen->out,
                                      .wants_leftover = chosen->out};
    sp_verification report;
    problem why = {0};
    if (!verify_job(input, program->data, program->size, &wanted, &report, &why))
        return fail_with(why.code == PROBLEM_INVALID_PROGRAM ? chosen->program : chosen->job, &why);
    json_writer json = {0};
    verification_write(&json, NULL, &report);
    int status = json.out.failed || puts(json.out.bytes.data) < 0 ? EXIT_FAILED
                 : chosen->out                                    ? write_meshes(chosen->out, &report)
                                                                  : EXIT_DONE;
    status = status == EXIT_DONE && !report.is_sound ? EXIT_FAILED : status;
    buffer_free(&json.out);
    sp_verification_free(&report);
    return status;
}

int command_verify(const options *chosen, const site *shop) {
    if (!chosen->job || !chosen->program) {
        log_line("verify needs %s: sawplan verify JOB.json --program FILE [--target FILE]",
                 chosen->job ? "--program" : "a job file");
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
        status = verify_and_print(chosen, &input, &program);
    file_view_close(&program);
    task_pool_destroy(input.pool);
    return status;
}
