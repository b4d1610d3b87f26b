#include "queue/attempt.h"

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

void packed_results_free(packed_results *results) {
    sp_bytes_free(&results->totals);
    for (size_t i = 0; i < results->file_count; i++)
        sp_bytes_free(&results->files[i].bytes);
}
