#include "queue/webhooks.h"

#include "system/client.h"
#include "system/clock.h"
#include "system/digest.h"
#include "system/log.h"

#include <stdio.h>
#include <string.h>

/* Delays double up to 720 times the first: by default an hour, and the attempts last about a day. */
enum { MOST_ATTEMPTS = 34, LONGEST_DELAY_FACTOR = 720, SEND_SECONDS = 10, LEAST_SECRET_BYTES = 16 };

/* Takes the next URL off a list. */
static bool next_url(const char **list, char url[WEBHOOK_URL_SIZE]) {
    if (!*list || !*(*list += strspn(*list, ", ")))
        return false;
    const size_t length = strcspn(*list, ", ");
    snprintf(url, WEBHOOK_URL_SIZE, "%.*s", (int)length, *list);
    *list += length;
    return true;
}

bool webhooks_allow(const webhooks *sender, const char *url) {
    char base[WEBHOOK_URL_SIZE];
    for (const char *list = sender->allowed; next_url(&list, base);)
        if (url_is_within(url, base))
            return true;
    return false;
}

static bool read_secret(webhooks *sender, const char *path, problem *why) {
    static const char prefix[] = "whsec_";
    char text[2 * MAX_SECRET_BYTES] = "";
    file_view file;
    if (!file_view_path(path, sizeof text - 1, &file))
        return refuse_for_errno(why, "read --webhook-secret-file");
    memcpy(text, file.data, file.size);
    file_view_close(&file);
    const char *code = strstr(text, prefix) ? strstr(text, prefix) + strlen(prefix) : text;
    sender->secret_size =
        decode_base64(code, strcspn(code, " \t\r\n"), sender->secret, sizeof sender->secret);
    return sender->secret_size >= LEAST_SECRET_BYTES ||
           refuse(why, PROBLEM_BAD_REQUEST,
                  "--webhook-secret-file must hold whsec_ and %d to %d bytes in Base64", LEAST_SECRET_BYTES,
                  MAX_SECRET_BYTES);
}

bool webhooks_prepare(webhooks *sender, const char *secret_path, problem *why) {
    char base[WEBHOOK_URL_SIZE];
    if (!sender->allowed != !secret_path)
        return refuse(why, PROBLEM_BAD_REQUEST, "--webhook-allow and --webhook-secret-file go together");
    for (const char *list = sender->allowed; next_url(&list, base);)
        if (!url_is_within(base, base))
            return refuse(why, PROBLEM_BAD_REQUEST,
                          "--webhook-allow takes http:// or https:// URLs with no user name, between commas");
    return !secret_path || read_secret(sender, secret_path, why);
}

/* It leaves out the state of the delivery, so that every attempt sends the same bytes. */
static void write_event(void *json, const job_status *status) {
    job_status ended = *status;
    char type[32];
    ended.webhook_state = NULL;
    snprintf(type, sizeof type, "job.%s", job_state_names[status->state]);
    json_open_object(json, NULL, JSON_ONE_LINE);
    json_put_text(json, "type", type);
    json_put_time(json, "timestamp", status->finished_ms);
    job_status_write(json, "data", &ended, JSON_ONE_LINE);
    json_close_object(json);
}

static unsigned send_event(webhooks *sender, const webhook_claim *claim, problem *why) {
    const long long now = wall_clock_ms() / 1000;
    char id[64], timestamp[48], signature[32 + SIGNATURE_SIZE], code[SIGNATURE_SIZE];
    /* What is signed is the id, the time and the body, so the body is written after those two. */
    json_writer json = {0};
    buffer_format(&json.out, "msg_%s.%lld.", claim->id, now);
    const size_t body_at = json.out.bytes.size;
    const sp_bytes *text = &json.out.bytes;
    unsigned status = 0;
    if (store_read_job(sender->kept, claim->id, write_event, &json, why) &&
        ((!json.out.failed &&
          sign_base64(sender->secret, sender->secret_size, text->data, text->size, code)) ||
         refuse_for_memory(why))) {
        snprintf(id, sizeof id, "webhook-id: msg_%s", claim->id);
        snprintf(timestamp, sizeof timestamp, "webhook-timestamp: %lld", now);
        snprintf(signature, sizeof signature, "webhook-signature: v1,%s", code);
        const char *const headers[] = {"Content-Type: application/json", id, timestamp, signature, NULL};
        status = client_send(&(client_request){claim->url,
                                               headers,
                                               {text->data + body_at, text->size - body_at},
                                               SEND_SECONDS,
                                               .abandoned = &sender->abandoned},
                             why);
    }
    buffer_free(&json.out);
    return status;
}

static void deliver(webhooks *sender, const webhook_claim *claim) {
    problem why = {0}, unsettled = {0};
    /* The list may have changed since the job was accepted. */
    const bool is_allowed = webhooks_allow(sender, claim->url) ||
                            refuse(&why, PROBLEM_FORBIDDEN, "its URL is no longer in --webhook-allow");
    const unsigned status = is_allowed ? send_event(sender, claim, &why) : 0;
    const char *state = status / 100 == 2                                                 ? "delivered"
                        : !is_allowed || status == 410 || claim->attempt >= MOST_ATTEMPTS ? "failed"
                                                                                          : "pending";
    const double delay = sender->first_delay * fmin(pow(2, (double)claim->attempt - 1), LONGEST_DELAY_FACTOR);
    if (!store_settle_webhook(sender->kept, claim, state, delay, &unsettled))
        log_problem(claim->id, &unsettled);
    ++*(status / 100 == 2 ? &sender->figures->webhooks_delivered : &sender->figures->webhooks_refused);
    json_writer line = log_begin(status / 100 == 2 ? "info" : "warning", "webhook");
    json_put_text(&line, "job", claim->id);
    json_put_text(&line, "state", state);
    json_put_count(&line, "status", status);
    json_put_text_or_null(&line, "error", why.detail);
    log_end(&line);
    problem_free(&why);
    problem_free(&unsettled);
}

bool webhooks_send_next(void *context) {
    webhooks *sender = context;
    webhook_claim claim;
    problem why = {0};
    const bool has_one = store_claim_webhook(sender->kept, 1.5 * SEND_SECONDS, &claim, &why) && claim.id[0];
    problem_free(&why);
    if (has_one)
        deliver(sender, &claim);
    return has_one;
}
