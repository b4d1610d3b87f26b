/* Opening and closing a store. */
#include "store/tables.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

/* A file of its own, since closing any descriptor of the database would drop SQLite's locks. */
static bool lock_folder(store *kept, const char *folder, problem *why) {
    char path[PATH_SIZE];
    struct flock whole = {.l_type = F_WRLCK};
    if (!folder_make(folder) || !path_join(path, folder, "lock") ||
        (kept->folder_lock = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666)) < 0)
        return refuse_for_errno(why, "write in the data folder");
    if (fcntl(kept->folder_lock, F_SETLK, &whole) == 0)
        return true;
    if (errno != EAGAIN && errno != EACCES)
        return refuse_for_errno(why, "lock the data folder");
    return refuse(why, PROBLEM_UNAVAILABLE, "the data folder is in use by another sawplan server");
}

store *store_at(const sql_driver *driver, const char *address, problem *why) {
    store *kept = malloc(sizeof *kept);
    if (kept)
        *kept = (store){sql_pool_create(driver, address), driver->is_shared, .folder_lock = -1};
    if (kept && kept->pool)
        return kept;
    free(kept);
    refuse_for_memory(why);
    return NULL;
}

store *store_at_file(const char *path, problem *why) {
    char whole[PATH_SIZE];
    if (sqlite_path(whole, path))
        return store_at(&sqlite_driver, whole, why);
    refuse_for_errno(why, "open the store");
    return NULL;
}

static store *bring_up(store *kept, problem *why) {
    if (kept && why->code == PROBLEM_NONE && schema_migrate(kept, why) && store_recover(kept, why))
        return kept;
    store_close(kept);
    return NULL;
}

store *store_open_folder(const char *folder, problem *why) {
    char path[PATH_SIZE];
    store *kept = path_join(path, folder, STORE_FILE) || refuse_for_errno(why, "open the store")
                      ? store_at_file(path, why)
                      : NULL;
    if (kept)
        lock_folder(kept, folder, why);
    return bring_up(kept, why);
}

store *store_open_database(const char *url, problem *why) {
    return bring_up(store_at(&postgres_driver, url, why), why);
}

void store_close(store *kept) {
    if (!kept)
        return;
    sql_pool_destroy(kept->pool);
    if (kept->folder_lock >= 0)
        close(kept->folder_lock);
    free(kept);
}

bool store_is_shared(const store *kept) {
    return kept->is_shared;
}

uint64_t store_revision(const store *kept) {
    return sql_revision(kept->pool);
}
