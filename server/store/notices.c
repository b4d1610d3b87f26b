/* Telling of changes to jobs and verifications: this server directly, and the others through the database. */
#include "store/tables.h"

#include "request/names.h"

#include <stdio.h>
#include <string.h>

#define HEARING_SECONDS 0.1

static void announce(const store *kept, const char *id, job_state state) {
    if (kept->listener)
        kept->listener(kept->context, id, state);
}

void store_listen(store *kept, store_listener *listener, void *context) {
    kept->listener = listener;
    kept->context = context;
}

bool close_and_announce_each(const store *kept, sql_session *session, const char *ids, size_t count,
                             job_state state) {
    for (size_t i = 0; kept->is_shared && i < count; i++) {
        const char *id = ids + i * JOB_ID_SIZE;
        sql_run(session, "SELECT pg_notify('" SQL_CHANNEL "', $1 || ' ' || $2)",
                SQL_WITH(sql_text(job_state_names[state]), sql_text(id[0] ? id : "*")));
    }
    if (!sql_close(session))
        return false;
    for (size_t i = 0; i < count; i++)
        announce(kept, ids + i * JOB_ID_SIZE, state);
    return true;
}

bool close_and_announce(const store *kept, sql_session *session, const char *id, job_state state) {
    return close_and_announce_each(kept, session, id, id ? 1 : 0, state);
}

/* "STATE ID". Anything else, such as the empty notice of a new connection, stands for any job. */
static void take_notice(void *kept, const char *notice) {
    char name[16];
    const size_t length = strcspn(notice, " ");
    snprintf(name, sizeof name, "%.*s", (int)length, notice);
    const int state = strlen(notice) == length + JOB_ID_SIZE ? names_find(job_state_names, name) : -1;
    announce(kept, state < 0 ? "" : notice + length + 1, state < 0 ? JOB_QUEUED : (job_state)state);
}

bool store_hear(store *kept, problem *why) {
    return sql_hear(kept->pool, HEARING_SECONDS, take_notice, kept, why);
}
