/* The readers of the mesh formats. A new format adds its two functions here and a row in read.c. */
#ifndef SP_FORMATS_H
#define SP_FORMATS_H

#include "builder.h"

typedef struct {
    const char *data;
    size_t size;
} sp_file;

/* Whether the file starts as text of one byte a character does. */
bool sp_is_text(sp_file file);

/* Gives `text` the file without its byte-order mark. UTF-16 and UTF-32 are narrowed into `storage`, which
 * the caller frees, with '?' for all that is not ASCII: no keyword or number needs more. */
sp_status sp_decode_text(sp_file file, sp_file *text, sp_bytes *storage, sp_error *error);

bool sp_is_ascii_stl(sp_file text);
sp_status sp_read_ascii_stl(sp_file text, sp_mesh_builder *builder);
bool sp_is_obj(sp_file text);
sp_status sp_read_obj(sp_file text, sp_mesh_builder *builder);
bool sp_is_off(sp_file text);
sp_status sp_read_off(sp_file text, sp_mesh_builder *builder);
bool sp_is_ply(sp_file text);
sp_status sp_read_ply(sp_file text, sp_mesh_builder *builder);
bool sp_is_xyz(sp_file text);
sp_status sp_read_xyz(sp_file text, sp_mesh_builder *builder);

enum { SP_STL_COUNT_AT = 80, SP_STL_HEADER_SIZE = 84, SP_STL_RECORD_SIZE = 50 };

/* Binary STL has no signature. It is certain when its size is just what its count says, and possible when
 * it could be a cut-off, padded or miscounted file. */
bool sp_is_exact_binary_stl(sp_file file);
bool sp_may_be_binary_stl(sp_file file);
/* From the start of a file of `size` bytes. */
bool sp_starts_binary_stl(sp_file head, size_t size);
sp_status sp_read_binary_stl(sp_file file, sp_mesh_builder *builder);

#endif
