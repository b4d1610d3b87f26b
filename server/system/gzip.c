#include "system/gzip.h"

#define ZLIB_CONST
#include <zlib.h>

enum { GZIP_WINDOW = 16 + MAX_WBITS, CHUNK_SIZE = 1 << 16, MOST_AT_ONCE = 1 << 30 };

/* zlib counts in 32 bits. */
static void feed(z_stream *stream, size_t *left) {
    if (stream->avail_in)
        return;
    stream->avail_in = *left < MOST_AT_ONCE ? (uInt)*left : MOST_AT_ONCE;
    *left -= stream->avail_in;
}

bool gzip_pack(const char *data, size_t size, sp_bytes *packed) {
    z_stream stream = {.next_in = (const Bytef *)data};
    buffer out = {0};
    int code = deflateInit2(&stream, Z_BEST_SPEED, Z_DEFLATED, GZIP_WINDOW, 8, Z_DEFAULT_STRATEGY);
    while (code == Z_OK) {
        Bytef chunk[CHUNK_SIZE];
        feed(&stream, &size);
        stream.next_out = chunk;
        stream.avail_out = sizeof chunk;
        code = deflate(&stream, size ? Z_NO_FLUSH : Z_FINISH);
        buffer_add(&out, chunk, sizeof chunk - stream.avail_out);
    }
    deflateEnd(&stream);
    out.failed |= code != Z_STREAM_END;
    return buffer_finish(&out, packed);
}

/* Returns whether to go on. */
typedef bool sink(void *context, const void *data, size_t size);

static bool unpack(const char *data, size_t size, sink *take, void *context, problem *why) {
    z_stream stream = {.next_in = (const Bytef *)data};
    int code = inflateInit2(&stream, GZIP_WINDOW);
    bool wanted = true;
    while (code == Z_OK && wanted) {
        Bytef chunk[CHUNK_SIZE];
        feed(&stream, &size);
        stream.next_out = chunk;
        stream.avail_out = sizeof chunk;
        code = inflate(&stream, Z_NO_FLUSH);
        wanted = take(context, chunk, sizeof chunk - stream.avail_out);
        if (code == Z_STREAM_END && (stream.avail_in || size))
            code = inflateReset(&stream);
    }
    if (code == Z_MEM_ERROR)
        refuse_for_memory(why);
    else if (wanted && code != Z_STREAM_END)
        refuse(why, PROBLEM_BAD_REQUEST, "byte %zu: the gzip data is %s",
               (size_t)((const char *)stream.next_in - data), code == Z_BUF_ERROR ? "truncated" : "damaged");
    inflateEnd(&stream);
    return why->code == PROBLEM_NONE;
}

typedef struct {
    spool *plain;
    size_t max_bytes;
    problem *why;
} spooling;

static bool add_to_spool(void *context, const void *data, size_t size) {
    const spooling *to = context;
    return spool_add(to->plain, data, size, to->why) && to->plain->size <= to->max_bytes;
}

bool gzip_unpack(const char *data, size_t size, size_t max_bytes, spool *plain, problem *why) {
    return unpack(data, size, add_to_spool, &(spooling){plain, max_bytes, why}, why);
}

static bool add_to_buffer(void *out, const void *data, size_t size) {
    buffer_add(out, data, size);
    return !((buffer *)out)->failed;
}

bool gzip_unpack_bytes(sp_bytes packed, sp_bytes *plain, problem *why) {
    buffer out = {0};
    if (unpack(packed.data, packed.size, add_to_buffer, &out, why))
        return buffer_finish(&out, plain) || refuse_for_memory(why);
    buffer_free(&out);
    return why->code == PROBLEM_BAD_REQUEST &&
           refuse(why, PROBLEM_INTERNAL_ERROR, "a stored file is damaged");
}
