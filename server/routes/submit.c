/* POST /v1/jobs. */
#include "routes/routes.h"

#include "request/job_json.h"
#include "request/multipart.h"
#include "request/names.h"
#include "system/digest.h"
#include "system/gzip.h"

#include <stdio.h>
#include <string.h>

enum { MAX_KEY_BYTES = 255, PART_JOB = MESH_ROLE_COUNT };

typedef struct {
    form_part text;
    mesh_upload meshes[MESH_ROLE_COUNT];
    job_request request;
} order;

static bool take_parts(exchange *call, const file_view *body, order *job) {
    const char *const names[] = {mesh_role_name(MESH_TARGET), mesh_role_name(MESH_BLANK), "job", NULL};
    const char *type = exchange_header(call, "Content-Type");
    bool seen[COUNT_OF(names)] = {false};
    form found;
    job->text = (form_part){.data = body->data, .size = body->size};
    if (!is_multipart(type))
        return true;
    if (!multipart_read(type, body->data, body->size, &found, &call->why))
        return false;
    for (const form_part *part = found.parts; part < found.parts + found.count; part++) {
        const int index = names_find(names, part->name);
        char hint[NAMES_HINT_SIZE];
        if (index < 0)
            return refuse(&call->why, PROBLEM_INVALID_MULTIPART, "\"%s\" is not a part of a job; %s",
                          part->name, names_hint(names, part->name, hint));
        if (seen[index])
            return refuse(&call->why, PROBLEM_INVALID_MULTIPART, "the part \"%s\" is given twice",
                          part->name);
        seen[index] = true;
        /* A browser sends a file input that was left empty as an empty part. */
        if (index == PART_JOB)
            job->text = *part;
        else if (part->size &&
                 !name_upload(call, file_view_part(body, part->data, part->size), &job->meshes[index]))
            return false;
    }
    return seen[PART_JOB] || refuse(&call->why, PROBLEM_INVALID_MULTIPART, "the part \"job\" is missing");
}

static bool read_order(exchange *call, order *job) {
    attached_meshes attached = {0};
    for (mesh_role role = 0; role < MESH_ROLE_COUNT; role++)
        attached.ids[role] = job->meshes[role].id[0] ? job->meshes[role].id : NULL;
    job_request_read(call->app->shop, job->text.data, job->text.size, &attached, &job->request, &call->why);
    const char *url = job->request.webhook_url;
    if (url[0] && (call->why.code == PROBLEM_NONE || call->why.fault_count) &&
        !webhooks_allow(&call->app->hooks, url))
        problem_add_fault(&call->why, "/webhook_url",
                          "is not among the URLs that this server may call (--webhook-allow)");
    for (mesh_role role = 0; role < MESH_ROLE_COUNT && call->why.code == PROBLEM_NONE; role++)
        if (attached.ids[role] && !summarise_upload(call, &job->meshes[role]))
            problem_name_subject(&call->why, mesh_role_file(role));
    return call->why.code == PROBLEM_NONE;
}

/* Of the parts and not of the body, whose multipart boundary changes with each try. */
static bool take_fingerprint(const order *job, char fingerprint[SHA256_HEX_SIZE]) {
    char all[(MESH_ROLE_COUNT + 1) * SHA256_HEX_SIZE];
    if (!sha256_hex(job->text.data, job->text.size, fingerprint))
        return false;
    snprintf(all, sizeof all, "%s %s %s", fingerprint, job->meshes[MESH_TARGET].id,
             job->meshes[MESH_BLANK].id);
    return sha256_hex(all, strlen(all), fingerprint);
}

static bool submit(exchange *call, const order *job) {
    const char *key = exchange_header(call, "Idempotency-Key");
    char scoped[CALLER_SIZE + MAX_KEY_BYTES + 1], key_hash[SHA256_HEX_SIZE], fingerprint[SHA256_HEX_SIZE];
    if (key && (!key[0] || strlen(key) > MAX_KEY_BYTES))
        return refuse(&call->why, PROBLEM_BAD_REQUEST, "Idempotency-Key must be 1 to %d bytes",
                      MAX_KEY_BYTES);
    snprintf(scoped, sizeof scoped, "%s %s", call->caller, key ? key : "");
    submission entry = {&job->request,         {0},         job->meshes,
                        key ? key_hash : NULL, fingerprint, call->app->max_queued};
    json_writer json = {0};
    job_request_write(&json, NULL, &job->request);
    const bool is_ready = !json.out.failed &&
                          gzip_pack(json.out.bytes.data, json.out.bytes.size, &entry.packed_request) &&
                          sha256_hex(scoped, strlen(scoped), key_hash) && take_fingerprint(job, fingerprint);
    const bool is_stored = is_ready ? store_submit(call->app->kept, &entry, call->id, &call->why)
                                    : refuse_for_memory(&call->why);
    if (!is_stored)
        call->id[0] = '\0';
    buffer_free(&json.out);
    sp_bytes_free(&entry.packed_request);
    return is_stored;
}

void post_job(exchange *call) {
    file_view body = {0};
    order job = {0};
    if (call->app->is_draining)
        refuse(&call->why, PROBLEM_UNAVAILABLE, "the server is stopping");
    else if (exchange_take_body(call, &body) && take_parts(call, &body, &job) && read_order(call, &job) &&
             submit(call, &job)) {
        reply_location(call, "jobs");
        reply_with_status(call, 202);
    }
    for (mesh_role role = 0; role < MESH_ROLE_COUNT; role++)
        sp_bytes_free(&job.meshes[role].summary);
    file_view_close(&body);
}
