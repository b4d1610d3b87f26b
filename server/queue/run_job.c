#include "queue/run_job.h"

#include "cuts_csv.h"
#include "plan_json.h"
#include "sawplan/post.h"
#include "stock_record.h"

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
    const atomic_bool *cancelled;
} reading;

static bool keep_reading(void *context) {
    const reading *state = context;
    file_view_relax(state->file);
    return !state->cancelled || !atomic_load(state->cancelled);
}

bool read_mesh(const file_view *file, const job_limits *limits, const atomic_bool *cancelled, sp_mesh *mesh,
               problem *why) {
    const sp_mesh_limits mesh_limits = {limits->mesh_bytes, limits->triangles, keep_reading,
                                        &(reading){file, cancelled}};
    sp_error error = {0};
    return sp_mesh_read(file->data, file->size, &mesh_limits, mesh, &error) == SP_OK ||
           refuse_for_error(why, &error);
}

static void forward_progress(void *context, double share) {
    const job_input *input = context;
    if (input->progress)
        input->progress(input->context, share);
}

static bool is_cancelled(void *context) {
    const job_input *input = context;
    return input->cancelled && atomic_load_explicit(input->cancelled, memory_order_relaxed);
}

static void run_tasks(void *context, sp_task *task, void *data, size_t count) {
    task_pool_run(((job_input *)context)->pool, task, data, count);
}

static bool plan_with_meshes(job_input *input, sp_plan **plan, problem *why) {
    sp_mesh meshes[MESH_ROLE_COUNT] = {0};
    sp_job job = input->request->job;
    bool going = true;
    for (mesh_role role = 0; role < MESH_ROLE_COUNT; role++) {
        if (going && input->request->mesh_ids[role][0])
            going = read_mesh(&input->meshes[role], input->limits, input->cancelled, &meshes[role], why) ||
                    problem_name_subject(why, mesh_role_file(role));
        file_view_close(&input->meshes[role]);
    }
    job.target.mesh = job.target.kind == SP_TARGET_MESH ? &meshes[MESH_TARGET] : NULL;
    job.blank.mesh = job.blank.kind == SP_BLANK_MESH ? &meshes[MESH_BLANK] : NULL;
    const sp_runtime runtime = {.context = input,
                                .progress = forward_progress,
                                .cancelled = is_cancelled,
                                .run_tasks = run_tasks,
                                .max_cuts = input->limits->cuts,
                                .max_moves = input->limits->moves,
                                .max_length_mm = (double)input->limits->length_mm};
    sp_error error = {0};
    going = going && (sp_plan_job(&job, &runtime, plan, &error) == SP_OK || refuse_for_error(why, &error));
    for (mesh_role role = 0; role < MESH_ROLE_COUNT; role++)
        sp_mesh_free(&meshes[role]);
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
        !plan_write(plan, input->request, add_artifact(output, ARTIFACT_PLAN)) ||
        !cuts_csv_write(plan, add_artifact(output, ARTIFACT_CUTS)) ||
        !stock_record_write(plan, add_artifact(output, ARTIFACT_STOCK_RECORD)))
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
    if (plan_with_meshes(input, &output->plan, why) && write_artifacts(input, output, why))
        return true;
    job_output_free(output);
    return false;
}

void job_output_free(job_output *output) {
    sp_plan_free(output->plan);
    sp_bytes_free(&output->totals);
    for (size_t i = 0; i < output->artifact_count; i++)
        sp_bytes_free(&output->artifacts[i].bytes);
    *output = (job_output){0};
}
