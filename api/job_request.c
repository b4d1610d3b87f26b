#include "job_request.h"

#include "fields.h"
#include "sawplan/post.h"

#include <stdio.h>
#include <string.h>

const char *mesh_role_name(mesh_role role) {
    return role == MESH_TARGET ? "target" : "blank";
}

const char *mesh_role_pointer(mesh_role role) {
    return role == MESH_TARGET ? "/target/mesh" : "/blank/mesh";
}

bool is_mesh_id(const char *text) {
    return strspn(text, "0123456789abcdef") == MESH_ID_SIZE - 1 && !text[MESH_ID_SIZE - 1];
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

static double longest(sp_vec3 size) {
    return fmax(size.x, fmax(size.y, size.z));
}

static double length_mm(double length, sp_units units, double scale) {
    static const double mm_per_unit[] = {
        [SP_UNITS_MM] = 1, [SP_UNITS_CM] = 10, [SP_UNITS_M] = 1000, [SP_UNITS_IN] = 25.4};
    return length * mm_per_unit[units] * scale;
}

static double mesh_length_mm(const sp_mesh *mesh, sp_units units, double scale) {
    const sp_vec3 min = mesh->bounds.min, max = mesh->bounds.max;
    return length_mm(longest((sp_vec3){max.x - min.x, max.y - min.y, max.z - min.z}),
                     mesh->in_mm ? SP_UNITS_MM : units, scale);
}

static double target_length_mm(const sp_target *target) {
    if (target->kind == SP_TARGET_MESH)
        return mesh_length_mm(target->mesh, target->units, target->scale);
    double radius =
        target->kind == SP_TARGET_SPHERE ? target->sphere.radius_mm : longest(target->ellipsoid.radii_mm);
    return length_mm(2 * radius, target->units, target->scale);
}

/* A target too large for a given blank is left to the planner, which can say what would fit. */
bool job_request_check_size(const sp_job *job, const job_limits *limits, problem *why) {
    const sp_blank *blank = &job->blank;
    double length = 0;
    if (blank->kind == SP_BLANK_MESH)
        length = mesh_length_mm(blank->mesh, blank->units, blank->scale);
    if (blank->kind == SP_BLANK_MARGIN)
        length = target_length_mm(&job->target) + 2 * blank->margin_mm;
    if (length <= (double)limits->length_mm)
        return true;
    problem_add_fault(
        why, "/blank",
        "would be %.6g mm long, beyond the limit of %zu mm (--max-length-mm); check units and scale", length,
        limits->length_mm);
    return false;
}

void job_request_write(json_writer *json, const char *key, const job_request *request) {
    field_write(json, key, &job_field, request);
}

void machine_write(json_writer *json, const char *key, const sp_machine *machine) {
    field_write(json, key, &machine_field, machine);
}
