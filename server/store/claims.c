/* Jobs, verifications and webhooks as those who work on them see them. */
#include "store/tables.h"

#include <stdio.h>

#define IS_HELD " WHERE id = $1 AND attempt = $2 AND state = 'running'"

#define CLAIM(table, head_of_queue)                                                                          \
    "UPDATE " table " SET state = 'running', attempt = attempt + 1, progress = 0, started_ms = now_ms(),"    \
    " lease_ms = now_ms() + $2 WHERE crashes <= $1 AND sequence = (SELECT sequence FROM " table              \
    " WHERE state = 'queued' " head_of_queue ")"

#define CLAIM_JOB(locking)                                                                                   \
    CLAIM("jobs", "ORDER BY priority DESC, sequence LIMIT 1" locking) " RETURNING id, attempt, crashes"

/* It gives way to the queued jobs that would run before a job of priority 0 that had come when it did. */
#define CLAIM_VERIFICATION(locking)                                                                          \
    CLAIM("verifications", "ORDER BY sequence LIMIT 1" locking)                                              \
    " AND NOT EXISTS (SELECT 1 FROM jobs WHERE jobs.state = 'queued' AND (jobs.priority > 0"                 \
    " OR (jobs.priority = 0 AND jobs.created_ms <= verifications.created_ms))) RETURNING id, attempt, "      \
    "crashes"

#define RENEW(table) "UPDATE " table " SET progress = $3, lease_ms = now_ms() + $4" IS_HELD
#define HAND_BACK(table) "UPDATE " table " SET state = $3, progress = 0, started_ms = NULL" IS_HELD

static const struct {
    const char *renew, *hand_back, *finish;
} statements[WORK_KIND_COUNT] = {
    [WORK_JOB] = {.renew = RENEW("jobs"),
                  .hand_back = HAND_BACK("jobs"),
                  .finish = "UPDATE jobs SET state = $3, totals = $4, error = $5, " SQL_END_JOB IS_HELD},
    [WORK_VERIFICATION] =
        {.renew = RENEW("verifications"),
         .hand_back = HAND_BACK("verifications"),
         .finish =
             "UPDATE verifications SET state = $3, summary = $4, error = $5, " SQL_END_VERIFICATION IS_HELD},
};

static void take_claim(void *context, const sql_value *row) {
    job_claim *claim = context;
    snprintf(claim->id, sizeof claim->id, "%s", row[0].data);
    claim->attempt = row[1].integer;
    claim->crashes = row[2].integer;
}

bool store_claim(store *kept, int64_t most_crashes, double lease_seconds, job_claim *claim, problem *why) {
    const sql_value *values = SQL_WITH(sql_integer(most_crashes), sql_milliseconds(lease_seconds));
    job_claim taken = {.kind = WORK_VERIFICATION};
    sql_session session = sql_open(kept->pool, SQL_WRITE, why);
    if (!sql_query(&session, SKIPPING_LOCKED(kept, CLAIM_VERIFICATION), values, take_claim, &taken)) {
        taken.kind = WORK_JOB;
        sql_query(&session, SKIPPING_LOCKED(kept, CLAIM_JOB), values, take_claim, &taken);
    }
    const bool done = close_and_announce(kept, &session, taken.id[0] ? taken.id : NULL, JOB_RUNNING);
    *claim = done ? taken : (job_claim){0};
    return done;
}

bool store_renew(store *kept, const job_claim *claim, double progress, double lease_seconds, bool *held,
                 problem *why) {
    sql_session session = sql_open(kept->pool, SQL_WRITE, why);
    *held = sql_run(&session, statements[claim->kind].renew,
                    SQL_WITH(sql_text(claim->id), sql_integer(claim->attempt), sql_real(progress),
                             sql_milliseconds(lease_seconds)));
    return close_and_announce(kept, &session, *held ? claim->id : NULL, JOB_RUNNING);
}

bool store_finish(store *kept, const job_claim *claim, const job_outcome *outcome, bool *held, problem *why) {
    const char *statement =
        outcome->state == JOB_QUEUED ? statements[claim->kind].hand_back : statements[claim->kind].finish;
    sql_session session = sql_open(kept->pool, SQL_WRITE, why);
    *held = sql_run(&session, statement,
                    SQL_WITH(sql_text(claim->id), sql_integer(claim->attempt),
                             sql_text(job_state_names[outcome->state]), sql_text(outcome->totals),
                             sql_text(outcome->error)));
    for (size_t i = 0; *held && i < outcome->file_count; i++)
        put_work_file(&session, claim->kind, claim->id, outcome->files[i].name, outcome->files[i].bytes);
    return close_and_announce(kept, &session, *held ? claim->id : NULL, outcome->state);
}

