#include "json/json_read.h"

#include "json/json_syntax.h"
#include "json/utf8.h"

#include <cjson/cJSON.h>
#include <pthread.h>
#include <string.h>

/* cJSON writes a global error position on every parse. */
static pthread_mutex_t parser_lock = PTHREAD_MUTEX_INITIALIZER;

/* cJSON would end a string at \u0000 without a word. The syntax is checked, so each backslash met here
 * starts an escape. */
static void mark_escaped_nuls(char *text) {
    static const char escape[] = "\\u0000";
    for (char *at = strchr(text, '\\'); at; at = strchr(at + 2, '\\'))
        if (strncmp(at, escape, sizeof escape - 1) == 0)
            memset(at, 0xFF, sizeof escape - 1);
}

json_value *json_parse(const char *text, size_t size, size_t max_bytes, size_t max_depth, problem *why) {
    buffer copy = {0};
    if (size > max_bytes)
        refuse(why, PROBLEM_LIMIT_EXCEEDED, "the JSON is over the limit of %zu bytes (--max-job-bytes)",
               max_bytes);
    else if (size == 0)
        refuse(why, PROBLEM_INVALID_JSON, "the JSON text is empty");
    if (size > max_bytes || size == 0)
        return NULL;
    const bool is_text = utf8_from_unicode(text, size, &copy);
    json_value *root = NULL;
    if (copy.failed) {
        refuse_for_memory(why);
    } else if (!is_text) {
        refuse(why, PROBLEM_INVALID_JSON,
               "the text is binary, or damaged UTF-16; send the job as UTF-8 JSON");
    } else if (json_check_syntax(copy.bytes.data, copy.bytes.size, max_depth, why)) {
        mark_escaped_nuls(copy.bytes.data);
        pthread_mutex_lock(&parser_lock);
        root = cJSON_ParseWithLengthOpts(copy.bytes.data, copy.bytes.size + 1, NULL, true);
        pthread_mutex_unlock(&parser_lock);
        if (!root)
            refuse_for_memory(why);
    }
    buffer_free(&copy);
    return root;
}

void json_free(json_value *root) {
    cJSON_Delete(root);
}

json_type json_type_of(const json_value *value) {
    if (cJSON_IsObject(value))
        return JSON_OBJECT;
    if (cJSON_IsArray(value))
        return JSON_ARRAY;
    if (cJSON_IsString(value))
        return JSON_STRING;
    if (cJSON_IsNumber(value))
        return JSON_NUMBER;
    return cJSON_IsBool(value) ? JSON_BOOL : JSON_NULL;
}

bool json_bool(const json_value *value) {
    return cJSON_IsTrue(value);
}

double json_number(const json_value *value) {
    return value->valuedouble;
}

const char *json_string(const json_value *value) {
    return value->valuestring;
}

const char *json_key(const json_value *member) {
    return member->string;
}

const json_value *json_first(const json_value *container) {
    return container->child;
}

const json_value *json_next(const json_value *value) {
    return value->next;
}

size_t json_count(const json_value *container) {
    return (size_t)cJSON_GetArraySize(container);
}

const json_value *json_member(const json_value *object, const char *key) {
    const json_value *member = cJSON_IsObject(object) ? cJSON_GetObjectItemCaseSensitive(object, key) : NULL;
    return cJSON_IsNull(member) ? NULL : member;
}
