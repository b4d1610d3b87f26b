/* Retention: deleting what has been kept for long enough. */
#include "store/tables.h"

#define EXPIRE_VERIFICATIONS(locking)                                                                        \
    "DELETE FROM verifications WHERE id IN (SELECT id FROM verifications WHERE finished_ms < $1"             \
    " LIMIT 20" locking ")"

/* A job stays until its webhook is settled and its verifications have gone. */
#define EXPIRE_JOBS(locking)                                                                                 \
    "DELETE FROM jobs WHERE id IN (SELECT id FROM jobs WHERE finished_ms < $1 AND webhook_due_ms IS NULL"    \
    " AND NOT EXISTS (SELECT 1 FROM verifications WHERE job = jobs.id) LIMIT 200" locking ")"

#define EXPIRE_MESHES(locking)                                                                               \
    "DELETE FROM meshes WHERE id IN (SELECT id FROM meshes WHERE wanted_ms < $1"                             \
    " AND NOT EXISTS (SELECT 1 FROM jobs WHERE target_mesh = meshes.id)"                                     \
    " AND NOT EXISTS (SELECT 1 FROM jobs WHERE blank_mesh = meshes.id) LIMIT 4" locking ")"

size_t store_expire(store *kept, double seconds, problem *why) {
    sql_session session = sql_open(kept->pool, SQL_WRITE, why);
    const sql_value *limit = SQL_WITH(
        sql_integer(sql_number(&session, "SELECT now_ms()", NULL) - sql_milliseconds(seconds).integer));
    size_t deleted = sql_run(&session, SKIPPING_LOCKED(kept, EXPIRE_VERIFICATIONS), limit);
    deleted += sql_run(&session, SKIPPING_LOCKED(kept, EXPIRE_JOBS), limit);
    deleted += sql_run(&session, SKIPPING_LOCKED(kept, EXPIRE_MESHES), limit);
    give_back_space(kept, &session);
    return sql_close(&session) ? deleted : 0;
}
