/* Jobs as callers see them. */
#include "store/tables.h"

#include "request/names.h"
#include "system/random.h"

#include <stdio.h>
#include <string.h>

#define SELECT_STATUS                                                                                        \
    "SELECT sequence, id, reference, state, priority, progress, created_ms, started_ms, finished_ms, "       \
    "totals,"                                                                                                \
    " error, attempt, webhook_state, webhook_attempts FROM jobs"

typedef struct {
    char *id;
    const char *fingerprint;
    problem *why;
} replay;

static void take_earlier_job(void *context, const sql_value *row) {
    const replay *earlier = context;
    snprintf(earlier->id, JOB_ID_SIZE, "%s", row[0].data);
    if (strcmp(row[1].data, earlier->fingerprint) != 0)
        refuse(earlier->why, PROBLEM_IDEMPOTENCY_CONFLICT,
               "this Idempotency-Key made job %s from another body; use a new key", earlier->id);
}

static void put_meshes(sql_session *session, const submission *job) {
    bool missing[MESH_ROLE_COUNT] = {false};
    for (mesh_role role = 0; role < MESH_ROLE_COUNT; role++)
        if (job->meshes[role].id[0])
            put_mesh(session, &job->meshes[role]);
        else if (job->request->mesh_ids[role][0])
            missing[role] = !touch_mesh(session, job->request->mesh_ids[role]);
    const bool is_certain = sql_is_sound(session);
    for (mesh_role role = 0; is_certain && role < MESH_ROLE_COUNT; role++)
        if (missing[role])
            problem_add_fault(session->why, mesh_role_pointer(role),
                              "names no stored mesh; upload it to /v1/meshes first");
}

static void put_job(sql_session *session, const submission *job, const char *id) {
    const job_request *request = job->request;
    if (count_work(session, WORK_JOB, JOB_QUEUED) >= job->max_queued && sql_is_sound(session))
        refuse(session->why, PROBLEM_QUEUE_FULL, "the queue is at its limit of %zu jobs (--max-queued)",
               job->max_queued);
    sql_run(session,
            "INSERT INTO jobs (id, reference, priority, state, created_ms, target_mesh, blank_mesh,"
            " idempotency_key, fingerprint, webhook_url, webhook_state)"
            " VALUES ($1, $2, $3, 'queued', now_ms(), $4, $5, $6, $7, $8, $9)",
            SQL_WITH(sql_text(id), sql_text(request->job.reference), sql_integer(request->priority),
                     sql_text(request->mesh_ids[MESH_TARGET]), sql_text(request->mesh_ids[MESH_BLANK]),
                     sql_text(job->idempotency_key), sql_text(job->fingerprint),
                     sql_text(request->webhook_url), sql_text(request->webhook_url[0] ? "pending" : NULL)));
    put_work_file(session, WORK_JOB, id, JOB_FILE_REQUEST, job->packed_request);
}

static bool find_earlier_job(sql_session *session, const submission *job, char id[JOB_ID_SIZE]) {
    return job->idempotency_key &&
           sql_query(session, "SELECT id, fingerprint FROM jobs WHERE idempotency_key = $1",
                     SQL_WITH(sql_text(job->idempotency_key)), take_earlier_job,
                     &(replay){id, job->fingerprint, session->why});
}

bool store_submit(store *kept, const submission *job, char id[JOB_ID_SIZE], problem *why) {
    if (!random_hex(id, JOB_ID_SIZE))
        return refuse(why, PROBLEM_INTERNAL_ERROR, "cannot draw a random id");
    sql_session session = sql_open(kept->pool, SQL_WRITE, why);
    bool is_new = !find_earlier_job(&session, job, id);
    if (is_new) {
        put_meshes(&session, job);
        /* Turns make keys and the queue's limit exact, and jobs appear in the order of their numbers. Meshes
         * come first, so that a large one holds up nobody. */
        take_turn(kept, &session);
        is_new = !find_earlier_job(&session, job, id);
    }
    if (is_new)
        put_job(&session, job, id);
    return close_and_announce(kept, &session, is_new ? id : NULL, JOB_QUEUED);
}

