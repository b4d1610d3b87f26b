/* SQL over a pool of connections. The store's statements are written once, for every driver. */
#ifndef SERVER_SQL_H
#define SERVER_SQL_H

#include "json/problem.h"

typedef enum { SQL_END, SQL_NULL, SQL_INTEGER, SQL_REAL, SQL_TEXT, SQL_BLOB } sql_type;

/* In a row, text ends with a NUL and lasts until the handler returns. A null has 0 and NULL. */
typedef struct {
    sql_type type;
    int64_t integer;
    double real;
    const char *data;
    size_t size;
} sql_value;

enum { SQL_MAX_VALUES = 32, SQL_MAX_BYTES = 1000000000 };

/* Where servers that share a database notify each other. */
#define SQL_CHANNEL "sawplan"

static inline sql_value sql_integer(int64_t value) {
    return (sql_value){SQL_INTEGER, .integer = value};
}
static inline sql_value sql_real(double value) {
    return (sql_value){SQL_REAL, .real = value};
}
static inline sql_value sql_blob(const char *data, size_t size) {
    return (sql_value){SQL_BLOB, .data = data, .size = size};
}

/* NULL and "" become null. */
sql_value sql_text(const char *text);

/* The values of $1, $2 and so on. */
#define SQL_WITH(...) ((const sql_value[]){__VA_ARGS__, {.type = SQL_END}})

/* `row` ends with SQL_END. To stop, a handler fills the session's problem. */
typedef void sql_row_handler(void *context, const sql_value *row);
typedef void sql_notice_handler(void *context, const char *notice);

typedef struct {
    void *(*connect)(const char *address, bool writes, problem *why);
    void (*disconnect)(void *connection);
    /* Returns the rows that came, or else the rows that changed. `values` and `handle` may be NULL. */
    size_t (*run)(void *connection, const char *statement, const sql_value *values, sql_row_handler *handle,
                  void *context, problem *why);
    /* These two are for a shared database alone. */
    bool (*is_alive)(void *connection);
    void (*hear)(void *connection, double seconds, sql_notice_handler *handle, void *context, problem *why);
    const char *begin, *begin_snapshot;
    /* Other servers use it too, and it takes many writers at once. */
    bool is_shared;
} sql_driver;

extern const sql_driver sqlite_driver, postgres_driver;

typedef struct sql_pool sql_pool;

/* NULL without memory. It connects when first used. */
sql_pool *sql_pool_create(const sql_driver *driver, const char *address);
void sql_pool_destroy(sql_pool *pool);

/* Changes as each write begins and as it ends, and is odd in between. Always odd for a shared database. */
uint64_t sql_revision(const sql_pool *pool);

/* Waits up to `seconds` for notices from a shared database, on a connection of their own, so for one thread.
 * An empty notice comes whenever some may have been missed. */
bool sql_hear(sql_pool *pool, double seconds, sql_notice_handler *handle, void *context, problem *why);

typedef enum {
    SQL_READ,     /* never waits for a writer */
    SQL_SNAPSHOT, /* the same, with every statement seeing one moment */
    SQL_WRITE,    /* one transaction */
    SQL_UPKEEP    /* writes, outside any transaction */
} sql_mode;

/* Once `why` holds a problem, from whatever cause, statements do nothing and the work is rolled back. */
typedef struct {
    sql_pool *pool;
    struct sql_link *link;
    sql_mode mode;
    problem *why;
} sql_session;

sql_session sql_open(sql_pool *pool, sql_mode mode, problem *why);

/* Commits, and returns whether all went well. */
bool sql_close(sql_session *session);

size_t sql_query(sql_session *session, const char *statement, const sql_value *values,
                 sql_row_handler *handle, void *context);

static inline size_t sql_run(sql_session *session, const char *statement, const sql_value *values) {
    return sql_query(session, statement, values, NULL, NULL);
}

/* The first column of the last row, or 0. */
int64_t sql_number(sql_session *session, const char *statement, const sql_value *values);

/* The same for text or bytes, which the caller frees; false, and empty, where there is no row. */
bool sql_bytes(sql_session *session, const char *statement, const sql_value *values, sp_bytes *bytes);

static inline bool sql_is_sound(const sql_session *session) {
    return session->why->code == PROBLEM_NONE;
}

#endif
