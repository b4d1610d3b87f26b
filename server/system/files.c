#include "system/files.h"

#include "system/random.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

static bool fail_with(int cause) {
    errno = cause;
    return false;
}

static bool close_after(int descriptor, bool succeeded) {
    const int cause = errno;
    const bool closed = close(descriptor) == 0;
    return succeeded ? closed : fail_with(cause);
}

static bool read_stream(int descriptor, size_t max_bytes, file_view *view) {
    buffer content = {0};
    char chunk[1 << 16];
    int cause = 0;
    for (ssize_t count = 1; count != 0 && !cause && !content.failed;) {
        count = read(descriptor, chunk, sizeof chunk);
        if (count < 0)
            cause = errno == EINTR ? 0 : errno;
        else if ((size_t)count > max_bytes - content.bytes.size)
            cause = EFBIG;
        else
            buffer_add(&content, chunk, (size_t)count);
    }
    if (cause || content.failed) {
        buffer_free(&content);
        return fail_with(cause ? cause : ENOMEM);
    }
    *view = (file_view){content.bytes.data, content.bytes.size, false};
    return true;
}

bool file_view_descriptor(int descriptor, size_t max_bytes, file_view *view) {
    struct stat facts;
    *view = (file_view){0};
    if (fstat(descriptor, &facts) != 0)
        return false;
    if (!S_ISREG(facts.st_mode) || facts.st_size == 0)
        return read_stream(descriptor, max_bytes, view);
    if ((uintmax_t)facts.st_size > max_bytes)
        return fail_with(EFBIG);
    void *data = mmap(NULL, (size_t)facts.st_size, PROT_READ, MAP_PRIVATE, descriptor, 0);
    if (data == MAP_FAILED)
        return false;
    *view = (file_view){data, (size_t)facts.st_size, true};
    return true;
}

bool file_view_path(const char *path, size_t max_bytes, file_view *view) {
    if (strcmp(path, "-") == 0)
        return file_view_descriptor(STDIN_FILENO, max_bytes, view);
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    return descriptor >= 0 && close_after(descriptor, file_view_descriptor(descriptor, max_bytes, view));
}

void file_view_relax(const file_view *view) {
    const size_t into_page = (uintptr_t)view->data % (size_t)sysconf(_SC_PAGESIZE);
    if (view->is_mapped)
        madvise((void *)(view->data - into_page), view->size + into_page, MADV_DONTNEED);
}

void file_view_close(file_view *view) {
    if (view->is_mapped)
        munmap((void *)view->data, view->size);
    else
        free((void *)view->data);
    *view = (file_view){0};
}

bool path_join(char path[PATH_SIZE], const char *folder, const char *name) {
    int length = snprintf(path, PATH_SIZE, "%s/%s", folder, name);
    return (length >= 0 && length < PATH_SIZE) || fail_with(ENAMETOOLONG);
}

bool folder_make(const char *path) {
    char partial[PATH_SIZE];
    if (!path_join(partial, path, ""))
        return false;
    for (char *slash = strchr(partial + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(partial, 0777) != 0 && errno != EEXIST)
            return false;
        *slash = '/';
    }
    /* With its closing slash the path names a folder or nothing. */
    return access(partial, F_OK) == 0;
}

bool folder_sync(const char *path) {
    int descriptor = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    return descriptor >= 0 && close_after(descriptor, fsync(descriptor) == 0);
}

/* mkstemp would ignore the umask, and results are for other users and machines to read. */
int file_create_temporary(const char *folder, char path[PATH_SIZE]) {
    char name[] = ".tmp-0123456789abcdef";
    if (!random_hex(name + 5, sizeof name - 5)) {
        errno = EIO;
        return -1;
    }
    return path_join(path, folder, name) ? open(path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666) : -1;
}

bool file_write_all(int descriptor, const void *data, size_t size) {
    for (size_t done = 0; done < size;) {
        ssize_t count = write(descriptor, (const char *)data + done, size - done);
        if (count < 0 && errno != EINTR)
            return false;
        done += count > 0 ? (size_t)count : 0;
    }
    return true;
}

bool file_stage(const char *folder, const void *data, size_t size, bool durably, char path[PATH_SIZE]) {
    int descriptor = file_create_temporary(folder, path);
    if (descriptor < 0)
        return false;
    if (close_after(descriptor,
                    file_write_all(descriptor, data, size) && (!durably || fsync(descriptor) == 0)))
        return true;
    const int cause = errno;
    unlink(path);
    return fail_with(cause);
}

bool means_disk_full(int cause) {
    return cause == ENOSPC || cause == EDQUOT || cause == EFBIG;
}

bool refuse_for_errno(problem *why, const char *action) {
    const int cause = errno;
    char text[128] = "unknown error";
    strerror_r(cause, text, sizeof text);
    const problem_code code = means_disk_full(cause) ? PROBLEM_STORAGE_FULL
                              : cause == ENOMEM      ? PROBLEM_OUT_OF_MEMORY
                                                     : PROBLEM_INTERNAL_ERROR;
    return refuse(why, code, "cannot %s: %s", action, text);
}
