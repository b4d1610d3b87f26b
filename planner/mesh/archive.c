/* Unpacks gzip with zlib and zip with libzip, a chunk at a time. Every chunk counts against the limit on
 * bytes, whatever size the archive claims, so a decompression bomb is stopped early. */
#include "archive.h"

#include "fail.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>
#include <zip.h>
#define ZLIB_CONST
#include <zlib.h>

enum {
    CHUNK_SIZE = 1 << 16,
    MAX_ENTRIES = 10000,
    GZIP_WINDOW = 16 + MAX_WBITS /* adding 16 tells zlib to expect a gzip header */
};

static bool is_gzip(sp_file file) {
    return file.size >= 3 && memcmp(file.data, "\x1F\x8B\x08", 3) == 0;
}

bool sp_is_archive(sp_file file) {
    return is_gzip(file) ||
           (file.size >= 4 && (memcmp(file.data, "PK\3\4", 4) == 0 || memcmp(file.data, "PK\5\6", 4) == 0));
}

static sp_status refuse_zip(const sp_archive *archive, zip_error_t *cause) {
    sp_error *error = archive->builder->error;
    const int code = zip_error_code_zip(cause);
    if (code == ZIP_ER_MEMORY)
        return sp_fail_memory(error);
    if (code == ZIP_ER_NOZIP)
        return sp_fail(error, SP_INVALID_MESH, "",
                       "byte %zu: the zip or 3MF file is truncated; it has no directory",
                       archive->packed.size);
    return sp_fail(error, SP_INVALID_MESH, "", "the zip or 3MF file cannot be unpacked: %s",
                   zip_error_strerror(cause));
}

/* Counts the signatures of directory records, to refuse a huge directory before libzip holds it in memory at
 * several times its size. */
static size_t count_directory_records(sp_file file) {
    size_t count = 0;
    const char *last = file.data + file.size - 3;
    const char *at = memchr(file.data, 'P', (size_t)(last - file.data));
    while (at) {
        if (memcmp(at, "PK\1\2", 4) == 0)
            count++;
        at = memchr(at + 1, 'P', (size_t)(last - (at + 1)));
    }
    return count;
}

sp_status sp_archive_open(sp_archive *archive, sp_file file, sp_mesh_builder *builder) {
    *archive = (sp_archive){
        .packed = file, .entry_count = 1, .max_bytes = builder->limits.max_bytes, .builder = builder};
    if (is_gzip(file))
        return SP_OK;
    if (count_directory_records(file) > MAX_ENTRIES)
        return sp_fail(builder->error, SP_LIMIT_EXCEEDED, "",
                       "the archive has more than the limit of %d files", MAX_ENTRIES);
    zip_error_t cause;
    zip_error_init(&cause);
    zip_source_t *source = zip_source_buffer_create(file.data, file.size, 0, &cause);
    archive->zip = source ? zip_open_from_source(source, ZIP_RDONLY, &cause) : NULL;
    const sp_status status = archive->zip ? SP_OK : refuse_zip(archive, &cause);
    if (archive->zip)
        archive->entry_count = (size_t)zip_get_num_entries(archive->zip, 0);
    else
        zip_source_free(source);
    zip_error_fini(&cause);
    return status;
}

void sp_archive_close(sp_archive *archive) {
    if (archive->zip)
        zip_discard(archive->zip);
    archive->zip = NULL;
}

const char *sp_archive_name(const sp_archive *archive, size_t entry) {
    const char *name = archive->zip ? zip_get_name(archive->zip, entry, 0) : NULL;
    return name ? name : "";
}

size_t sp_archive_claim(const sp_archive *archive, size_t entry) {
    zip_stat_t facts;
    return archive->zip && zip_stat_index(archive->zip, entry, 0, &facts) == 0 ? facts.size : 0;
}

bool sp_archive_find(const sp_archive *archive, const char *name, size_t *entry) {
    const zip_int64_t index =
        archive->zip ? zip_name_locate(archive->zip, name + (*name == '/'), ZIP_FL_NOCASE) : -1;
    *entry = (size_t)index;
    return index >= 0;
}

