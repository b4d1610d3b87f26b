#include "system/client.h"

#include <curl/curl.h>
#include <string.h>
#include <strings.h>

enum { SCHEME, HOST, PORT, PATH, USER, PART_COUNT };

bool client_start(void) {
    return curl_global_init(CURL_GLOBAL_DEFAULT) == CURLE_OK;
}

void client_stop(void) {
    curl_global_cleanup();
}

/* The caller frees the parts, also after a failure. */
static bool split_url(const char *url, char *parts[PART_COUNT]) {
    static const CURLUPart names[] = {CURLUPART_SCHEME, CURLUPART_HOST, CURLUPART_PORT, CURLUPART_PATH,
                                      CURLUPART_USER};
    CURLU *parser = curl_url();
    const bool is_url = parser && curl_url_set(parser, CURLUPART_URL, url, 0) == CURLUE_OK;
    for (int i = 0; is_url && i < PART_COUNT; i++)
        curl_url_get(parser, names[i], &parts[i], CURLU_DEFAULT_PORT | (i == PATH ? CURLU_URLDECODE : 0));
    curl_url_cleanup(parser);
    /* Dots that were escaped are still there, and a receiver might follow them out of the allowed path. */
    return parts[SCHEME] && parts[HOST] && parts[PORT] && parts[PATH] && !parts[USER] &&
           (strcmp(parts[SCHEME], "http") == 0 || strcmp(parts[SCHEME], "https") == 0) &&
           !strstr(parts[PATH], "/..") && !strchr(parts[PATH], '\\');
}

bool url_is_within(const char *url, const char *base) {
    char *inner[PART_COUNT] = {NULL}, *outer[PART_COUNT] = {NULL};
    bool is_within = split_url(url, inner) && split_url(base, outer);
    for (int i = 0; is_within && i < PATH; i++)
        is_within = strcasecmp(inner[i], outer[i]) == 0;
    if (is_within) {
        const size_t length = strlen(outer[PATH]);
        is_within = strncmp(inner[PATH], outer[PATH], length) == 0 &&
                    (outer[PATH][length - 1] == '/' || !inner[PATH][length] || inner[PATH][length] == '/');
    }
    for (int i = 0; i < PART_COUNT; i++) {
        curl_free(inner[i]);
        curl_free(outer[i]);
    }
    return is_within;
}

static size_t discard(char *data, size_t size, size_t count, void *context) {
    (void)data;
    (void)context;
    return size * count;
}

static int is_abandoned(void *flag, curl_off_t to_get, curl_off_t got, curl_off_t to_send, curl_off_t sent) {
    (void)to_get;
    (void)got;
    (void)to_send;
    (void)sent;
    return flag && atomic_load((const atomic_bool *)flag);
}

static CURLcode perform(CURL *curl, const client_request *request, struct curl_slist *headers) {
    curl_easy_setopt(curl, CURLOPT_URL, request->url);
    curl_easy_setopt(curl, CURLOPT_PROTOCOLS_STR, "http,https");
    curl_easy_setopt(curl, CURLOPT_PROXY, "");
    curl_easy_setopt(curl, CURLOPT_NOSIGNAL, 1L);
    curl_easy_setopt(curl, CURLOPT_TIMEOUT_MS, (long)(1000 * request->seconds));
    curl_easy_setopt(curl, CURLOPT_USERAGENT, "sawplan/" SAWPLAN_VERSION);
    curl_easy_setopt(curl, CURLOPT_HTTPHEADER, headers);
    curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, discard);
    curl_easy_setopt(curl, CURLOPT_NOPROGRESS, 0L);
    curl_easy_setopt(curl, CURLOPT_XFERINFOFUNCTION, is_abandoned);
    curl_easy_setopt(curl, CURLOPT_XFERINFODATA, request->abandoned);
    if (request->trusts_anyone) {
        curl_easy_setopt(curl, CURLOPT_SSL_VERIFYPEER, 0L);
        curl_easy_setopt(curl, CURLOPT_SSL_VERIFYHOST, 0L);
    }
    if (request->body.size) {
        curl_easy_setopt(curl, CURLOPT_POSTFIELDSIZE, (long)request->body.size);
        curl_easy_setopt(curl, CURLOPT_POSTFIELDS, request->body.data);
    }
    return curl_easy_perform(curl);
}

unsigned client_send(const client_request *request, problem *why) {
    struct curl_slist *headers = curl_slist_append(NULL, "Expect:");
    CURL *curl = curl_easy_init();
    bool is_ready = headers && curl;
    for (const char *const *header = request->headers; is_ready && header && *header; header++)
        is_ready = curl_slist_append(headers, *header);
    const CURLcode code = is_ready ? perform(curl, request, headers) : CURLE_OUT_OF_MEMORY;
    long status = 0;
    if (code == CURLE_OK)
        curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &status);
    else
        refuse(why, PROBLEM_UNAVAILABLE, "%s", curl_easy_strerror(code));
    curl_easy_cleanup(curl);
    curl_slist_free_all(headers);
    return (unsigned)status;
}
