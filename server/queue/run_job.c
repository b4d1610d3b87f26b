#include "queue/run_job.h"

#include "result/cuts_csv.h"
#include "result/plan_json.h"
#include "result/sheet.h"
#include "result/stock_record.h"
#include "result/verification_json.h"
#include "sawplan/post.h"

#include <stdio.h>

void program_artifact_name(sp_post post, char name[ARTIFACT_NAME_SIZE]) {
    snprintf(name, ARTIFACT_NAME_SIZE, "program.%s", sp_post_extension(post));
}

void list_post_names(const char *names[SP_POST_COUNT + 1]) {
    for (sp_post post = 0; post < SP_POST_COUNT; post++)
        names[post] = sp_post_name(post);
    names[SP_POST_COUNT] = NULL;
}

typedef struct {
    const file_view *file;
    const job_input *input;
} reading;

static bool keep_reading(void *context) {
    const reading *state = context;
    file_view_relax(state->file);
    return !state->input->cancelled || !state->input->cancelled(state->input->context);
}

bool read_mesh(const file_view *file, const job_input *input, sp_mesh *mesh, problem *why) {
    const sp_mesh_limits limits = {input->limits->mesh_bytes, input->limits->triangles, keep_reading,
                                   &(reading){file, input}};
    sp_error error = {0};
    return sp_mesh_read(file->data, file->size, &limits, mesh, &error) == SP_OK ||
           refuse_for_error(why, &error);
}

/* A job with its meshes. It points into itself, so it must not move. */
typedef struct {
    job_input *input;
    sp_job job;
    sp_mesh meshes[MESH_ROLE_COUNT];
    sp_runtime runtime;
    double progress_from, progress_span; /* of the step in hand */
} loaded_job;

static void forward_progress(void *context, double share) {
    const loaded_job *work = context;
    if (work->input->progress)
        work->input->progress(work->input->context, work->progress_from + share * work->progress_span);
}

static bool is_cancelled(void *context) {
    const job_input *input = ((loaded_job *)context)->input;
    return input->cancelled && input->cancelled(input->context);
}

static void run_tasks(void *context, sp_task *task, void *data, size_t count) {
    task_pool_run(((loaded_job *)context)->input->pool, task, data, count);
}

/* It must be unloaded, also after a failure. */
static bool load(loaded_job *work, job_input *input, problem *why) {
    const job_limits *limits = input->limits;
    *work = (loaded_job){input, input->request->job, .progress_span = 1,
                         .runtime = {work, forward_progress, is_cancelled, input->pool ? run_tasks : NULL,
                                     limits->cuts, limits->moves, (double)limits->length_mm}};
    bool going = true;
    for (mesh_role role = 0; role < MESH_ROLE_COUNT; role++) {
        if (going && input->request->mesh_ids[role][0])
            going = read_mesh(&input->meshes[role], input, &work->meshes[role], why) ||
                    problem_name_subject(why, mesh_role_file(role));
        file_view_close(&input->meshes[role]);
    }
    work->job.target.mesh = work->job.target.kind == SP_TARGET_MESH ? &work->meshes[MESH_TARGET] : NULL;
    work->job.blank.mesh = work->job.blank.kind == SP_BLANK_MESH ? &work->meshes[MESH_BLANK] : NULL;
    return going;
}

static void unload(loaded_job *work) {
    for (mesh_role role = 0; role < MESH_ROLE_COUNT; role++)
        sp_mesh_free(&work->meshes[role]);
}

bool verify_job(job_input *input, const char *text, size_t size, const sp_verify_options *wanted,
                sp_verification *report, problem *why) {
    loaded_job work;
    sp_error error = {0};
    *report = (sp_verification){0};
    const bool done = load(&work, input, why) && (sp_verify_program(&work.job, text, size, wanted,
                                                                    &work.runtime, report, &error) == SP_OK ||
                                                  refuse_for_error(why, &error));
    unload(&work);
    return done;
}

bool leaves_convex_stone(const sp_job *job) {
    for (size_t i = 0; i < job->operation_count; i++)
        if (job->operations[i].type != SP_OPERATION_BLOCK)
            return false;
    return job->blank.kind != SP_BLANK_MESH || job->blank.shape != SP_SHAPE_EXACT;
}

static bool simulate_own_program(loaded_job *work, job_output *output, problem *why) {
    if (!work->input->request->verify)
        return true;
    sp_bytes text = {0};
    sp_error error = {0};
    work->progress_from = work->progress_span;
    work->progress_span = 1 - work->progress_from;
    const bool done = sp_post_write(output->plan, SP_POST_LINUXCNC, &text, &error) == SP_OK &&
                      sp_verify_program(&work->job, text.data, text.size, NULL, &work->runtime,
                                        &output->report, &error) == SP_OK;
    sp_bytes_free(&text);
    return done ? output->report.is_sound || refuse_unsound(why, &output->report)
                : refuse_for_error(why, &error);
}

static bool plan_with_meshes(job_input *input, job_output *output, problem *why) {
    loaded_job work;
    sp_error error = {0};
    bool going = load(&work, input, why);
    work.progress_span = input->request->verify ? 0.5 : 1;
    going = going &&
            (sp_plan_job(&work.job, &work.runtime, &output->plan, &error) == SP_OK ||
             refuse_for_error(why, &error)) &&
            simulate_own_program(&work, output, why);
    unload(&work);
    return going;
}

static sp_bytes *add_artifact(job_output *output, const char *name) {
    artifact *added = &output->artifacts[output->artifact_count++];
    snprintf(added->name, sizeof added->name, "%s", name);
    return &added->bytes;
}

static bool write_artifacts(const job_input *input, job_output *output, problem *why) {
    const sp_plan *plan = output->plan;
    if (!totals_write(&plan->totals, &output->totals) ||
        !plan_write(plan, input->request, input->request->verify ? &output->report : NULL,
                    add_artifact(output, ARTIFACT_PLAN)) ||
        !cuts_csv_write(plan, add_artifact(output, ARTIFACT_CUTS)) ||
        !sheet_write(plan, add_artifact(output, ARTIFACT_SHEET)) ||
        !stock_record_write(plan, add_artifact(output, ARTIFACT_STOCK_RECORD)))
        return refuse_for_memory(why);
    /* A convex stone's mesh is made from its record when it is asked for. */
    if (!leaves_convex_stone(&plan->job) &&
        sp_mesh_write_stl(&plan->stock, add_artifact(output, ARTIFACT_STOCK), NULL) != SP_OK)
        return refuse_for_memory(why);
    for (sp_post post = 0; post < SP_POST_COUNT; post++) {
        char name[ARTIFACT_NAME_SIZE];
        sp_error error = {0};
        program_artifact_name(post, name);
        if ((input->posts & 1U << post) &&
            sp_post_write(plan, post, add_artifact(output, name), &error) != SP_OK)
            return refuse_for_error(why, &error);
    }
    return true;
}

bool run_job(job_input *input, job_output *output, problem *why) {
    *output = (job_output){0};
    if (plan_with_meshes(input, output, why) && write_artifacts(input, output, why))
        return true;
    job_output_free(output);
    return false;
}

void job_output_free(job_output *output) {
    sp_plan_free(output->plan);
    sp_verification_free(&output->report);
    sp_bytes_free(&output->totals);
    for (size_t i = 0; i < output->artifact_count; i++)
        sp_bytes_free(&output->artifacts[i].bytes);
    *output = (job_output){0};
}
