/* Verifications that run in the background. They wait in the store and are run by the workers, as jobs are.
 */
#include "routes/routes.h"

#include "system/gzip.h"

#include <stdio.h>
#include <string.h>

static bool check_reference(exchange *call, const char *reference) {
    if (reference && strlen(reference) >= SP_REFERENCE_SIZE)
        return refuse(&call->why, PROBLEM_INVALID_PARAMETER, "reference is longer than %d bytes",
                      SP_REFERENCE_SIZE - 1);
    return true;
}

static bool pack_program(exchange *call, verification_submission *wanted) {
    file_view body = {0};
    form_part program;
    if (exchange_take_body(call, &body) && find_only_part(call, &body, &program)) {
        wanted->program_bytes = program.size;
        if (program.size == 0)
            refuse(&call->why, PROBLEM_INVALID_PROGRAM, "the program is empty");
        else if (!gzip_pack(program.data, program.size, &wanted->packed_program))
            refuse_for_memory(&call->why);
    }
    file_view_close(&body);
    return call->why.code == PROBLEM_NONE;
}

void post_verification(exchange *call) {
    service *app = call->app;
    sp_verify_options tools = {0};
    verification_submission wanted = {.job = call->id,
                                      .reference = exchange_parameter(call, "reference"),
                                      .max_queued = app->max_queued,
                                      .max_per_job = app->max_verifications};
    if (app->is_draining) {
        refuse(&call->why, PROBLEM_UNAVAILABLE, "the server is stopping");
        return;
    }
    if (!read_tool_numbers(call, &tools) || !check_reference(call, wanted.reference) ||
        !pack_program(call, &wanted))
        return;
    wanted.saw_tool = tools.saw_tool;
    wanted.mill_tool = tools.mill_tool;
    char id[JOB_ID_SIZE];
    const bool is_stored = store_submit_verification(app->kept, &wanted, id, &call->why);
    sp_bytes_free(&wanted.packed_program);
    if (!is_stored)
        return;
    /* From here on the exchange is about the new verification, and not about its job. */
    memcpy(call->id, id, sizeof id);
    call->subject = WORK_VERIFICATION;
    reply_location(call, "verifications");
    reply_with_status(call, 202);
}

static void add_to_list(void *json, const verification_status *status) {
    verification_status_write(json, status, JSON_LINES);
}

/* A job has few enough verifications for one page. */
void list_verifications(exchange *call) {
    json_writer json = {0};
    json_open_object(&json, NULL, JSON_LINES);
    json_open_array(&json, "verifications", JSON_LINES);
    if (store_list_verifications(call->app->kept, call->id, add_to_list, &json, &call->why)) {
        json_close_array(&json);
        json_close_object(&json);
        reply_json(call, 200, &json);
    }
    buffer_free(&json.out);
}

void get_verification(exchange *call) {
    call->subject = WORK_VERIFICATION;
    reply_with_status(call, 200);
}

void get_verification_events(exchange *call) {
    call->subject = WORK_VERIFICATION;
    reply_with_events(call);
}

void cancel_verification(exchange *call) {
    call->subject = WORK_VERIFICATION;
    cancel_and_reply(call);
}

void delete_verification(exchange *call) {
    if (store_delete_verification(call->app->kept, call->id, &call->why))
        call->status = 204;
}

/* The files never change, so the id and the name make their ETag. */
static void send_file(exchange *call, const char *name, const char *type) {
    char tag[MESH_ID_SIZE + JOB_FILE_NAME_SIZE];
    sp_bytes packed = {0};
    snprintf(tag, sizeof tag, "%s-%s", call->id, name);
    if (store_verification_file(call->app->kept, call->id, name, &packed, &call->why) &&
        !reply_if_unchanged(call, tag))
        reply_packed(call, type, packed);
    else
        sp_bytes_free(&packed);
}

/* The bytes are the client's own, in whatever encoding it sent, so the type names none. */
void get_verification_program(exchange *call) {
    send_file(call, VERIFICATION_FILE_PROGRAM, "text/plain");
}

static void require_success(void *why, const verification_status *status) {
    if (status->state != JOB_SUCCEEDED)
        refuse(why, PROBLEM_JOB_NOT_SUCCEEDED, "the verification's state is %s, so it has no report%s",
               job_state_names[status->state], job_has_ended(status->state) ? "" : " yet");
}

void get_verification_report(exchange *call) {
    if (store_read_verification(call->app->kept, call->id, require_success, &call->why, &call->why))
        send_file(call, VERIFICATION_FILE_REPORT, "application/json");
}
