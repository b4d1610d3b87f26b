/* Copying a whole store: backups, and the move to a database. */
#include "store/tables.h"

#include <stdio.h>
#include <unistd.h>

/* PostgreSQL does not notice the numbers of rows that are inserted whole, and would hand them out again. */
#define CONTINUE_SEQUENCE(table)                                                                             \
    "SELECT setval(pg_get_serial_sequence('" table "', 'sequence'), max(sequence)) FROM " table

typedef struct {
    sql_session *to;
    const char *table;
} row_copy;

static void insert_row(void *context, const sql_value *row) {
    const row_copy *copy = context;
    buffer statement = {0};
    buffer_format(&statement, "INSERT INTO %s VALUES ($1", copy->table);
    for (int i = 1; row[i].type != SQL_END; i++)
        buffer_format(&statement, ", $%d", i + 1);
    buffer_add_text(&statement, ")");
    if (statement.failed)
        refuse_for_memory(copy->to->why);
    sql_run(copy->to, statement.bytes.data, row);
    buffer_free(&statement);
}

/* From one snapshot, in one transaction. Both have the same columns in the same order, by their migrations.
 */
static bool copy_tables(store *from, store *to, size_t *jobs, problem *why) {
    static const char *const parents_first[] = {"meshes",    "mesh_chunks",   "jobs",
                                                "job_files", "verifications", "verification_files"};
    sql_session writing = sql_open(to->pool, SQL_WRITE, why),
                reading = sql_open(from->pool, SQL_SNAPSHOT, why);
    schema_check(from, &reading);
    take_turn(to, &writing);
    if (sql_run(&writing, "SELECT id FROM jobs UNION ALL SELECT id FROM meshes LIMIT 1", NULL))
        refuse(why, PROBLEM_BAD_REQUEST, "the database holds jobs or meshes already; name an empty one");
    /* Writing the copy may take long between two reads. */
    if (from->is_shared)
        sql_run(&reading, "SET LOCAL idle_in_transaction_session_timeout = 0", NULL);
    for (size_t i = 0; i < COUNT_OF(parents_first); i++) {
        char statement[64];
        snprintf(statement, sizeof statement, "SELECT * FROM %s", parents_first[i]);
        sql_query(&reading, statement, NULL, insert_row, &(row_copy){&writing, parents_first[i]});
    }
    *jobs = (size_t)sql_number(&writing, "SELECT count(*) FROM jobs", NULL);
    if (to->is_shared) {
        sql_run(&writing, CONTINUE_SEQUENCE("jobs"), NULL);
        sql_run(&writing, CONTINUE_SEQUENCE("verifications"), NULL);
    }
    sql_close(&reading);
    return sql_close(&writing);
}

static bool has_store(const char *folder) {
    char path[PATH_SIZE];
    return path_join(path, folder, STORE_FILE) && access(path, F_OK) == 0;
}

static bool needs_store(const char *folder, problem *why) {
    return has_store(folder) || refuse(why, PROBLEM_NOT_FOUND, "there is no store in %s", folder);
}

bool store_copy_to_database(const char *folder, const char *url, size_t *jobs, problem *why) {
    store *from = needs_store(folder, why) ? store_open_folder(folder, why) : NULL;
    store *to = from ? store_open_database(url, why) : NULL;
    const bool done = to && copy_tables(from, to, jobs, why);
    store_close(to);
    store_close(from);
    return done;
}

/* A file is copied as it is, whatever its version. */
static bool snapshot_folder(const char *folder, const char *path, problem *why) {
    char source[PATH_SIZE], whole[PATH_SIZE];
    if (!path_join(source, folder, STORE_FILE) || !sqlite_path(whole, path))
        return refuse_for_errno(why, "write the backup");
    store *from = store_at_file(source, why);
    if (!from)
        return false;
    sql_session session = sql_open(from->pool, SQL_READ, why);
    sql_run(&session, "VACUUM INTO $1", SQL_WITH(sql_text(whole)));
    const bool written = sql_close(&session);
    store_close(from);
    return written;
}

static bool snapshot_database(const char *url, const char *path, problem *why) {
    store *from = store_at(&postgres_driver, url, why), *to = from ? store_at_file(path, why) : NULL;
    size_t jobs = 0;
    bool written = to && schema_migrate(to, why) && copy_tables(from, to, &jobs, why);
    if (written) {
        /* Closing would do this too, but could not tell of a full disk. */
        sql_session session = sql_open(to->pool, SQL_UPKEEP, why);
        sql_run(&session, "PRAGMA wal_checkpoint(TRUNCATE)", NULL);
        written = sql_close(&session);
    }
    store_close(to);
    store_close(from);
    return written;
}

bool store_back_up(const char *folder, const char *url, const char *copy, problem *why) {
    char path[PATH_SIZE], staged[PATH_SIZE];
    if (!url && !needs_store(folder, why))
        return false;
    if (has_store(copy))
        return refuse(why, PROBLEM_BAD_REQUEST, "%s holds a store already; name a new folder", copy);
    const int descriptor =
        path_join(path, copy, STORE_FILE) && folder_make(copy) ? file_create_temporary(copy, staged) : -1;
    if (descriptor < 0)
        return refuse_for_errno(why, "write the backup");
    const bool done = (url ? snapshot_database(url, staged, why) : snapshot_folder(folder, staged, why)) &&
                      ((fsync(descriptor) == 0 && rename(staged, path) == 0 && folder_sync(copy)) ||
                       refuse_for_errno(why, "write the backup"));
    close(descriptor);
    if (!done)
        unlink(staged);
    return done;
}
