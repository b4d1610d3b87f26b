/* The one file that uses SQLite. */
#include "store/sql.h"

#include "system/clock.h"
#include "system/files.h"

#include <errno.h>
#include <sqlite3.h>
#include <stdlib.h>
#include <string.h>

enum { BUSY_MS = 10000 };

static bool refuse_for(sqlite3 *database, int code, problem *why) {
    const int kind = code & 0xFF, cause = database ? sqlite3_system_errno(database) : 0;
    if (kind == SQLITE_NOMEM)
        return refuse_for_memory(why);
    if (kind == SQLITE_FULL || ((kind == SQLITE_IOERR || kind == SQLITE_CANTOPEN) && means_disk_full(cause)))
        return refuse(why, PROBLEM_STORAGE_FULL, "the store has no room; nothing was changed");
    return refuse(why, kind == SQLITE_BUSY ? PROBLEM_UNAVAILABLE : PROBLEM_INTERNAL_ERROR,
                  "the store failed: %s", database ? sqlite3_errmsg(database) : sqlite3_errstr(code));
}

static void give_now(sqlite3_context *call, int count, sqlite3_value **arguments) {
    (void)count;
    (void)arguments;
    sqlite3_result_int64(call, wall_clock_ms());
}

static void disconnect(void *database) {
    for (sqlite3_stmt *kept; (kept = sqlite3_next_stmt(database, NULL));)
        sqlite3_finalize(kept);
    sqlite3_close(database);
}

static void *connect_to(const char *path, bool writes, problem *why) {
    /* FULL is what makes an accepted job survive a power cut. */
    static const char writer_settings[] =
        "PRAGMA auto_vacuum = INCREMENTAL; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;"
        "PRAGMA foreign_keys = ON; PRAGMA secure_delete = FAST; PRAGMA journal_size_limit = 16777216;"
        "PRAGMA temp_store = MEMORY";
    sqlite3 *database = NULL;
    const int access = writes ? SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE : SQLITE_OPEN_READONLY;
    int code = sqlite3_open_v2(path, &database, access | SQLITE_OPEN_NOMUTEX, NULL);
    if (code == SQLITE_OK)
        code = sqlite3_busy_timeout(database, BUSY_MS);
    if (code == SQLITE_OK)
        code = sqlite3_create_function(database, "now_ms", 0, SQLITE_UTF8, NULL, give_now, NULL, NULL);
    if (code == SQLITE_OK)
        code = sqlite3_exec(database, writes ? writer_settings : "PRAGMA cache_size = 128", NULL, NULL, NULL);
    if (code == SQLITE_OK)
        return database;
    refuse_for(database, code, why);
    sqlite3_close(database);
    return NULL;
}

/* Statements are a fixed few, so each stays prepared in the connection's own list. */
static int prepare(sqlite3 *database, const char *text, sqlite3_stmt **statement) {
    for (*statement = NULL; (*statement = sqlite3_next_stmt(database, *statement));)
        if (strcmp(sqlite3_sql(*statement), text) == 0)
            return SQLITE_OK;
    return sqlite3_prepare_v3(database, text, -1, SQLITE_PREPARE_PERSISTENT, statement, NULL);
}

static int bind(sqlite3_stmt *statement, const sql_value *values) {
    int code = SQLITE_OK;
    /* To SQLite "$2" is a name, whose place is that of its first use. */
    for (int place = 1; code == SQLITE_OK && place <= sqlite3_bind_parameter_count(statement); place++) {
        const sql_value *value =
            &values[strtol(sqlite3_bind_parameter_name(statement, place) + 1, NULL, 10) - 1];
        if (value->type == SQL_INTEGER)
            code = sqlite3_bind_int64(statement, place, value->integer);
        else if (value->type == SQL_REAL)
            code = sqlite3_bind_double(statement, place, value->real);
        else if (value->type == SQL_TEXT)
            code =
                sqlite3_bind_text64(statement, place, value->data, value->size, SQLITE_STATIC, SQLITE_UTF8);
        else if (value->type == SQL_BLOB)
            code = sqlite3_bind_blob64(statement, place, value->data, value->size, SQLITE_STATIC);
    }
    return code;
}

static sql_value read_column(sqlite3_stmt *statement, int column) {
    const int type = sqlite3_column_type(statement, column);
    if (type == SQLITE_NULL)
        return (sql_value){.type = SQL_NULL};
    if (type == SQLITE_INTEGER)
        return sql_integer(sqlite3_column_int64(statement, column));
    if (type == SQLITE_FLOAT)
        return sql_real(sqlite3_column_double(statement, column));
    sql_value value = {.type = type == SQLITE_TEXT ? SQL_TEXT : SQL_BLOB};
    value.data = type == SQLITE_TEXT ? (const char *)sqlite3_column_text(statement, column)
                                     : sqlite3_column_blob(statement, column);
    value.size = (size_t)sqlite3_column_bytes(statement, column);
    return value;
}

static int step_through(sqlite3_stmt *statement, sql_row_handler *handle, void *context, size_t *rows,
                        const problem *why) {
    const int columns = sqlite3_column_count(statement);
    int code = SQLITE_DONE;
    while (why->code == PROBLEM_NONE && (code = sqlite3_step(statement)) == SQLITE_ROW) {
        sql_value row[SQL_MAX_VALUES + 1];
        for (int i = 0; i < columns; i++)
            row[i] = read_column(statement, i);
        row[columns].type = SQL_END;
        if (sqlite3_errcode(sqlite3_db_handle(statement)) == SQLITE_NOMEM)
            return SQLITE_NOMEM;
        if (handle)
            handle(context, row);
        ++*rows;
    }
    if (!columns)
        *rows = (size_t)sqlite3_changes64(sqlite3_db_handle(statement));
    return code == SQLITE_ROW || code == SQLITE_DONE ? SQLITE_OK : code;
}

static size_t run(void *database, const char *text, const sql_value *values, sql_row_handler *handle,
                  void *context, problem *why) {
    sqlite3_stmt *statement = NULL;
    size_t rows = 0;
    int code = prepare(database, text, &statement);
    if (code == SQLITE_OK && values)
        code = bind(statement, values);
    errno = 0;
    if (code == SQLITE_OK)
        code = step_through(statement, handle, context, &rows, why);
    /* SQLite does not record the cause when a commit's write fails. */
    if ((code & 0xFF) == SQLITE_IOERR && means_disk_full(errno))
        code = SQLITE_FULL;
    if (code != SQLITE_OK)
        refuse_for(database, code, why);
    if (statement) {
        sqlite3_reset(statement);
        sqlite3_clear_bindings(statement);
    }
    return rows;
}

const sql_driver sqlite_driver = {connect_to, disconnect, run, .begin = "BEGIN IMMEDIATE",
                                  .begin_snapshot = "BEGIN"};
