#include "http/admit.h"

#include "request/multipart.h"
#include "system/random.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* For the headers and boundaries of a multipart body. */
enum { FRAMING_BYTES = 1 << 16 };

#define REFUSE(...) refuse(&call->why, __VA_ARGS__)

static bool is_listed(const char *list, const char *name) {
    while (list && *(list += strspn(list, ", "))) {
        const size_t item = strcspn(list, ", "), length = item - (list[item - 1] == '/');
        if ((length == 1 && *list == '*') || (length == strlen(name) && strncasecmp(list, name, length) == 0))
            return true;
        list += item;
    }
    return false;
}

/* A page can point a name of its own at this server, but it cannot have an address as its own. */
static bool is_own_host(const admission *rules, const char *header) {
    char name[256];
    const bool bracketed = header[0] == '[';
    snprintf(name, sizeof name, "%.*s", (int)strcspn(header + bracketed, bracketed ? "]" : ":"),
             header + bracketed);
    unsigned char address[16];
    if (is_listed(rules->hosts, name) || is_listed(rules->hosts, header))
        return true;
    if (inet_pton(AF_INET, name, address) == 1)
        return !rules->is_loopback || address[0] == 127;
    if (inet_pton(AF_INET6, name, address) == 1)
        return !rules->is_loopback || strcmp(name, "::1") == 0;
    return strcasecmp(name, "localhost") == 0 || strcasecmp(name, rules->listen_name) == 0 ||
           (!rules->is_loopback && strcasecmp(name, rules->machine_name) == 0);
}

static bool is_allowed_origin(const admission *rules, const char *origin, const char *host) {
    const char *authority = strstr(origin, "://");
    return is_listed(rules->origins, origin) || (authority && host && strcasecmp(authority + 3, host) == 0);
}

static bool check_site(const admission *rules, exchange *call, bool is_preflight) {
    const char *host = exchange_header(call, "Host"), *origin = exchange_header(call, "Origin");
    if (!rules->keys && host && !is_own_host(rules, host))
        return REFUSE(PROBLEM_FORBIDDEN, "the host \"%.100s\" is not this server's; list it in --allow-hosts",
                      host);
    if ((!rules->keys || is_preflight) && origin && !is_allowed_origin(rules, origin, host))
        return REFUSE(PROBLEM_FORBIDDEN, "the origin \"%.100s\" is foreign; list it in --allow-origins",
                      origin);
    return true;
}

void add_cors_headers(const admission *rules, exchange *call) {
    const char *origin = exchange_header(call, "Origin");
    if (rules->origins)
        reply_header(call, "Vary", "Origin");
    if (!origin || !is_listed(rules->origins, origin))
        return;
    reply_header(call, "Access-Control-Allow-Origin", origin);
    reply_header(call, "Access-Control-Expose-Headers",
                 "Location, ETag, Retry-After, Content-Disposition, Preference-Applied, X-Request-Id");
}

static bool check_key(const admission *rules, exchange *call, permission needs) {
    static const char scheme[] = "Bearer ";
    if (!rules->keys || needs == NEEDS_NOTHING)
        return true;
    const char *header = exchange_header(call, "Authorization");
    const char *key =
        header && strncasecmp(header, scheme, strlen(scheme)) == 0 ? header + strlen(scheme) : NULL;
    const permission role =
        key ? keys_look_up(rules->keys, key + strspn(key, " "), call->caller) : NEEDS_NOTHING;
    if (role == NEEDS_NOTHING)
        return REFUSE(PROBLEM_UNAUTHORIZED,
                      key ? "the key is not known" : "send a key as Authorization: Bearer KEY");
    return role >= needs || REFUSE(PROBLEM_FORBIDDEN, "this key may only read");
}

static bool path_matches(const char *pattern, const char *path, char id[MESH_ID_SIZE]) {
    const char *hole = strstr(pattern, "{id}");
    if (!hole)
        return strcmp(pattern, path) == 0;
    const size_t before = (size_t)(hole - pattern);
    const size_t length = strncmp(pattern, path, before) == 0 ? strspn(path + before, "0123456789abcdef") : 0;
    if (length == 0 || length >= MESH_ID_SIZE || strcmp(hole + 4, path + before + length) != 0)
        return false;
    snprintf(id, MESH_ID_SIZE, "%.*s", (int)length, path + before);
    return true;
}

