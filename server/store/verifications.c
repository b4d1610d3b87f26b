/* Verifications as callers see them. Each belongs to a job, and is deleted with it. */
#include "store/tables.h"

#include "request/names.h"
#include "system/random.h"

#define SELECT_STATUS                                                                                        \
    "SELECT id, job, reference, state, progress, saw_tool, mill_tool, program_bytes, created_ms, "           \
    "started_ms,"                                                                                            \
    " finished_ms, summary, error, attempt FROM verifications"

/* Keeps the job from being deleted until the transaction ends. */
static void hold_job(const store *kept, sql_session *session, const char *job) {
    const char *statement = kept->is_shared ? "SELECT 1 FROM jobs WHERE id = $1 FOR KEY SHARE"
                                            : "SELECT 1 FROM jobs WHERE id = $1";
    if (!sql_run(session, statement, SQL_WITH(sql_text(job))))
        refuse_unknown_work(session->why, WORK_JOB, job);
}

/* With the new verification already counted. A refusal rolls it back. */
static void keep_limits(sql_session *session, const verification_submission *wanted) {
    const sql_value job = sql_text(wanted->job);
    const int64_t queued =
        sql_number(session, "SELECT count(*) FROM verifications WHERE state = 'queued'", NULL);
    const int64_t held =
        sql_number(session, "SELECT count(*) FROM verifications WHERE job = $1", SQL_WITH(job));
    if ((size_t)queued > wanted->max_queued && sql_is_sound(session))
        refuse(session->why, PROBLEM_QUEUE_FULL,
               "the queue is at its limit of %zu verifications (--max-queued)", wanted->max_queued);
    if ((size_t)held <= wanted->max_per_job)
        return;
    /* The oldest that have ended make room. */
    const size_t excess = (size_t)held - wanted->max_per_job;
    const size_t deleted =
        sql_run(session,
                "DELETE FROM verifications WHERE sequence IN (SELECT sequence FROM verifications"
                " WHERE job = $1 AND finished_ms IS NOT NULL ORDER BY sequence LIMIT $2)",
                SQL_WITH(job, sql_integer((int64_t)excess)));
    if (deleted < excess && sql_is_sound(session))
        refuse(session->why, PROBLEM_QUEUE_FULL,
               "the job has its limit of %zu verifications, and none has ended (--max-verifications)",
               wanted->max_per_job);
}

bool store_submit_verification(store *kept, const verification_submission *wanted, char id[JOB_ID_SIZE],
                               problem *why) {
    if (!random_hex(id, JOB_ID_SIZE))
        return refuse(why, PROBLEM_INTERNAL_ERROR, "cannot draw a random id");
    sql_session session = sql_open(kept->pool, SQL_WRITE, why);
    hold_job(kept, &session, wanted->job);
    sql_run(&session,
            "INSERT INTO verifications (id, job, reference, saw_tool, mill_tool, program_bytes, state, "
            "created_ms)"
            " VALUES ($1, $2, $3, $4, $5, $6, 'queued', now_ms())",
            SQL_WITH(sql_text(id), sql_text(wanted->job), sql_text(wanted->reference),
                     sql_integer((int64_t)wanted->saw_tool), sql_integer((int64_t)wanted->mill_tool),
                     sql_integer((int64_t)wanted->program_bytes)));
    put_work_file(&session, WORK_VERIFICATION, id, VERIFICATION_FILE_PROGRAM, wanted->packed_program);
    /* Turns make the limits exact. The program is written first, so that a large one holds up nobody. */
    take_turn(kept, &session);
    keep_limits(&session, wanted);
    return close_and_announce(kept, &session, id, JOB_QUEUED);
}

typedef struct {
    verification_visitor *visit;
    void *context;
} visit_plan;

static void visit_row(void *context, const sql_value *row) {
    const visit_plan *plan = context;
    const int state = names_find(job_state_names, row[3].data);
    plan->visit(plan->context, &(verification_status){.id = row[0].data,
                                                      .job = row[1].data,
                                                      .reference = row[2].data,
                                                      .state = state < 0 ? JOB_FAILED : (job_state)state,
                                                      .progress = row[4].real,
                                                      .saw_tool = (size_t)row[5].integer,
                                                      .mill_tool = (size_t)row[6].integer,
                                                      .program_bytes = (size_t)row[7].integer,
                                                      .created_ms = row[8].integer,
                                                      .started_ms = row[9].integer,
                                                      .finished_ms = row[10].integer,
                                                      .summary = row[11].data,
                                                      .error = row[12].data,
                                                      .attempts = (size_t)row[13].integer});
}

bool store_read_verification(store *kept, const char *id, verification_visitor *visit, void *context,
                             problem *why) {
    sql_session session = sql_open(kept->pool, SQL_READ, why);
    if (!sql_query(&session, SELECT_STATUS " WHERE id = $1", SQL_WITH(sql_text(id)), visit_row,
                   &(visit_plan){.visit = visit, .context = context}))
        refuse_unknown_work(why, WORK_VERIFICATION, id);
    return sql_close(&session);
}

bool store_list_verifications(store *kept, const char *job, verification_visitor *visit, void *context,
                              problem *why) {
    const sql_value *values = SQL_WITH(sql_text(job));
    sql_session session = sql_open(kept->pool, SQL_READ, why);
    if (!sql_run(&session, "SELECT 1 FROM jobs WHERE id = $1", values))
        refuse_unknown_work(why, WORK_JOB, job);
    sql_query(&session, SELECT_STATUS " WHERE job = $1 ORDER BY sequence DESC", values, visit_row,
              &(visit_plan){.visit = visit, .context = context});
    return sql_close(&session);
}

bool store_verification_file(store *kept, const char *id, const char *name, sp_bytes *packed, problem *why) {
    sql_session session = sql_open(kept->pool, SQL_READ, why);
    if (!sql_bytes(&session, "SELECT bytes FROM verification_files WHERE verification = $1 AND name = $2",
                   SQL_WITH(sql_text(id), sql_text(name)), packed))
        refuse_unknown_work(why, WORK_VERIFICATION, id);
    return sql_close(&session);
}

bool store_delete_verification(store *kept, const char *id, problem *why) {
    sql_session session = sql_open(kept->pool, SQL_WRITE, why);
    if (!sql_run(&session, "DELETE FROM verifications WHERE id = $1", SQL_WITH(sql_text(id))))
        refuse_unknown_work(why, WORK_VERIFICATION, id);
    give_back_space(kept, &session);
    return close_and_announce(kept, &session, id, JOB_CANCELLED);
}
