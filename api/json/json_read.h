/* Reading JSON: the one file that uses cJSON. */
#ifndef API_JSON_READ_H
#define API_JSON_READ_H

#include "json/problem.h"

typedef struct cJSON json_value;

typedef enum { JSON_NULL, JSON_BOOL, JSON_NUMBER, JSON_STRING, JSON_ARRAY, JSON_OBJECT } json_type;

/* Parses UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. NULL after a refusal; else the caller
 * frees it. Duplicate keys are kept and a number may be infinite, for the caller to refuse with their
 * pointers. */
json_value *json_parse(const char *text, size_t size, size_t max_bytes, size_t max_depth, problem *why);
void json_free(json_value *root);

json_type json_type_of(const json_value *value);
bool json_bool(const json_value *value);
double json_number(const json_value *value);

/* In a string or a key, an escaped NUL reads as bytes that are not UTF-8. Nothing else does. */
const char *json_string(const json_value *value);
const char *json_key(const json_value *member);

/* Members and items in their order; NULL after the last. */
const json_value *json_first(const json_value *container);
const json_value *json_next(const json_value *value);
size_t json_count(const json_value *container);

/* The first member with this key, or NULL if there is none or it is null. */
const json_value *json_member(const json_value *object, const char *key);

#endif