/* Lists the path's methods in `allowed`. */
static void find_route(const admission *rules, exchange *call, char *allowed, size_t size) {
    const char *method = strcmp(call->method, "HEAD") == 0 ? "GET" : call->method;
    for (const route *each = rules->routes; each->method; each++) {
        if (!path_matches(each->path, call->path, call->id))
            continue;
        const size_t used = strlen(allowed);
        snprintf(allowed + used, size - used, "%s%s, ", each->method,
                 strcmp(each->method, "GET") ? "" : ", HEAD");
        if (strcmp(each->method, method) == 0)
            call->taken = each;
    }
    const size_t used = strlen(allowed);
    if (used)
        snprintf(allowed + used, size - used, "OPTIONS");
}

static void answer_options(exchange *call, const char *allowed) {
    call->status = 204;
    reply_header(call, "Allow", allowed);
    if (!exchange_header(call, "Origin"))
        return;
    reply_header(call, "Access-Control-Allow-Methods", allowed);
    reply_header(
        call, "Access-Control-Allow-Headers",
        "Authorization, Content-Type, Content-Encoding, Idempotency-Key, If-None-Match, Last-Event-ID, "
        "Prefer, X-Request-Id");
    reply_header(call, "Access-Control-Max-Age", "600");
}

static void limit_body(const job_limits *limits, exchange *call) {
    const bool has_parts = is_multipart(exchange_header(call, "Content-Type"));
    const body_kind kind = call->taken->body;
    const size_t meshes = kind == BODY_FILE ? 1 : has_parts ? MESH_ROLE_COUNT : 0;
    call->max_body_bytes = FRAMING_BYTES;
    if (kind == BODY_NONE)
        return;
    call->max_body_bytes = meshes * limits->mesh_bytes + (kind == BODY_JOB ? limits->job_bytes : 0) +
                           (has_parts ? FRAMING_BYTES : 0);
    call->limit_flag = meshes ? "--max-mesh-bytes" : "--max-job-bytes";
}

static bool check_body(exchange *call) {
    const char *length = exchange_header(call, "Content-Length");
    const char *framing = exchange_header(call, "Transfer-Encoding");
    const char *encoding = exchange_header(call, "Content-Encoding");
    if (framing && (length || strcasecmp(framing, "chunked") != 0))
        return REFUSE(PROBLEM_BAD_REQUEST,
                      "Transfer-Encoding must be chunked, with no Content-Length beside it");
    if (encoding && strcasecmp(encoding, "gzip") != 0 && strcasecmp(encoding, "x-gzip") != 0 &&
        strcasecmp(encoding, "identity") != 0)
        return REFUSE(PROBLEM_UNSUPPORTED_ENCODING, "Content-Encoding must be gzip, not \"%.40s\"", encoding);
    return !length || strtoull(length, NULL, 10) <= call->max_body_bytes || exchange_refuse_size(call);
}

static void name_request(exchange *call) {
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_.:";
    const char *given = exchange_header(call, "X-Request-Id");
    if (given && given[0] && strlen(given) < REQUEST_ID_SIZE && !given[strspn(given, plain)])
        snprintf(call->request_id, sizeof call->request_id, "%s", given);
    else if (!random_hex(call->request_id, 17))
        snprintf(call->request_id, sizeof call->request_id, "none");
}

bool admit(const admission *rules, exchange *call) {
    const bool asks_options = strcmp(call->method, "OPTIONS") == 0;
    char allowed[64] = "";
    name_request(call);
    find_route(rules, call, allowed, sizeof allowed);
    if (!check_site(rules, call, asks_options))
        return false;
    if (asks_options && allowed[0]) {
        answer_options(call, allowed);
        return false;
    }
    const bool is_api = strncmp(call->path, "/v1/", 4) == 0;
    if (!check_key(rules, call, call->taken ? call->taken->needs : is_api ? NEEDS_READ : NEEDS_NOTHING))
        return false;
    if (!allowed[0])
        return REFUSE(PROBLEM_NOT_FOUND, "there is nothing at %.200s; /openapi.yaml lists the routes",
                      call->path);
    if (!call->taken) {
        reply_header(call, "Allow", allowed);
        return REFUSE(PROBLEM_METHOD_NOT_ALLOWED, "this route takes %s", allowed);
    }
    limit_body(rules->limits, call);
    /* Probes and links add parameters of their own, which only the API must not ignore. */
    return (!is_api || exchange_check_query(call)) && check_body(call);
}
