#include "system/spool.h"

#include <unistd.h>

enum { MOST_IN_MEMORY = 1 << 17 };

static bool move_to_file(spool *file) {
    char path[PATH_SIZE];
    file->descriptor = file_create_temporary(file->folder, path);
    file->in_file = file->descriptor >= 0;
    const bool moved = file->in_file && unlink(path) == 0 &&
                       file_write_all(file->descriptor, file->memory.bytes.data, file->memory.bytes.size);
    if (moved)
        buffer_free(&file->memory);
    return moved;
}

bool spool_check(const char *folder, problem *why) {
    spool trial = {.folder = folder};
    const bool works =
        (folder_make(folder) && move_to_file(&trial)) || refuse_for_errno(why, "write in the data folder");
    spool_free(&trial);
    return works;
}

bool spool_add(spool *file, const void *data, size_t size, problem *why) {
    file->size += size;
    if (file->size <= MOST_IN_MEMORY) {
        buffer_add(&file->memory, data, size);
        return !file->memory.failed || refuse_for_memory(why);
    }
    return ((file->in_file || move_to_file(file)) && file_write_all(file->descriptor, data, size)) ||
           refuse_for_errno(why, "write a temporary file");
}

bool spool_finish(spool *file, file_view *view, problem *why) {
    sp_bytes bytes = {0};
    const bool whole = file->in_file ? file_view_descriptor(file->descriptor, SIZE_MAX, view) ||
                                           refuse_for_errno(why, "read a temporary file")
                                     : buffer_finish(&file->memory, &bytes) || refuse_for_memory(why);
    if (!file->in_file)
        *view = (file_view){bytes.data, bytes.size, false};
    spool_free(file);
    return whole;
}

void spool_free(spool *file) {
    if (file->in_file)
        close(file->descriptor);
    buffer_free(&file->memory);
    *file = (spool){.folder = file->folder};
}
