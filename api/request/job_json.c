#include "request/job_json.h"

#include "request/fields.h"
#include "sawplan/post.h"

#include <stdio.h>
#include <string.h>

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

/* A transform stands instead of these four, so a site's defaults for them do not apply to a job that gives
 * one. */
static void drop_replaced_defaults(const json_value *root, sp_target *target) {
    const json_value *given = json_member(root, "target");
    if (!given || json_type_of(given) != JSON_OBJECT || !json_member(given, "transform"))
        return;
    const sp_target usual = sp_job_default().target;
    target->units = usual.units;
    target->scale = usual.scale;
    target->up = usual.up;
    target->placement = usual.placement;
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
    drop_replaced_defaults(root, &request->job.target);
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
