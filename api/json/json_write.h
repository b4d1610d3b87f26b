/* Writing JSON whose numbers read back exactly. Each `key` is NULL at the top and inside an array. */
#ifndef API_JSON_WRITE_H
#define API_JSON_WRITE_H

#include "json/buffer.h"

/* Starts zeroed. */
typedef struct {
    buffer out;
    unsigned depth;
    unsigned one_line_from; /* the depth from which members share a line; 0 for none */
    bool has_members;
} json_writer;

/* A container inside a JSON_ONE_LINE container shares its line. */
typedef enum { JSON_LINES, JSON_ONE_LINE } json_layout;

void json_open_object(json_writer *json, const char *key, json_layout layout);
void json_close_object(json_writer *json);
void json_open_array(json_writer *json, const char *key, json_layout layout);
void json_close_array(json_writer *json);

void json_put_null(json_writer *json, const char *key);
void json_put_bool(json_writer *json, const char *key, bool value);
void json_put_count(json_writer *json, const char *key, size_t value);

/* SP_NONE becomes null. */
void json_put_number(json_writer *json, const char *key, double value);

/* Bytes that are not UTF-8 become U+FFFD, so the output is valid whatever a message quotes. */
void json_put_text(json_writer *json, const char *key, const char *text);

/* NULL and "" become null. */
void json_put_text_or_null(json_writer *json, const char *key, const char *text);

/* RFC 3339 in UTC, from milliseconds since 1970; 0 becomes null. */
void json_put_time(json_writer *json, const char *key, int64_t milliseconds);

/* A value that a json_writer wrote earlier; NULL becomes null. */
void json_put_written(json_writer *json, const char *key, const char *written);

void json_put_numbers(json_writer *json, const char *key, const double *values, size_t count);
void json_put_vector(json_writer *json, const char *key, sp_vec3 vector);
void json_put_box(json_writer *json, const char *key, sp_box box);
void json_put_warnings(json_writer *json, const char *key, const sp_warning *warnings, size_t count);

/* Ends the text with a newline and hands it over, as buffer_finish does. */
bool json_finish(json_writer *json, sp_bytes *bytes);

#endif
