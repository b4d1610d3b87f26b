#include "json/buffer.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool make_room(buffer *out, size_t extra) {
    if (out->failed || extra > SIZE_MAX / 4 - out->bytes.size) {
        out->failed = true;
        return false;
    }
    size_t needed = out->bytes.size + extra + 1;
    if (out->bytes.data && needed <= out->capacity)
        return true;
    size_t capacity = needed + needed / 2 + 256;
    char *grown = realloc(out->bytes.data, capacity);
    if (!grown) {
        out->failed = true;
        return false;
    }
    out->bytes.data = grown;
    out->capacity = capacity;
    return true;
}

void buffer_add(buffer *out, const void *data, size_t size) {
    if (!make_room(out, size))
        return;
    if (size)
        memcpy(out->bytes.data + out->bytes.size, data, size);
    out->bytes.size += size;
    out->bytes.data[out->bytes.size] = '\0';
}

void buffer_add_text(buffer *out, const char *text) {
    buffer_add(out, text, strlen(text));
}

void buffer_format(buffer *out, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    if (length < 0 || !make_room(out, (size_t)length)) {
        out->failed = true;
        return;
    }
    va_start(arguments, format);
    vsnprintf(out->bytes.data + out->bytes.size, (size_t)length + 1, format, arguments);
    va_end(arguments);
    out->bytes.size += (size_t)length;
}

void buffer_add_number(buffer *out, double value) {
    char text[32] = "0"; /* also for -0, which some readers take for an integer and others do not */
    for (int digits = 15; digits <= 17 && strtod(text, NULL) != value; digits++)
        snprintf(text, sizeof text, "%.*g", digits, value);
    buffer_add_text(out, text);
}

bool buffer_finish(buffer *out, sp_bytes *bytes) {
    buffer_add(out, "", 0);
    bool whole = !out->failed;
    if (!whole)
        buffer_free(out);
    *bytes = out->bytes;
    *out = (buffer){0};
    return whole;
}

void buffer_free(buffer *out) {
    sp_bytes_free(&out->bytes);
    *out = (buffer){0};
}
