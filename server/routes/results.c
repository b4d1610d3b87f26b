/* The files of a job that has succeeded. They never change, so a job's id and a name make their ETag. */
#include "routes/routes.h"

#include "queue/attempt.h"
#include "request/names.h"
#include "result/stock_record.h"
#include "sawplan/post.h"
#include "system/gzip.h"

#include <stdio.h>

static void require_success(void *why, const job_status *status) {
    if (status->state != JOB_SUCCEEDED)
        refuse(why, PROBLEM_JOB_NOT_SUCCEEDED, "the job's state is %s, so it has no results%s",
               job_state_names[status->state], job_has_ended(status->state) ? "" : " yet");
}

/* The caller frees `packed`. */
static bool load_result(exchange *call, const char *name, sp_bytes *packed) {
    return store_read_job(call->app->kept, call->id, require_success, &call->why, &call->why) &&
           store_job_file(call->app->kept, call->id, name, packed, &call->why) &&
           (packed->data || refuse(&call->why, PROBLEM_NOT_FOUND, "the job has no %s", name));
}

/* Frees `packed`. */
static void send_result(exchange *call, const char *name, const char *type, sp_bytes packed) {
    char tag[MESH_ID_SIZE + 64], disposition[sizeof tag + 32];
    snprintf(tag, sizeof tag, "%s-%s", call->id, name);
    snprintf(disposition, sizeof disposition, "inline; filename=\"%.8s-%s\"", call->id, name);
    if (reply_if_unchanged(call, tag)) {
        sp_bytes_free(&packed);
        return;
    }
    reply_header(call, "Content-Disposition", disposition);
    reply_packed(call, type, packed);
}

static void send_stored(exchange *call, const char *name, const char *type) {
    sp_bytes packed;
    if (load_result(call, name, &packed))
        send_result(call, name, type, packed);
}

void get_plan(exchange *call) {
    send_stored(call, ARTIFACT_PLAN, "application/json");
}

void get_cuts(exchange *call) {
    send_stored(call, ARTIFACT_CUTS, "text/csv; charset=utf-8");
}

void get_sheet(exchange *call) {
    reply_header(call, "Content-Security-Policy", "default-src 'none'; style-src 'unsafe-inline'");
    send_stored(call, ARTIFACT_SHEET, "text/html; charset=utf-8");
}

void get_gcode(exchange *call) {
    const char *names[SP_POST_COUNT + 1], *asked = exchange_parameter(call, "post");
    char name[ARTIFACT_NAME_SIZE], hint[NAMES_HINT_SIZE];
    list_post_names(names);
    const int post = asked ? names_find_any_case(names, asked) : SP_POST_LINUXCNC;
    if (post < 0) {
        refuse(&call->why, PROBLEM_INVALID_PARAMETER, "post \"%.40s\" is not known; %s", asked,
               names_hint(names, asked, hint));
        return;
    }
    program_artifact_name((sp_post)post, name);
    send_stored(call, name, "text/plain; charset=utf-8");
}

/* Frees `plain`. */
static void send_made(exchange *call, const char *name, const char *type, sp_bytes plain) {
    sp_bytes packed;
    if (gzip_pack(plain.data, plain.size, &packed) || refuse_for_memory(&call->why))
        send_result(call, name, type, packed);
    sp_bytes_free(&plain);
}

/* `after` is the block cut after which to stop, or AFTER_LAST_CUT. */
static void send_simulated(exchange *call, bool wants_stock, size_t after) {
    /* A program with no move leaves the blank as it is. */
    static const char no_moves[] = "M2\n";
    sp_verify_options wanted = {.wants_stock = wants_stock,
                                .wants_leftover = !wants_stock,
                                .last_cut = after == AFTER_LAST_CUT ? 0 : after};
    sp_bytes packed = {0}, text = {0}, file = {0};
    sp_verification report = {0};
    char name[64];
    program_artifact_name(SP_POST_LINUXCNC, name);
    if (exchange_count(call, "operation", 1, SP_MAX_OPERATIONS, &wanted.last_operation) &&
        load_result(call, name, &packed) && gzip_unpack_bytes(packed, &text, &call->why) &&
        simulate_for(call, after == 0 ? no_moves : text.data, after == 0 ? sizeof no_moves - 1 : text.size,
                     &wanted, &report) &&
        ((wants_stock ? sp_mesh_write_stl(&report.stock, &file, NULL)
                      : sp_leftover_write_ply(&report, &file, NULL)) == SP_OK ||
         refuse_for_memory(&call->why))) {
        if (after == AFTER_LAST_CUT)
            snprintf(name, sizeof name, "op%.0zu-%s", wanted.last_operation,
                     wants_stock ? ARTIFACT_STOCK : ARTIFACT_LEFTOVER);
        else
            snprintf(name, sizeof name, "stock-%zu.stl", after);
        send_made(call, name, wants_stock ? "model/stl" : "application/octet-stream", file);
    }
    sp_bytes_free(&packed);
    sp_bytes_free(&text);
    sp_verification_free(&report);
}

void get_leftover(exchange *call) {
    send_simulated(call, false, AFTER_LAST_CUT);
}

static void get_simulated_stock(exchange *call) {
    size_t after = AFTER_LAST_CUT;
    if (exchange_parameter(call, "after") && exchange_parameter(call, "operation"))
        refuse(&call->why, PROBLEM_INVALID_PARAMETER, "after and operation cannot go together");
    else if (exchange_count(call, "after", 0, INT32_MAX, &after))
        send_simulated(call, true, after);
}

/* From the job's planes, where they describe the stone, and else by simulation. */
static void get_stock_after_cut(exchange *call) {
    size_t after = AFTER_LAST_CUT;
    sp_bytes stored = {0}, record = {0}, stl = {0};
    char name[48] = ARTIFACT_STOCK;
    if (exchange_count(call, "after", 0, INT32_MAX, &after) &&
        load_result(call, ARTIFACT_STOCK_RECORD, &stored) && gzip_unpack_bytes(stored, &record, &call->why) &&
        stock_record_to_stl(record.data, after, &stl, &call->why)) {
        if (after != AFTER_LAST_CUT)
            snprintf(name, sizeof name, "stock-%zu.stl", after);
        if (stl.data)
            send_made(call, name, "model/stl", stl);
        else
            call->simulates = get_simulated_stock;
    }
    sp_bytes_free(&stored);
    sp_bytes_free(&record);
}

/* A job that release 0.1.0 planned has no stock.stl of its own, so its program is simulated. */
static void get_planned_stock(exchange *call) {
    sp_bytes packed;
    if (!store_read_job(call->app->kept, call->id, require_success, &call->why, &call->why) ||
        !store_job_file(call->app->kept, call->id, ARTIFACT_STOCK, &packed, &call->why))
        return;
    if (packed.data)
        send_result(call, ARTIFACT_STOCK, "model/stl", packed);
    else
        call->simulates = get_simulated_stock;
}

void get_stock(exchange *call) {
    if (exchange_parameter(call, "operation")) {
        call->simulates = get_simulated_stock;
        return;
    }
    const bool is_after_a_cut = exchange_parameter(call, "after");
    job_request request;
    if (!is_after_a_cut && !load_request(call->app->kept, call->id, &request, &call->why))
        return;
    if (is_after_a_cut || leaves_convex_stone(&request.job))
        get_stock_after_cut(call);
    else
        get_planned_stock(call);
}