typedef struct {
    job_visitor *visit;
    void *context;
} visit_plan;

static void visit_row(void *context, const sql_value *row) {
    const visit_plan *plan = context;
    const int state = names_find(job_state_names, row[3].data);
    plan->visit(plan->context, &(job_status){.sequence = row[0].integer,
                                             .id = row[1].data,
                                             .reference = row[2].data,
                                             .state = state < 0 ? JOB_FAILED : (job_state)state,
                                             .priority = (int32_t)row[4].integer,
                                             .progress = row[5].real,
                                             .created_ms = row[6].integer,
                                             .started_ms = row[7].integer,
                                             .finished_ms = row[8].integer,
                                             .totals = row[9].data,
                                             .error = row[10].data,
                                             .attempts = (size_t)row[11].integer,
                                             .webhook_state = row[12].data,
                                             .webhook_attempts = (size_t)row[13].integer});
}

bool store_read_job(store *kept, const char *id, job_visitor *visit, void *context, problem *why) {
    sql_session session = sql_open(kept->pool, SQL_READ, why);
    if (!sql_query(&session, SELECT_STATUS " WHERE id = $1", SQL_WITH(sql_text(id)), visit_row,
                   &(visit_plan){visit, context}))
        refuse_unknown_work(why, WORK_JOB, id);
    return sql_close(&session);
}

bool store_list_jobs(store *kept, const job_filter *filter, job_visitor *visit, void *context, problem *why) {
    char statement[1024];
    /* With a reference, the state is an expression so that the reference's index is the one taken. */
    snprintf(statement, sizeof statement,
             SELECT_STATUS " WHERE sequence < $1%s%s%s ORDER BY sequence DESC LIMIT $2",
             !filter->state      ? ""
             : filter->reference ? " AND state || '' = $3"
                                 : " AND state = $3",
             filter->reference ? " AND reference = $4" : "",
             filter->search ? " AND (id = $5 OR replace(lower(reference), lower($5), '') <> lower(reference))"
                            : "");
    sql_session session = sql_open(kept->pool, SQL_READ, why);
    sql_query(&session, statement,
              SQL_WITH(sql_integer(filter->before), sql_integer((int64_t)filter->limit),
                       sql_text(filter->state), sql_text(filter->reference), sql_text(filter->search)),
              visit_row, &(visit_plan){visit, context});
    return sql_close(&session);
}

bool store_job_file(store *kept, const char *id, const char *name, sp_bytes *packed, problem *why) {
    sql_session session = sql_open(kept->pool, SQL_READ, why);
    sql_bytes(&session, "SELECT bytes FROM job_files WHERE job = $1 AND name = $2",
              SQL_WITH(sql_text(id), sql_text(name)), packed);
    return sql_close(&session);
}

static void add_id(buffer *ids, const char *id) {
    char padded[JOB_ID_SIZE] = "";
    snprintf(padded, sizeof padded, "%s", id);
    buffer_add(ids, padded, sizeof padded);
}

static void add_id_of_row(void *ids, const sql_value *row) {
    add_id(ids, row[0].data);
}

bool store_delete_job(store *kept, const char *id, problem *why) {
    const sql_value *job = SQL_WITH(sql_text(id));
    sql_session session = sql_open(kept->pool, SQL_WRITE, why);
    /* Its verifications go with it. The workers and waiters of those that have not ended have to hear so. */
    buffer stopped = {0};
    sql_query(&session, "SELECT id FROM verifications WHERE job = $1 AND finished_ms IS NULL", job,
              add_id_of_row, &stopped);
    if (!sql_run(&session, "DELETE FROM jobs WHERE id = $1", job))
        refuse_unknown_work(why, WORK_JOB, id);
    add_id(&stopped, id);
    if (stopped.failed)
        refuse_for_memory(why);
    give_back_space(kept, &session);
    const size_t count = stopped.bytes.size / JOB_ID_SIZE;
    const bool is_deleted = close_and_announce_each(kept, &session, stopped.bytes.data, count, JOB_CANCELLED);
    buffer_free(&stopped);
    return is_deleted;
}
