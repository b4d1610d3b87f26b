/* Bytes that grow. A failed allocation is remembered, so a writer checks once, at its end. */
#ifndef API_BUFFER_H
#define API_BUFFER_H

#include "sawplan/base.h"

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define PRINTF_LIKE(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))

/* Starts zeroed. Once it holds anything, a NUL follows the last byte. */
typedef struct {
    sp_bytes bytes;
    size_t capacity;
    bool failed;
} buffer;

void buffer_add(buffer *out, const void *data, size_t size);
void buffer_add_text(buffer *out, const char *text);
PRINTF_LIKE(2) void buffer_format(buffer *out, const char *format, ...);

/* A finite number, in the fewest of 15, 16 or 17 digits that read back as the same double. */
void buffer_add_number(buffer *out, double value);

/* Hands the bytes to the caller and leaves `out` zeroed. False, with `bytes` empty, if memory ran out. */
bool buffer_finish(buffer *out, sp_bytes *bytes);

void buffer_free(buffer *out);

#endif
