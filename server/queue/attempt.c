#include "queue/attempt.h"

#include "request/job_json.h"
#include "result/verification_json.h"
#include "system/gzip.h"

#include <stdio.h>
#include <stdlib.h>

bool load_request(store *kept, const char *id, job_request *request, problem *why) {
    const job_limits widest = {.job_bytes = SIZE_MAX,
                               .json_depth = DEEPEST_JSON,
                               .operations = SP_MAX_OPERATIONS,
                               .cuts = SP_MAX_CUTS,
                               .length_mm = LONGEST_LENGTH_MM};
    sp_bytes packed = {0}, text = {0};
    site *bare = site_create(widest);
    const bool loaded = (bare || refuse_for_memory(why)) &&
                        store_job_file(kept, id, JOB_FILE_REQUEST, &packed, why) &&
                        (packed.data || refuse(why, PROBLEM_NOT_FOUND, "there is no job %s", id)) &&
                        gzip_unpack_bytes(packed, &text, why) &&
                        job_request_read(bare, text.data, text.size, NULL, request, why);
    sp_bytes_free(&packed);
    sp_bytes_free(&text);
    free(bare);
    return loaded;
}

bool load_meshes(store *kept, const job_request *request, const char *spool_folder,
                 file_view meshes[MESH_ROLE_COUNT], problem *why) {
    bool loaded = true;
    for (mesh_role role = 0; role < MESH_ROLE_COUNT; role++) {
        spool file = {.folder = spool_folder};
        meshes[role] = (file_view){0};
        if (loaded && request->mesh_ids[role][0])
            loaded = store_mesh_file(kept, request->mesh_ids[role], &file, why) &&
                     spool_finish(&file, &meshes[role], why);
        spool_free(&file);
    }
    for (mesh_role role = 0; !loaded && role < MESH_ROLE_COUNT; role++)
        file_view_close(&meshes[role]);
    return loaded;
}

typedef struct {
    artifact *plain;
    job_file *packed;
} packing;

static void pack_file(void *data, size_t index) {
    const packing *all = data;
    artifact *plain = &all->plain[index];
    snprintf(all->packed[index].name, JOB_FILE_NAME_SIZE, "%s", plain->name);
    gzip_pack(plain->bytes.data, plain->bytes.size, &all->packed[index].bytes);
    sp_bytes_free(&plain->bytes);
}

bool attempt_job(store *kept, const char *id, const char *spool_folder, job_input input,
                 packed_results *results, problem *why) {
    job_request request;
    job_output output;
    *results = (packed_results){0};
    input.request = &request;
    if (!load_request(kept, id, &request, why) ||
        !load_meshes(kept, &request, spool_folder, input.meshes, why) || !run_job(&input, &output, why))
        return false;
    task_pool_run(input.pool, pack_file, &(packing){output.artifacts, results->files}, output.artifact_count);
    results->file_count = output.artifact_count;
    results->totals = output.totals;
    output.totals = (sp_bytes){0};
    job_output_free(&output);
    for (size_t i = 0; i < results->file_count; i++)
        if (!results->files[i].bytes.data)
            return refuse_for_memory(why);
    return true;
}

typedef struct {
    char job[JOB_ID_SIZE];
    sp_verify_options options;
} verification_order;

static void take_order(void *context, const verification_status *status) {
    verification_order *order = context;
    snprintf(order->job, sizeof order->job, "%s", status->job);
    order->options =
        (sp_verify_options){.saw_tool = (uint32_t)status->saw_tool, .mill_tool = (uint32_t)status->mill_tool};
}

/* The caller frees `program`. */
static bool load_program(store *kept, const char *id, sp_bytes *program, problem *why) {
    sp_bytes packed = {0};
    const bool is_loaded = store_verification_file(kept, id, VERIFICATION_FILE_PROGRAM, &packed, why) &&
                           gzip_unpack_bytes(packed, program, why);
    sp_bytes_free(&packed);
    return is_loaded;
}

static bool pack_report(const sp_verification *report, packed_results *results, problem *why) {
    json_writer json = {0};
    sp_bytes text = {0};
    job_file *file = &results->files[0];
    results->file_count = 1;
    snprintf(file->name, sizeof file->name, "%s", VERIFICATION_FILE_REPORT);
    verification_write(&json, NULL, report);
    const bool is_packed = json_finish(&json, &text) && gzip_pack(text.data, text.size, &file->bytes) &&
                           verification_summary_write(report, &results->totals);
    sp_bytes_free(&text);
    return is_packed || refuse_for_memory(why);
}

bool attempt_verification(store *kept, const char *id, const char *spool_folder, job_input input,
                          packed_results *results, problem *why) {
    verification_order order = {0};
    job_request request;
    sp_bytes program = {0};
    sp_verification report = {0};
    *results = (packed_results){0};
    input.request = &request;
    /* The meshes are loaded last, since only verify_job closes them. */
    const bool done = store_read_verification(kept, id, take_order, &order, why) &&
                      load_program(kept, id, &program, why) && load_request(kept, order.job, &request, why) &&
                      load_meshes(kept, &request, spool_folder, input.meshes, why) &&
                      verify_job(&input, program.data, program.size, &order.options, &report, why) &&
                      pack_report(&report, results, why);
    sp_bytes_free(&program);
    sp_verification_free(&report);
    return done;
}

void packed_results_free(packed_results *results) {
    sp_bytes_free(&results->totals);
    for (size_t i = 0; i < results->file_count; i++)
        sp_bytes_free(&results->files[i].bytes);
}
