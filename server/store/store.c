/* Opening a store, and its upkeep. */
#include "store/tables.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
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

static sql_pool *open_file(const char *folder, problem *why) {
    char joined[PATH_SIZE], path[PATH_SIZE];
    /* SQLite would take a relative path that starts with "file:" for a URI. */
    if (!path_join(joined, folder, STORE_FILE) || !path_join(path, folder[0] == '/' ? "" : ".", joined)) {
        refuse_for_errno(why, "open the store");
        return NULL;
    }
    sql_pool *pool = sql_pool_create(&sqlite_driver, path);
    if (!pool)
        refuse_for_memory(why);
    return pool;
}

store *store_open_folder(const char *folder, problem *why) {
    store *kept = malloc(sizeof *kept);
    if (!kept) {
        refuse_for_memory(why);
        return NULL;
    }
    *kept = (store){.folder_lock = -1};
    if (lock_folder(kept, folder, why) && (kept->pool = open_file(folder, why)) &&
        schema_migrate(kept, why) && store_recover(kept, why))
        return kept;
    store_close(kept);
    return NULL;
}

void store_listen(store *kept, store_listener *listener, void *context) {
    kept->listener = listener;
    kept->context = context;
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

static bool write_snapshot(const char *folder, const char *path, problem *why) {
    sql_pool *pool = open_file(folder, why);
    if (!pool)
        return false;
    char whole[PATH_SIZE];
    if (!path_join(whole, path[0] == '/' ? "" : ".", path))
        refuse_for_errno(why, "write the backup");
    sql_session session = sql_open(pool, SQL_READ, why);
    sql_run(&session, "VACUUM INTO $1", SQL_WITH(sql_text(whole)));
    const bool written = sql_close(&session);
    sql_pool_destroy(pool);
    return written;
}

bool store_back_up(const char *folder, const char *copy, problem *why) {
    char path[PATH_SIZE], staged[PATH_SIZE];
    if (!path_join(path, folder, STORE_FILE) || access(path, F_OK) != 0)
        return refuse(why, PROBLEM_NOT_FOUND, "there is no store in %s", folder);
    if (path_join(path, copy, STORE_FILE) && access(path, F_OK) == 0)
        return refuse(why, PROBLEM_BAD_REQUEST, "%s holds a store already; name a new folder", copy);
    const int descriptor = folder_make(copy) ? file_create_temporary(copy, staged) : -1;
    if (descriptor < 0)
        return refuse_for_errno(why, "write the backup");
    const bool done = write_snapshot(folder, staged, why) &&
                      ((fsync(descriptor) == 0 && rename(staged, path) == 0 && folder_sync(copy)) ||
                       refuse_for_errno(why, "write the backup"));
    close(descriptor);
    if (!done)
        unlink(staged);
    return done;
}

size_t store_expire(store *kept, double seconds, problem *why) {
    sql_session session = sql_open(kept->pool, SQL_WRITE, why);
    const sql_value *limit = SQL_WITH(
        sql_integer(sql_number(&session, "SELECT now_ms()", NULL) - sql_milliseconds(seconds).integer));
    /* A job stays until its webhook is settled. */
    size_t deleted = sql_run(&session,
                             "DELETE FROM jobs WHERE id IN (SELECT id FROM jobs WHERE finished_ms < $1"
                             " AND webhook_due_ms IS NULL LIMIT 200)",
                             limit);
    deleted += sql_run(&session,
                       "DELETE FROM meshes WHERE id IN (SELECT id FROM meshes WHERE wanted_ms < $1"
                       " AND NOT EXISTS (SELECT 1 FROM jobs WHERE target_mesh = meshes.id)"
                       " AND NOT EXISTS (SELECT 1 FROM jobs WHERE blank_mesh = meshes.id) LIMIT 4)",
                       limit);
    give_back_space(kept, &session);
    return sql_close(&session) ? deleted : 0;
}