#define HAS_LAPSED(table, locking)                                                                           \
    " sequence IN (SELECT sequence FROM " table " WHERE state = 'running' AND lease_ms < $1" locking ")"

#define FAIL_LAPSED(table, ending, locking)                                                                  \
    "UPDATE " table " SET state = 'failed', crashes = crashes + 1, error = $3, " ending                      \
    " WHERE crashes + 1 >= $2 AND" HAS_LAPSED(table, locking)

#define QUEUE_LAPSED(table, locking)                                                                         \
    "UPDATE " table " SET state = 'queued', crashes = crashes + 1, progress = 0, started_ms = NULL"          \
    " WHERE crashes + 1 < $2 AND" HAS_LAPSED(table, locking)

#define FAIL_JOBS(locking) FAIL_LAPSED("jobs", SQL_END_JOB, locking)
#define QUEUE_JOBS(locking) QUEUE_LAPSED("jobs", locking)
#define FAIL_VERIFICATIONS(locking) FAIL_LAPSED("verifications", SQL_END_VERIFICATION, locking)
#define QUEUE_VERIFICATIONS(locking) QUEUE_LAPSED("verifications", locking)

/* Runs one kind's two statements on the leases that ran out before `now_ms`. Returns how many rows changed.
 */
static size_t recover(sql_session *session, const char *fail, const char *queue, int64_t now_ms,
                      const char *activity) {
    problem crashed = {0};
    sp_bytes error;
    refuse(&crashed, PROBLEM_JOB_CRASHED, "the server stopped short %d times while it %s", MOST_CRASHES,
           activity);
    if (!problem_write(&crashed, &error)) {
        refuse_for_memory(session->why);
        return 0;
    }
    const sql_value *values = SQL_WITH(sql_integer(now_ms), sql_integer(MOST_CRASHES), sql_text(error.data));
    size_t changed = sql_run(session, fail, values);
    changed += sql_run(session, queue, values);
    sp_bytes_free(&error);
    return changed;
}

bool store_recover(store *kept, problem *why) {
    sql_session session = sql_open(kept->pool, SQL_WRITE, why);
    /* A folder has one server, so when that starts no lease can be alive. */
    const int64_t now_ms = kept->is_shared ? sql_number(&session, "SELECT now_ms()", NULL) : INT64_MAX;
    size_t changed = recover(&session, SKIPPING_LOCKED(kept, FAIL_JOBS), SKIPPING_LOCKED(kept, QUEUE_JOBS),
                             now_ms, "planned this job");
    changed += recover(&session, SKIPPING_LOCKED(kept, FAIL_VERIFICATIONS),
                       SKIPPING_LOCKED(kept, QUEUE_VERIFICATIONS), now_ms, "ran this verification");
    return close_and_announce(kept, &session, changed ? "" : NULL, JOB_QUEUED);
}

static void take_webhook(void *context, const sql_value *row) {
    webhook_claim *claim = context;
    snprintf(claim->id, sizeof claim->id, "%s", row[0].data);
    snprintf(claim->url, sizeof claim->url, "%s", row[1].data);
    claim->attempt = row[2].integer;
}

#define CLAIM_WEBHOOK(locking)                                                                               \
    "UPDATE jobs SET webhook_attempts = webhook_attempts + 1, webhook_due_ms = now_ms() + $1"                \
    " WHERE sequence = (SELECT sequence FROM jobs WHERE webhook_due_ms <= (SELECT now_ms())"                 \
    " ORDER BY webhook_due_ms LIMIT 1" locking ") RETURNING id, webhook_url, webhook_attempts"

bool store_claim_webhook(store *kept, double lease_seconds, webhook_claim *claim, problem *why) {
    claim->id[0] = '\0';
    sql_session session = sql_open(kept->pool, SQL_WRITE, why);
    sql_query(&session, SKIPPING_LOCKED(kept, CLAIM_WEBHOOK), SQL_WITH(sql_milliseconds(lease_seconds)),
              take_webhook, claim);
    return sql_close(&session);
}

bool store_settle_webhook(store *kept, const webhook_claim *claim, const char *state, double delay_seconds,
                          problem *why) {
    sql_session session = sql_open(kept->pool, SQL_WRITE, why);
    sql_run(
        &session,
        "UPDATE jobs SET webhook_state = $3, webhook_due_ms = CASE WHEN $3 = 'pending' THEN now_ms() + $4 END"
        " WHERE id = $1 AND webhook_attempts = $2",
        SQL_WITH(sql_text(claim->id), sql_integer(claim->attempt), sql_text(state),
                 sql_milliseconds(delay_seconds)));
    return sql_close(&session);
}
