#include "json/json_write.h"

#include "json/utf8.h"

#include <stdio.h>
#include <string.h>
#include <time.h>

static size_t plain_run(const char *text) {
    size_t length = 0;
    while (text[length] >= ' ' && text[length] < 0x7F && text[length] != '"' && text[length] != '\\')
        length++;
    return length;
}

static void add_string(buffer *out, const char *text) {
    buffer_add_text(out, "\"");
    while (*text) {
        const size_t plain = plain_run(text), length = plain ? plain : utf8_length(text);
        if (!length)
            buffer_add_text(out, "\\ufffd");
        else if (*text == '"' || *text == '\\')
            buffer_format(out, "\\%c", *text);
        else if (*text == '\n')
            buffer_add_text(out, "\\n");
        else if ((unsigned char)*text < ' ' || *text == 0x7F)
            buffer_format(out, "\\u%04x", (unsigned)*text);
        else
            buffer_add(out, text, length);
        text += length ? length : 1;
    }
    buffer_add_text(out, "\"");
}

static void start_line(json_writer *json) {
    buffer_add_text(&json->out, "\n");
    for (unsigned i = 0; i < json->depth; i++)
        buffer_add_text(&json->out, "  ");
}

static void start_value(json_writer *json, const char *key) {
    if (json->has_members)
        buffer_add_text(&json->out, json->one_line_from ? ", " : ",");
    if (json->depth && !json->one_line_from)
        start_line(json);
    if (key) {
        add_string(&json->out, key);
        buffer_add_text(&json->out, ": ");
    }
    json->has_members = true;
}

static void open_container(json_writer *json, const char *key, const char *bracket, json_layout layout) {
    start_value(json, key);
    buffer_add_text(&json->out, bracket);
    json->depth++;
    json->has_members = false;
    if (layout == JSON_ONE_LINE && !json->one_line_from)
        json->one_line_from = json->depth;
}

static void close_container(json_writer *json, const char *bracket) {
    json->depth--;
    if (json->has_members && !json->one_line_from)
        start_line(json);
    if (json->one_line_from > json->depth)
        json->one_line_from = 0;
    buffer_add_text(&json->out, bracket);
    json->has_members = true;
}

void json_open_object(json_writer *json, const char *key, json_layout layout) {
    open_container(json, key, "{", layout);
}

void json_close_object(json_writer *json) {
    close_container(json, "}");
}

void json_open_array(json_writer *json, const char *key, json_layout layout) {
    open_container(json, key, "[", layout);
}

void json_close_array(json_writer *json) {
    close_container(json, "]");
}

void json_put_null(json_writer *json, const char *key) {
    start_value(json, key);
    buffer_add_text(&json->out, "null");
}

void json_put_bool(json_writer *json, const char *key, bool value) {
    start_value(json, key);
    buffer_add_text(&json->out, value ? "true" : "false");
}

void json_put_count(json_writer *json, const char *key, size_t value) {
    start_value(json, key);
    char digits[24], *first = digits + sizeof digits;
    do
        *--first = (char)('0' + value % 10);
    while (value /= 10);
    buffer_add(&json->out, first, (size_t)(digits + sizeof digits - first));
}

void json_put_number(json_writer *json, const char *key, double value) {
    if (!isfinite(value)) {
        json_put_null(json, key);
        return;
    }
    start_value(json, key);
    buffer_add_number(&json->out, value);
}

void json_put_text(json_writer *json, const char *key, const char *text) {
    start_value(json, key);
    add_string(&json->out, text);
}

void json_put_text_or_null(json_writer *json, const char *key, const char *text) {
    if (text && text[0])
        json_put_text(json, key, text);
    else
        json_put_null(json, key);
}

void json_put_time(json_writer *json, const char *key, int64_t milliseconds) {
    const time_t seconds = (time_t)(milliseconds / 1000);
    struct tm parts;
    char text[48] = "";
    if (milliseconds > 0 && gmtime_r(&seconds, &parts)) {
        size_t used = strftime(text, sizeof text, "%Y-%m-%dT%H:%M:%S", &parts);
        snprintf(text + used, sizeof text - used, ".%03dZ", (int)(milliseconds % 1000));
    }
    json_put_text_or_null(json, key, text);
}

void json_put_written(json_writer *json, const char *key, const char *written) {
    start_value(json, key);
    /* A line break in JSON is never inside a string, so the lines can be indented anew. */
    for (const char *line = written ? written : "null"; *line;) {
        size_t length = strcspn(line, "\n");
        buffer_add(&json->out, line, length);
        line += length + (line[length] == '\n');
        if (json->one_line_from)
            line += strspn(line, " ");
        else if (*line)
            start_line(json);
    }
}

void json_put_numbers(json_writer *json, const char *key, const double *values, size_t count) {
    json_open_array(json, key, JSON_ONE_LINE);
    for (size_t i = 0; i < count; i++)
        json_put_number(json, NULL, values[i]);
    json_close_array(json);
}

void json_put_vector(json_writer *json, const char *key, sp_vec3 vector) {
    json_put_numbers(json, key, (double[]){vector.x, vector.y, vector.z}, 3);
}

void json_put_box(json_writer *json, const char *key, sp_box box) {
    json_open_object(json, key, JSON_ONE_LINE);
    json_put_vector(json, "min", box.min);
    json_put_vector(json, "max", box.max);
    json_close_object(json);
}

void json_put_warnings(json_writer *json, const char *key, const sp_warning *warnings, size_t count) {
    json_open_array(json, key, JSON_LINES);
    for (size_t i = 0; i < count; i++) {
        json_open_object(json, NULL, JSON_ONE_LINE);
        json_put_text(json, "code", warnings[i].code);
        json_put_text(json, "detail", warnings[i].detail);
        json_close_object(json);
    }
    json_close_array(json);
}

bool json_finish(json_writer *json, sp_bytes *bytes) {
    buffer_add_text(&json->out, "\n");
    return buffer_finish(&json->out, bytes);
}
