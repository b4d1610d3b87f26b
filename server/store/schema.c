/* The tables, as a list of migrations. A released migration never changes: add another. */
#include "store/tables.h"

#include <stdio.h>

/* Times are milliseconds since 1970. A mesh is kept in chunks, so that neither side holds it whole. */
static const char *const version_1[] = {
    "CREATE TABLE meshes (id TEXT PRIMARY KEY, size BIGINT NOT NULL, summary TEXT NOT NULL,"
    " wanted_ms BIGINT NOT NULL)",
    "CREATE INDEX meshes_by_age ON meshes (wanted_ms)",
    "CREATE TABLE mesh_chunks (mesh TEXT NOT NULL REFERENCES meshes ON DELETE CASCADE, number BIGINT NOT "
    "NULL,"
    " bytes BLOB NOT NULL, PRIMARY KEY (mesh, number))",
    "CREATE TABLE jobs (sequence INTEGER PRIMARY KEY AUTOINCREMENT, id TEXT NOT NULL UNIQUE, reference TEXT,"
    " priority BIGINT NOT NULL, state TEXT NOT NULL, progress DOUBLE PRECISION NOT NULL DEFAULT 0,"
    " created_ms BIGINT NOT NULL, started_ms BIGINT, finished_ms BIGINT, totals TEXT, error TEXT,"
    " attempt BIGINT NOT NULL DEFAULT 0, crashes BIGINT NOT NULL DEFAULT 0, lease_ms BIGINT,"
    " target_mesh TEXT REFERENCES meshes, blank_mesh TEXT REFERENCES meshes,"
    " idempotency_key TEXT UNIQUE, fingerprint TEXT, webhook_url TEXT, webhook_state TEXT,"
    " webhook_attempts BIGINT NOT NULL DEFAULT 0, webhook_due_ms BIGINT)",
    "CREATE INDEX jobs_by_state ON jobs (state, sequence)",
    "CREATE INDEX jobs_by_reference ON jobs (reference, sequence)",
    "CREATE INDEX jobs_in_queue ON jobs (state, priority DESC, sequence) WHERE state = 'queued'",
    "CREATE INDEX jobs_by_age ON jobs (finished_ms) WHERE finished_ms IS NOT NULL",
    "CREATE INDEX jobs_by_target ON jobs (target_mesh)",
    "CREATE INDEX jobs_by_blank ON jobs (blank_mesh)",
    "CREATE INDEX jobs_to_report ON jobs (webhook_due_ms) WHERE webhook_due_ms IS NOT NULL",
    "CREATE TABLE job_files (job TEXT NOT NULL REFERENCES jobs (id) ON DELETE CASCADE, name TEXT NOT NULL,"
    " bytes BLOB NOT NULL, PRIMARY KEY (job, name))",
    NULL,
};

static const char *const *const migrations[] = {version_1};

bool schema_migrate(store *kept, problem *why) {
    const int64_t latest = COUNT_OF(migrations);
    sql_session session = sql_open(kept->pool, SQL_WRITE, why);
    const int64_t found = sql_number(&session, "PRAGMA user_version", NULL);
    if (found > latest || found < 0)
        refuse(why, PROBLEM_UNAVAILABLE,
               "the store has schema version %lld, and sawplan %s knows only up to %lld; use a newer sawplan",
               (long long)found, sp_version(), (long long)latest);
    for (int64_t version = found; version < latest && sql_is_sound(&session); version++) {
        char mark[64];
        for (const char *const *statement = migrations[version]; *statement; statement++)
            sql_run(&session, *statement, NULL);
        snprintf(mark, sizeof mark, "PRAGMA user_version = %lld", (long long)version + 1);
        sql_run(&session, mark, NULL);
    }
    return sql_close(&session);
}
