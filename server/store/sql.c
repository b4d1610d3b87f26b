#include "store/sql.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <uv.h>

typedef struct sql_link {
    void *connection;
    struct sql_link *next;
} sql_link;

/* It grows to one connection for each thread that reads at the same time. */
struct sql_pool {
    const sql_driver *driver;
    uv_mutex_t lock;
    sql_link *idle;
    /* SQLite 3.40 can lose a commit when two connections write and checkpoint, so one does all of that. */
    uv_mutex_t writer_lock;
    sql_link writer, listener;
    atomic_ullong revision;
    char address[];
};

sql_value sql_text(const char *text) {
    return text && text[0] ? (sql_value){SQL_TEXT, .data = text, .size = strlen(text)}
                           : (sql_value){.type = SQL_NULL};
}

sql_pool *sql_pool_create(const sql_driver *driver, const char *address) {
    sql_pool *pool = calloc(1, sizeof *pool + strlen(address) + 1);
    if (!pool || uv_mutex_init(&pool->lock) != 0 || uv_mutex_init(&pool->writer_lock) != 0) {
        free(pool);
        return NULL;
    }
    pool->driver = driver;
    memcpy(pool->address, address, strlen(address) + 1);
    return pool;
}

static void disconnect(const sql_pool *pool, sql_link *link) {
    if (link->connection)
        pool->driver->disconnect(link->connection);
    link->connection = NULL;
}

void sql_pool_destroy(sql_pool *pool) {
    if (!pool)
        return;
    while (pool->idle) {
        sql_link *link = pool->idle;
        pool->idle = link->next;
        disconnect(pool, link);
        free(link);
    }
    disconnect(pool, &pool->writer);
    disconnect(pool, &pool->listener);
    uv_mutex_destroy(&pool->lock);
    uv_mutex_destroy(&pool->writer_lock);
    free(pool);
}

uint64_t sql_revision(const sql_pool *pool) {
    return pool->revision | pool->driver->is_shared;
}

static bool writes(sql_mode mode) {
    return mode == SQL_WRITE || mode == SQL_UPKEEP;
}

static bool is_transaction(sql_mode mode) {
    return mode == SQL_WRITE || mode == SQL_SNAPSHOT;
}

static bool connect_link(const sql_pool *pool, sql_link *link, sql_mode mode, problem *why) {
    if (link->connection && pool->driver->is_alive && !pool->driver->is_alive(link->connection))
        disconnect(pool, link);
    if (!link->connection && why->code == PROBLEM_NONE)
        link->connection = pool->driver->connect(pool->address, writes(mode), why);
    return link->connection;
}

bool sql_hear(sql_pool *pool, double seconds, sql_notice_handler *handle, void *context, problem *why) {
    if (connect_link(pool, &pool->listener, SQL_READ, why))
        pool->driver->hear(pool->listener.connection, seconds, handle, context, why);
    return why->code == PROBLEM_NONE;
}

static sql_link *take_link(sql_pool *pool, sql_mode mode) {
    if (writes(mode) && !pool->driver->is_shared) {
        uv_mutex_lock(&pool->writer_lock);
        pool->revision++;
        return &pool->writer;
    }
    uv_mutex_lock(&pool->lock);
    sql_link *link = pool->idle;
    if (link)
        pool->idle = link->next;
    uv_mutex_unlock(&pool->lock);
    return link ? link : calloc(1, sizeof *link);
}

sql_session sql_open(sql_pool *pool, sql_mode mode, problem *why) {
    sql_session session = {pool, take_link(pool, mode), mode, why};
    if (!session.link)
        refuse_for_memory(why);
    else if (connect_link(pool, session.link, mode, why) && is_transaction(mode))
        sql_run(&session, mode == SQL_WRITE ? pool->driver->begin : pool->driver->begin_snapshot, NULL);
    return session;
}

bool sql_close(sql_session *session) {
    sql_pool *pool = session->pool;
    sql_link *link = session->link;
    if (!link)
        return false;
    if (is_transaction(session->mode))
        sql_run(session, "COMMIT", NULL);
    if (is_transaction(session->mode) && !sql_is_sound(session) && link->connection) {
        /* A failure may have rolled back already, and then this fails harmlessly. */
        problem ignored = {0};
        pool->driver->run(link->connection, "ROLLBACK", NULL, NULL, NULL, &ignored);
        problem_free(&ignored);
    }
    if (link == &pool->writer) {
        pool->revision++;
        uv_mutex_unlock(&pool->writer_lock);
    } else {
        uv_mutex_lock(&pool->lock);
        link->next = pool->idle;
        pool->idle = link;
        uv_mutex_unlock(&pool->lock);
    }
    return sql_is_sound(session);
}

size_t sql_query(sql_session *session, const char *statement, const sql_value *values,
                 sql_row_handler *handle, void *context) {
    if (!session->link || !sql_is_sound(session))
        return 0;
    const size_t rows = session->pool->driver->run(session->link->connection, statement, values, handle,
                                                   context, session->why);
    return sql_is_sound(session) ? rows : 0;
}

static void keep_number(void *number, const sql_value *row) {
    *(int64_t *)number = row[0].integer;
}

int64_t sql_number(sql_session *session, const char *statement, const sql_value *values) {
    int64_t number = 0;
    sql_query(session, statement, values, keep_number, &number);
    return number;
}

static void keep_bytes(void *out, const sql_value *row) {
    buffer_add(out, row[0].data, row[0].size);
}

bool sql_bytes(sql_session *session, const char *statement, const sql_value *values, sp_bytes *bytes) {
    buffer out = {0};
    *bytes = (sp_bytes){0};
    if (sql_query(session, statement, values, keep_bytes, &out))
        return buffer_finish(&out, bytes) || refuse_for_memory(session->why);
    buffer_free(&out);
    return false;
}
