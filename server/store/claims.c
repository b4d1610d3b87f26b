/* Jobs and webhooks as those who work on them see them. */
#include "store/tables.h"

#include <stdio.h>

#define IS_HELD " WHERE id = $1 AND attempt = $2 AND state = 'running'"

static void take_job(void *context, const sql_value *row) {
    job_claim *claim = context;
    *claim = (job_claim){.attempt = row[1].integer, .crashes = row[2].integer};
    snprintf(claim->id, sizeof claim->id, "%s", row[0].data);
}

#define CLAIM_JOB(locking)                                                                                   \
    "UPDATE jobs SET state = 'running', attempt = attempt + 1, progress = 0, started_ms = now_ms(),"         \
    " lease_ms = now_ms() + $2 WHERE crashes <= $1 AND sequence = (SELECT sequence FROM jobs"                \
    " WHERE state = 'queued' ORDER BY priority DESC, sequence LIMIT 1" locking                               \
    ") RETURNING id, attempt, crashes"

bool store_claim(store *kept, int64_t most_crashes, double lease_seconds, job_claim *claim, problem *why) {
    job_claim taken = {0};
    sql_session session = sql_open(kept->pool, SQL_WRITE, why);
    sql_query(&session, SKIPPING_LOCKED(kept, CLAIM_JOB),
              SQL_WITH(sql_integer(most_crashes), sql_milliseconds(lease_seconds)), take_job, &taken);
    const bool done = close_and_announce(kept, &session, taken.id[0] ? taken.id : NULL, JOB_RUNNING);
    *claim = done ? taken : (job_claim){0};
    return done;
}

bool store_renew(store *kept, const job_claim *claim, double progress, double lease_seconds, bool *held,
                 problem *why) {
    sql_session session = sql_open(kept->pool, SQL_WRITE, why);
    *held = sql_run(&session, "UPDATE jobs SET progress = $3, lease_ms = now_ms() + $4" IS_HELD,
                    SQL_WITH(sql_text(claim->id), sql_integer(claim->attempt), sql_real(progress),
                             sql_milliseconds(lease_seconds)));
    return close_and_announce(kept, &session, *held ? claim->id : NULL, JOB_RUNNING);
}

bool store_finish(store *kept, const job_claim *claim, const job_outcome *outcome, bool *held, problem *why) {
    sql_session session = sql_open(kept->pool, SQL_WRITE, why);
    *held = sql_run(&session,
                    outcome->state == JOB_QUEUED
                        ? "UPDATE jobs SET state = $3, progress = 0, started_ms = NULL" IS_HELD
                        : "UPDATE jobs SET state = $3, totals = $4, error = $5, " SQL_END_JOB IS_HELD,
                    SQL_WITH(sql_text(claim->id), sql_integer(claim->attempt),
                             sql_text(job_state_names[outcome->state]), sql_text(outcome->totals),
                             sql_text(outcome->error)));
    for (size_t i = 0; *held && i < outcome->file_count; i++)
        put_job_file(&session, claim->id, outcome->files[i].name, outcome->files[i].bytes);
    return close_and_announce(kept, &session, *held ? claim->id : NULL, outcome->state);
}

#define HAS_LAPSED(locking)                                                                                  \
    " sequence IN (SELECT sequence FROM jobs WHERE state = 'running' AND lease_ms < $1" locking ")"

#define FAIL_LAPSED(locking)                                                                                 \
    "UPDATE jobs SET state = 'failed', crashes = crashes + 1, error = $3, " SQL_END_JOB                      \
    " WHERE crashes + 1 >= $2 AND" HAS_LAPSED(locking)

#define QUEUE_LAPSED(locking)                                                                                \
    "UPDATE jobs SET state = 'queued', crashes = crashes + 1, progress = 0, started_ms = NULL"               \
    " WHERE crashes + 1 < $2 AND" HAS_LAPSED(locking)

bool store_recover(store *kept, problem *why) {
    problem crashed = {0};
    sp_bytes error;
    refuse(&crashed, PROBLEM_JOB_CRASHED, "the server stopped short %d times while it planned this job",
           MOST_CRASHES);
    if (!problem_write(&crashed, &error))
        return refuse_for_memory(why);
    sql_session session = sql_open(kept->pool, SQL_WRITE, why);
    /* A folder has one server, so when that starts no lease can be alive. */
    const sql_value *values =
        SQL_WITH(sql_integer(kept->is_shared ? sql_number(&session, "SELECT now_ms()", NULL) : INT64_MAX),
                 sql_integer(MOST_CRASHES), sql_text(error.data));
    size_t changed = sql_run(&session, SKIPPING_LOCKED(kept, FAIL_LAPSED), values);
    changed += sql_run(&session, SKIPPING_LOCKED(kept, QUEUE_LAPSED), values);
    sp_bytes_free(&error);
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