size_t sp_archive_peek(const sp_archive *archive, size_t entry, char *head, size_t room) {
    zip_file_t *file = zip_fopen_index(archive->zip, entry, 0);
    const zip_int64_t count = file ? zip_fread(file, head, room) : 0;
    if (file)
        zip_fclose(file);
    return count > 0 ? (size_t)count : 0;
}

static sp_status check_size(const sp_archive *archive, size_t more) {
    assert(archive->unpacked_bytes <= archive->max_bytes);
    if (more <= archive->max_bytes - archive->unpacked_bytes)
        return sp_builder_check_in(archive->builder);
    return sp_fail(archive->builder->error, SP_LIMIT_EXCEEDED, "",
                   "the file unpacks to more than the limit of %zu bytes", archive->max_bytes);
}

static sp_status hand_over(sp_archive *archive, const char *data, size_t size, sp_sink *take, void *context) {
    const sp_status status = check_size(archive, size);
    if (status != SP_OK)
        return status;
    archive->unpacked_bytes += size;
    return take && size ? take(context, data, size) : SP_OK;
}

static sp_status stream_gzip(sp_archive *archive, sp_sink *take, void *context) {
    const Bytef *start = (const Bytef *)archive->packed.data;
    const Bytef *end = start + archive->packed.size;
    z_stream stream = {.next_in = start};
    sp_status status = SP_OK;
    int code = inflateInit2(&stream, GZIP_WINDOW);
    while (code == Z_OK && status == SP_OK) {
        char chunk[CHUNK_SIZE];
        stream.avail_in = end - stream.next_in < CHUNK_SIZE ? (uInt)(end - stream.next_in) : CHUNK_SIZE;
        stream.next_out = (Bytef *)chunk;
        stream.avail_out = sizeof chunk;
        code = inflate(&stream, Z_NO_FLUSH);
        status = hand_over(archive, chunk, sizeof chunk - stream.avail_out, take, context);
        /* Another member may follow, or padding. */
        if (code == Z_STREAM_END && stream.next_in < end && *stream.next_in == 0x1F)
            code = inflateReset(&stream);
    }
    inflateEnd(&stream);
    if (status != SP_OK || code == Z_STREAM_END)
        return status;
    if (code == Z_MEM_ERROR)
        return sp_fail_memory(archive->builder->error);
    return sp_fail(archive->builder->error, SP_INVALID_MESH, "", "byte %zu: the gzip file is %s",
                   (size_t)(stream.next_in - start), code == Z_BUF_ERROR ? "truncated" : "damaged");
}

sp_status sp_archive_stream(sp_archive *archive, size_t entry, sp_sink *take, void *context) {
    if (!archive->zip)
        return stream_gzip(archive, take, context);
    sp_status status = check_size(archive, sp_archive_claim(archive, entry));
    if (status != SP_OK)
        return status;
    zip_file_t *file = zip_fopen_index(archive->zip, entry, 0);
    if (!file)
        return refuse_zip(archive, zip_get_error(archive->zip));
    for (zip_int64_t count = 1; count > 0 && status == SP_OK;) {
        char chunk[CHUNK_SIZE];
        count = zip_fread(file, chunk, sizeof chunk);
        status = count < 0 ? refuse_zip(archive, zip_file_get_error(file))
                           : hand_over(archive, chunk, (size_t)count, take, context);
    }
    zip_fclose(file);
    return status;
}

static sp_status append(void *context, const char *data, size_t size) {
    sp_bytes *bytes = context;
    memcpy(bytes->data + bytes->size, data, size);
    bytes->size += size;
    return SP_OK;
}

/* A first pass only measures, so that a file which inflates without end costs no memory. */
sp_status sp_archive_load(sp_archive *archive, size_t entry, sp_bytes *bytes) {
    sp_archive measured = *archive;
    *bytes = (sp_bytes){0};
    sp_status status = sp_archive_stream(&measured, entry, NULL, NULL);
    if (status != SP_OK)
        return status;
    bytes->data = calloc(measured.unpacked_bytes - archive->unpacked_bytes + 1, 1);
    /* With the limit lowered to the measured size, the second pass cannot overrun the buffer. */
    archive->max_bytes = measured.unpacked_bytes;
    return bytes->data ? sp_archive_stream(archive, entry, append, bytes)
                       : sp_fail_memory(archive->builder->error);
}
