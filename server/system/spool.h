/* Bytes that arrive in pieces: kept in memory while they are few, and then in a file with no name. */
#ifndef SERVER_SPOOL_H
#define SERVER_SPOOL_H

#include "system/files.h"

/* Starts zeroed but for the folder. */
typedef struct {
    const char *folder;
    size_t size;
    buffer memory;
    bool in_file;
    int descriptor;
} spool;

/* Makes the folder, and refuses one in which no file can be written. */
bool spool_check(const char *folder, problem *why);

bool spool_add(spool *file, const void *data, size_t size, problem *why);

/* Hands the bytes over and leaves the spool empty, also after a failure. */
bool spool_finish(spool *file, file_view *view, problem *why);

void spool_free(spool *file);

#endif
