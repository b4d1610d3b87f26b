/* Gzip and zip files in memory: the planner's one use of zlib and libzip. */
#ifndef SP_ARCHIVE_H
#define SP_ARCHIVE_H

#include "formats.h"

/* Takes what is unpacked, piece by piece. Any status but SP_OK stops the unpacking and is passed on. */
typedef sp_status sp_sink(void *context, const char *data, size_t size);

typedef struct {
    sp_file packed;
    struct zip *zip; /* NULL for gzip, which has one entry */
    size_t entry_count;
    size_t max_bytes, unpacked_bytes; /* the limit is on all that is unpacked */
    sp_mesh_builder *builder;
} sp_archive;

bool sp_is_archive(sp_file file);

/* It must be closed, also after a failure. */
sp_status sp_archive_open(sp_archive *archive, sp_file file, sp_mesh_builder *builder);
void sp_archive_close(sp_archive *archive);

const char *sp_archive_name(const sp_archive *archive, size_t entry);

/* What the archive says an entry unpacks to; 0 for gzip. */
size_t sp_archive_claim(const sp_archive *archive, size_t entry);

/* In any letter case, with or without a leading slash. */
bool sp_archive_find(const sp_archive *archive, const char *name, size_t *entry);

/* Fills `head` with the start of a zip's entry, and returns how many bytes that is. */
size_t sp_archive_peek(const sp_archive *archive, size_t entry, char *head, size_t room);

sp_status sp_archive_stream(sp_archive *archive, size_t entry, sp_sink *take, void *context);

/* The whole entry, which the caller frees. */
sp_status sp_archive_load(sp_archive *archive, size_t entry, sp_bytes *bytes);

bool sp_is_3mf(const sp_archive *archive);
sp_status sp_read_3mf(sp_archive *archive);

#endif
