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

static inline sql_value sql_milliseconds(double seconds) {
    return sql_integer((int64_t)(1000 * seconds));
}

static inline void store_announce(const store *kept, const char *id, job_state state) {
    if (kept->listener)
        kept->listener(kept->context, id, state);
}

/* After a deletion. An SQLite file shrinks only when asked to. */
static inline void give_back_space(const store *kept, sql_session *session) {
    if (!kept->is_shared)
        sql_run(session, "PRAGMA incremental_vacuum", NULL);
}

/* Refuses a schema that is newer than this program's. */
bool schema_migrate(store *kept, problem *why);

/* Within a transaction. Returns whether the mesh was there already. */
bool put_mesh(sql_session *session, const mesh_upload *mesh);

/* Marks a mesh as wanted now. False if there is none. */
bool touch_mesh(sql_session *session, const char *id);

void put_job_file(sql_session *session, const char *id, const char *name, sp_bytes packed);

#endif
