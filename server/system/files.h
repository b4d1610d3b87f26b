/* Whole files: reading them, and writing them so that no reader sees half of one. A function that returns
 * false has set errno. */
#ifndef SERVER_FILES_H
#define SERVER_FILES_H

#include "json/problem.h"

enum { PATH_SIZE = 4096 };

/* Bytes to read. Starts zeroed. */
typedef struct {
    const char *data;
    size_t size;
    bool is_mapped; /* else from malloc */
} file_view;

/* Fails with EFBIG beyond `max_bytes`. The descriptor may be a pipe, and may be closed afterwards. */
bool file_view_descriptor(int descriptor, size_t max_bytes, file_view *view);

/* As above; the path "-" stands for standard input. */
bool file_view_path(const char *path, size_t max_bytes, file_view *view);

/* Gives back the memory of the pages that were read. The bytes stay readable. */
void file_view_relax(const file_view *view);

/* A part of a view. It is not to be closed. */
static inline file_view file_view_part(const file_view *whole, const char *data, size_t size) {
    return (file_view){data, size, whole->is_mapped};
}

void file_view_close(file_view *view);

bool path_join(char path[PATH_SIZE], const char *folder, const char *name);

/* Makes the folder and its missing parents. */
bool folder_make(const char *path);

/* Makes the folder's entries survive a power cut. */
bool folder_sync(const char *path);

/* A new file in `folder`, named ".tmp-" and random letters. Returns its descriptor, or -1. */
int file_create_temporary(const char *folder, char path[PATH_SIZE]);

bool file_write_all(int descriptor, const void *data, size_t size);

/* Writes a temporary file, for the caller to rename. After a failure there is none. */
bool file_stage(const char *folder, const void *data, size_t size, bool durably, char path[PATH_SIZE]);

bool means_disk_full(int cause);

/* Refuses with "cannot ACTION: CAUSE", taking the cause from errno. */
bool refuse_for_errno(problem *why, const char *action);

#endif
