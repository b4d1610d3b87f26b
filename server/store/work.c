/* What callers do alike to jobs and to verifications. */
#include "store/tables.h"

#include <string.h>

const char *const work_kind_names[WORK_KIND_COUNT] = {
    [WORK_JOB] = "job", [WORK_VERIFICATION] = "verification"};

#define CANCEL(table, ending)                                                                                \
    "UPDATE " table " SET state = 'cancelled', " ending " WHERE id = $1 AND state IN ('queued', 'running')"

static const struct {
    const char *put_file, *count, *cancel, *read_state;
} statements[WORK_KIND_COUNT] = {
    [WORK_JOB] = {.put_file = "INSERT INTO job_files VALUES ($1, $2, $3)",
                  .count = "SELECT count(*) FROM jobs WHERE state = $1",
                  .cancel = CANCEL("jobs", SQL_END_JOB),
                  .read_state = "SELECT state FROM jobs WHERE id = $1"},
    [WORK_VERIFICATION] = {.put_file = "INSERT INTO verification_files VALUES ($1, $2, $3)",
                           .count = "SELECT count(*) FROM verifications WHERE state = $1",
                           .cancel = CANCEL("verifications", SQL_END_VERIFICATION),
                           .read_state = "SELECT state FROM verifications WHERE id = $1"},
};

void refuse_unknown_work(problem *why, work_kind kind, const char *id) {
    if (why->code == PROBLEM_NONE)
        refuse(why, PROBLEM_NOT_FOUND, "there is no %s %s", work_kind_names[kind], id);
}

void put_work_file(sql_session *session, work_kind kind, const char *id, const char *name, sp_bytes packed) {
    sql_run(session, statements[kind].put_file,
            SQL_WITH(sql_text(id), sql_text(name), sql_blob(packed.data, packed.size)));
}

size_t count_work(sql_session *session, work_kind kind, job_state state) {
    return (size_t)sql_number(session, statements[kind].count, SQL_WITH(sql_text(job_state_names[state])));
}

bool store_count(store *kept, work_kind kind, job_state state, size_t *count, problem *why) {
    sql_session session = sql_open(kept->pool, SQL_READ, why);
    *count = count_work(&session, kind, state);
    return sql_close(&session);
}

bool store_cancel(store *kept, work_kind kind, const char *id, bool *was_live, problem *why) {
    const sql_value *values = SQL_WITH(sql_text(id));
    sql_session session = sql_open(kept->pool, SQL_WRITE, why);
    sp_bytes state;
    *was_live = sql_run(&session, statements[kind].cancel, values);
    if (!sql_bytes(&session, statements[kind].read_state, values, &state))
        refuse_unknown_work(why, kind, id);
    else if (strcmp(state.data, job_state_names[JOB_CANCELLED]) != 0)
        refuse(why, PROBLEM_JOB_ENDED, "the %s has %s, so it cannot be cancelled", work_kind_names[kind],
               state.data);
    sp_bytes_free(&state);
    return close_and_announce(kept, &session, id, JOB_CANCELLED);
}
