/* What the store's own files share. */
#ifndef SERVER_TABLES_H
#define SERVER_TABLES_H

#include "store/sql.h"
#include "store/store.h"

struct store {
    sql_pool *pool;
    bool is_shared;
    int folder_lock; /* a descriptor, or -1 */
    store_listener *listener;
    void *context;
};

/* Sets the columns of a job that ends now, and makes its webhook due. */
#define SQL_END_JOB "finished_ms = now_ms(), webhook_due_ms = CASE WHEN webhook_state = 'pending' THEN 0 END"
#define SQL_END_VERIFICATION "finished_ms = now_ms()"

static inline sql_value sql_milliseconds(double seconds) {
    return sql_integer((int64_t)(1000 * seconds));
}

/* STATEMENT is a macro that takes the clause with which its subquery passes over rows that others hold. */
#define SKIPPING_LOCKED(kept, STATEMENT)                                                                     \
    ((kept)->is_shared ? STATEMENT(" FOR UPDATE SKIP LOCKED") : STATEMENT(""))

/* Until the transaction ends, no other that takes a turn goes on. SQLite has one writer anyway. */
static inline void take_turn(const store *kept, sql_session *session) {
    if (kept->is_shared)
        sql_run(session, "SELECT pg_advisory_xact_lock(hashtext('sawplan'), hashtext(current_schema()))",
                NULL);
}

/* Commits, and tells every server that this job has changed. `id` is NULL if none has, and empty for any. */
bool close_and_announce(const store *kept, sql_session *session, const char *id, job_state state);

/* The same for any number of ids, which follow each other in `ids` at steps of JOB_ID_SIZE. */
bool close_and_announce_each(const store *kept, sql_session *session, const char *ids, size_t count,
                             job_state state);

/* Not yet connected, migrated or locked. NULL after a refusal. */
store *store_at(const sql_driver *driver, const char *address, problem *why);
store *store_at_file(const char *path, problem *why);

/* SQLite would take a relative path that starts with "file:" for a URI. */
static inline bool sqlite_path(char whole[PATH_SIZE], const char *path) {
    return path_join(whole, path[0] == '/' ? "" : ".", path);
}

/* After a deletion. An SQLite file shrinks only when asked to. */
static inline void give_back_space(const store *kept, sql_session *session) {
    if (!kept->is_shared)
        sql_run(session, "PRAGMA incremental_vacuum", NULL);
}

/* Refuses a schema that is newer than this program's. */
bool schema_migrate(store *kept, problem *why);

/* Refuses any schema but this program's. */
void schema_check(const store *kept, sql_session *session);

/* Within a transaction. Returns whether the mesh was there already. */
bool put_mesh(sql_session *session, const mesh_upload *mesh);

/* Marks a mesh as wanted now. False if there is none. */
bool touch_mesh(sql_session *session, const char *id);

void put_work_file(sql_session *session, work_kind kind, const char *id, const char *name, sp_bytes packed);

size_t count_work(sql_session *session, work_kind kind, job_state state);

/* Leaves an earlier problem as it is, since that may be why nothing was found. */
void refuse_unknown_work(problem *why, work_kind kind, const char *id);

#endif
