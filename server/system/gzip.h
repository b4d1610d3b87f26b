/* The server's one file that uses zlib. */
#ifndef SERVER_GZIP_H
#define SERVER_GZIP_H

#include "system/spool.h"

/* False without memory. The caller frees `packed`. */
bool gzip_pack(const char *data, size_t size, sp_bytes *packed);

/* Unpacks one member or several. It stops as soon as `plain` holds more than `max_bytes`, which is no
 * failure: the caller names the limit. */
bool gzip_unpack(const char *data, size_t size, size_t max_bytes, spool *plain, problem *why);

/* For what gzip_pack wrote. The caller frees `plain`. */
bool gzip_unpack_bytes(sp_bytes packed, sp_bytes *plain, problem *why);

#endif
