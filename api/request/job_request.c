#include "request/job_request.h"

#include "request/fields.h"
#include "sawplan/post.h"

#include <stdio.h>
#include <string.h>

const char *mesh_role_name(mesh_role role) {
    return role == MESH_TARGET ? "target" : "blank";
}

const char *mesh_role_file(mesh_role role) {
    return role == MESH_TARGET ? "the target file" : "the blank file";
}

const char *mesh_role_pointer(mesh_role role) {
    return role == MESH_TARGET ? "/target/mesh" : "/blank/mesh";
}

bool is_mesh_id(const char *text) {
    return strspn(text, "0123456789abcdefABCDEF") == MESH_ID_SIZE - 1 && !text[MESH_ID_SIZE - 1];
}

/* A file stands in for its id. It wins over the site's defaults, but must not contradict the job. */
static void attach(job_request *request, mesh_role role, const char *id) {
    snprintf(request->mesh_ids[role], MESH_ID_SIZE, "%s", id);
    if (role == MESH_TARGET)
        request->job.target.kind = SP_TARGET_MESH;
    else
        request->job.blank.kind = SP_BLANK_MESH;
}

static void settle_mesh(job_request *request, mesh_role role, const char *attached_id, problem *why) {
    const char *name = mesh_role_name(role);
    bool is_mesh = role == MESH_TARGET ? request->job.target.kind == SP_TARGET_MESH
                                       : request->job.blank.kind == SP_BLANK_MESH;
    char pointer[32];
    snprintf(pointer, sizeof pointer, "/%s%s", name, is_mesh ? "/mesh" : "");
    if (attached_id && !is_mesh)
        problem_add_fault(why, pointer, "has a shape of its own, yet a %s file came with the job; drop one",
                          name);
    else if (attached_id && strcmp(attached_id, request->mesh_ids[role]) != 0)
        problem_add_fault(why, pointer, "is not the SHA-256 of the %s file that came with the job, %s", name,
                          attached_id);
    if (!is_mesh)
        request->mesh_ids[role][0] = '\0';
}

/* The planner's check needs a shape, so a missing one is replaced by one that adds no fault. */
static void require_shapes(sp_job *job, problem *why) {
    if ((int)job->blank.kind == NO_SHAPE) {
        problem_add_checked_fault(why, "/blank",
                                  "needs one of size_mm, cylinder, margin_mm or mesh, or a blank file");
        job->blank.kind = SP_BLANK_MARGIN;
        job->blank.margin_mm = 0;
    }
    if ((int)job->target.kind == NO_SHAPE) {
        problem_add_checked_fault(why, "/target",
                                  "needs one of mesh, sphere or ellipsoid, or a file: the multipart part "
                                  "\"target\", or --target on the command line");
        job->target.kind = SP_TARGET_MESH;
    }
}

bool job_request_read(const site *from, const char *text, size_t size, const attached_meshes *attached,
                      job_request *request, problem *why) {
    const attached_meshes files = attached ? *attached : (attached_meshes){0};
    *request = from->defaults;
    json_value *root = site_parse_object(from, text, size, why);
    if (!root)
        return false;
    for (mesh_role role = 0; role < MESH_ROLE_COUNT; role++)
        if (files.ids[role])
            attach(request, role, files.ids[role]);
    field_read(&job_field, root, request, from, "", why);
    json_free(root);
    require_shapes(&request->job, why);
    for (mesh_role role = 0; role < MESH_ROLE_COUNT; role++)
        settle_mesh(request, role, files.ids[role], why);
    sp_job_complete(&request->job);
    sp_job_check(&request->job, problem_add_checked_fault, why);
    sp_post_check(&request->job.machine, problem_add_checked_fault, why);
    return why->code == PROBLEM_NONE;
}

void job_request_write(json_writer *json, const char *key, const job_request *request) {
    field_write(json, key, &job_field, request);
}

void machine_write(json_writer *json, const char *key, const sp_machine *machine) {
    field_write(json, key, &machine_field, machine);
}
