#include "http/exchange.h"

#include "request/names.h"
#include "system/gzip.h"
#include "json/utf8.h"

#include <microhttpd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { LONGEST_WAIT_SECONDS = 300 };

const char *exchange_header(const exchange *call, const char *name) {
    return MHD_lookup_connection_value(call->connection, MHD_HEADER_KIND, name);
}

const char *exchange_parameter(const exchange *call, const char *name) {
    return MHD_lookup_connection_value(call->connection, MHD_GET_ARGUMENT_KIND, name);
}

bool exchange_count(exchange *call, const char *name, size_t least, size_t most, size_t *count) {
    const char *text = exchange_parameter(call, name);
    if (!text)
        return true;
    const unsigned long long number = strtoull(text, NULL, 10);
    if (text[strspn(text, "0123456789")] || number < least || number > most)
        return refuse(&call->why, PROBLEM_INVALID_PARAMETER,
                      "%s must be a whole number from %zu to %zu, not \"%.40s\"", name, least, most, text);
    *count = (size_t)number;
    return true;
}

typedef struct {
    exchange *call;
    unsigned seen;
} query_check;

/* `value` may be NULL. */
static bool check_parameter(query_check *check, const char *name, const char *value) {
    problem *why = &check->call->why;
    const char *const *known = check->call->taken->parameters;
    const int index = names_find(known, name);
    char hint[NAMES_HINT_SIZE];
    if (!name[0] && !value)
        return true;
    if (index < 0)
        return refuse(why, PROBLEM_INVALID_PARAMETER, "\"%.60s\" is not a parameter of this route; %s", name,
                      known ? names_hint(known, name, hint) : "it has none");
    if (check->seen & 1U << index)
        return refuse(why, PROBLEM_INVALID_PARAMETER, "%s is given twice", name);
    check->seen |= 1U << index;
    return (value && value[0] && utf8_is_valid(value)) ||
           refuse(why, PROBLEM_INVALID_PARAMETER, "%s needs a value, in UTF-8", name);
}

static enum MHD_Result visit_parameter(void *check, enum MHD_ValueKind kind, const char *name,
                                       const char *value) {
    (void)kind;
    return check_parameter(check, name, value) ? MHD_YES : MHD_NO;
}

bool exchange_check_query(exchange *call) {
    MHD_get_connection_values(call->connection, MHD_GET_ARGUMENT_KIND, visit_parameter,
                              &(query_check){.call = call});
    return call->why.code == PROBLEM_NONE;
}

bool exchange_refuse_size(exchange *call) {
    if (!call->limit_flag)
        return refuse(&call->why, PROBLEM_LIMIT_EXCEEDED, "this route takes no body");
    return refuse(&call->why, PROBLEM_LIMIT_EXCEEDED, "the body is over the limit of %zu bytes (%s)",
                  call->max_body_bytes, call->limit_flag);
}

bool exchange_take_body(exchange *call, file_view *body) {
    const char *encoding = exchange_header(call, "Content-Encoding");
    if (!spool_finish(&call->upload, body, &call->why))
        return false;
    if (!encoding || strcasecmp(encoding, "identity") == 0)
        return true;
    gzip_unpack(body->data, body->size, call->max_body_bytes, &call->upload, &call->why);
    file_view_close(body);
    if (call->upload.size > call->max_body_bytes)
        exchange_refuse_size(call);
    return call->why.code == PROBLEM_NONE && spool_finish(&call->upload, body, &call->why);
}

/* Finds an item of a comma-separated header, and returns what follows its name. */
static const char *find_item(const char *list, const char *name) {
    const size_t length = strlen(name);
    for (; list && *list; list += strcspn(list, ",")) {
        list += strspn(list, ", \t");
        if (strncasecmp(list, name, length) == 0 && strchr(",;= \t", list[length]))
            return list + length;
    }
    return NULL;
}

double exchange_preferred_wait(const exchange *call) {
    const char *value = find_item(exchange_header(call, "Prefer"), "wait");
    const long seconds = value ? strtol(value + strspn(value, "= \t\""), NULL, 10) : 0;
    return fmin(fmax((double)seconds, 0), LONGEST_WAIT_SECONDS);
}

void reply_header(exchange *call, const char *name, const char *value) {
    buffer_add(&call->headers, name, strlen(name) + 1);
    buffer_add(&call->headers, value, strlen(value) + 1);
}

void reply_bytes(exchange *call, unsigned status, const char *type, sp_bytes body) {
    sp_bytes_free(&call->body);
    call->body = body;
    call->status = status;
    if (type)
        reply_header(call, "Content-Type", type);
}

void reply_buffer(exchange *call, unsigned status, const char *type, buffer *body) {
    sp_bytes bytes;
    if (buffer_finish(body, &bytes) || refuse_for_memory(&call->why))
        reply_bytes(call, status, type, bytes);
}

void reply_json(exchange *call, unsigned status, json_writer *json) {
    buffer_add_text(&json->out, "\n");
    reply_buffer(call, status, "application/json", &json->out);
}

bool reply_if_unchanged(exchange *call, const char *tag) {
    /* Weak, since the same tag stands for the packed and the plain form. */
    char header[160];
    snprintf(header, sizeof header, "W/\"%s\"", tag);
    reply_header(call, "ETag", header);
    reply_header(call, "Vary", "Accept-Encoding");
    const char *held = exchange_header(call, "If-None-Match");
    if (!held || (!strstr(held, header + 2) && strcmp(held, "*") != 0))
        return false;
    call->status = 304;
    return true;
}

static bool accepts_gzip(const exchange *call) {
    const char *rest = find_item(exchange_header(call, "Accept-Encoding"), "gzip");
    if (!rest)
        return false;
    rest += strspn(rest, "; \t");
    return strncasecmp(rest, "q=", 2) != 0 || strtod(rest + 2, NULL) > 0;
}

void reply_packed(exchange *call, const char *type, sp_bytes packed) {
    sp_bytes plain;
    if (accepts_gzip(call)) {
        reply_header(call, "Content-Encoding", "gzip");
        reply_bytes(call, 200, type, packed);
        return;
    }
    if (gzip_unpack_bytes(packed, &plain, &call->why))
        reply_bytes(call, 200, type, plain);
    sp_bytes_free(&packed);
}

void exchange_wait(exchange *call, handler *again, double until) {
    call->again = again;
    call->wake_at = until;
}

void exchange_seal(exchange *call) {
    if (call->why.code != PROBLEM_NONE) {
        const unsigned status = problem_http_status(call->why.code);
        sp_bytes document;
        problem_write(&call->why, &document);
        reply_bytes(call, status, "application/problem+json", document);
        call->streams = false;
        if (status == 401)
            reply_header(call, "WWW-Authenticate", "Bearer");
        if (status == 429 || status == 503 || status == 507)
            reply_header(call, "Retry-After", "5");
    }
    reply_header(call, "X-Request-Id", call->request_id);
    reply_header(call, "X-Content-Type-Options", "nosniff");
    reply_header(call, "Cache-Control", "private, no-cache");
}

void exchange_free(exchange *call) {
    spool_free(&call->upload);
    problem_free(&call->why);
    buffer_free(&call->headers);
    sp_bytes_free(&call->body);
}
