#include "routes/routes.h"

#include "queue/run_job.h"
#include "request/multipart.h"
#include "system/digest.h"

#include <string.h>

bool name_upload(exchange *call, file_view file, mesh_upload *mesh) {
    const size_t most = call->app->shop->limits.mesh_bytes;
    *mesh = (mesh_upload){.file = file};
    if (file.size > most)
        return refuse(&call->why, PROBLEM_LIMIT_EXCEEDED,
                      "the mesh is over the limit of %zu bytes (--max-mesh-bytes)", most);
    return sha256_of_file(&file, mesh->id) || refuse_for_memory(&call->why);
}

bool summarise_upload(exchange *call, mesh_upload *upload) {
    problem unknown = {0};
    const bool is_known = store_mesh_summary(call->app->kept, upload->id, &upload->summary, &unknown);
    problem_free(&unknown);
    if (is_known)
        return true;
    sp_mesh mesh;
    sp_error error = {0};
    bool watertight = false;
    if (!read_mesh(&upload->file, &(job_input){.limits = &call->app->shop->limits}, &mesh, &call->why))
        return false;
    const bool done = sp_mesh_watertight(&mesh, &watertight, &error) == SP_OK &&
                      mesh_summary_write(upload->id, &mesh, watertight, &upload->summary);
    sp_mesh_free(&mesh);
    return done || refuse_for_memory(&call->why);
}

bool find_only_part(exchange *call, const file_view *body, form_part *file) {
    const char *type = exchange_header(call, "Content-Type");
    form parts;
    *file = (form_part){.data = body->data, .size = body->size};
    if (!is_multipart(type))
        return true;
    if (!multipart_read(type, body->data, body->size, &parts, &call->why))
        return false;
    if (parts.count != 1)
        return refuse(&call->why, PROBLEM_INVALID_MULTIPART,
                      "the body must have one part, the file, but has %zu; settings belong in the job",
                      parts.count);
    *file = parts.parts[0];
    return true;
}

void post_mesh(exchange *call) {
    file_view body = {0};
    form_part file;
    mesh_upload mesh = {0};
    bool was_known = false;
    if (exchange_take_body(call, &body) && find_only_part(call, &body, &file) &&
        name_upload(call, file_view_part(&body, file.data, file.size), &mesh) &&
        summarise_upload(call, &mesh) && store_add_mesh(call->app->kept, &mesh, &was_known, &call->why)) {
        memcpy(call->id, mesh.id, sizeof call->id);
        reply_location(call, "meshes");
        reply_bytes(call, was_known ? 200 : 201, "application/json", mesh.summary);
    } else {
        sp_bytes_free(&mesh.summary);
    }
    file_view_close(&body);
}

void get_mesh(exchange *call) {
    sp_bytes summary;
    if (store_mesh_summary(call->app->kept, call->id, &summary, &call->why))
        reply_bytes(call, 200, "application/json", summary);
}

void get_preview(exchange *call) {
    enum { MOST_TRIANGLES = 150000 };
    spool stored = {.folder = call->app->spool_folder};
    file_view file = {0};
    sp_mesh mesh = {0}, preview = {0};
    sp_bytes stl, summary = {0};
    /* The summary shows that the mesh is there, so that a 304 does not read its file. */
    if (store_mesh_summary(call->app->kept, call->id, &summary, &call->why) &&
        !reply_if_unchanged(call, call->id) &&
        store_mesh_file(call->app->kept, call->id, &stored, &call->why) &&
        spool_finish(&stored, &file, &call->why) &&
        read_mesh(&file, &(job_input){.limits = &call->app->shop->limits}, &mesh, &call->why)) {
        if (sp_mesh_preview(&mesh, MOST_TRIANGLES, &preview, NULL) == SP_OK &&
            sp_mesh_write_stl(&preview, &stl, NULL) == SP_OK)
            reply_bytes(call, 200, "model/stl", stl);
        else
            refuse_for_memory(&call->why);
    }
    sp_mesh_free(&mesh);
    sp_mesh_free(&preview);
    sp_bytes_free(&summary);
    file_view_close(&file);
    spool_free(&stored);
}

void delete_mesh(exchange *call) {
    if (store_delete_mesh(call->app->kept, call->id, &call->why))
        call->status = 204;
}
