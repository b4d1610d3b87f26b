/* The one file that uses libpq. Values travel in binary, and rows come one at a time. */
#include "store/sql.h"

#include "request/names.h"

#include <errno.h>
#include <libpq-fe.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { OID_BYTEA = 17, OID_INT8 = 20, OID_INT4 = 23, OID_TEXT = 25, OID_FLOAT8 = 701, BINARY = 1 };

/* A database that says nothing for this long is given up, so that no thread waits for ever. */
enum { SILENCE_MS = 30000 };

typedef struct {
    PGconn *server;
    bool is_broken, is_listening;
} connection;

/* libpq's messages run over several lines, of which the first names the cause. */
static bool refuse_with(problem *why, problem_code code, const char *message) {
    return refuse(why, code, "the database failed: %.*s", (int)strcspn(message, "\n"), message);
}

static bool give_up(connection *link, problem *why) {
    const char *message = PQerrorMessage(link->server);
    link->is_broken = true;
    if (why->code == PROBLEM_NONE)
        refuse_with(why, PROBLEM_UNAVAILABLE, message[0] ? message : "it does not answer");
    return false;
}

static void refuse_for(connection *link, const PGresult *result, problem *why) {
    /* Connection, transaction state, deadlock, resources, locks, and the operator's intervention. */
    static const char *const passing[] = {"08", "25", "40", "53", "55", "57", NULL};
    const char *state = PQresultErrorField(result, PG_DIAG_SQLSTATE);
    const char *message = PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY);
    if (!state || !message) {
        give_up(link, why);
        return;
    }
    const char class[] = {state[0], state[1], '\0'};
    /* After a failover the old primary is read-only, and a new connection finds the new one. */
    link->is_broken |= strcmp(class, "25") == 0;
    if (strcmp(state, "53100") == 0)
        refuse(why, PROBLEM_STORAGE_FULL, "the store has no room; nothing was changed");
    else
        refuse_with(why, names_find(passing, class) >= 0 ? PROBLEM_UNAVAILABLE : PROBLEM_INTERNAL_ERROR,
                    message);
}

/* False if nothing happened in time. */
static bool await_socket(const connection *link, short events, int milliseconds) {
    struct pollfd socket = {PQsocket(link->server), events, 0};
    int ready = 0;
    while ((ready = poll(&socket, 1, milliseconds)) < 0 && errno == EINTR) {
    }
    return ready > 0;
}

static PGresult *next_result(connection *link, problem *why) {
    for (int unsent; (unsent = PQflush(link->server)) != 0 || PQisBusy(link->server);)
        if (unsent < 0 || !await_socket(link, unsent ? POLLIN | POLLOUT : POLLIN, SILENCE_MS) ||
            !PQconsumeInput(link->server)) {
            give_up(link, why);
            return NULL;
        }
    return PQgetResult(link->server);
}

static void write_big_endian(const sql_value *number, unsigned char bytes[8]) {
    uint64_t bits = (uint64_t)number->integer;
    if (number->type == SQL_REAL)
        memcpy(&bits, &number->real, sizeof bits);
    for (int i = 0; i < 8; i++)
        bytes[i] = (unsigned char)(bits >> (56 - 8 * i));
}

/* A null takes the type of its place. One that the statement does not use has none, and must be given some.
 */
static Oid type_of(const sql_value *value, const char *statement, int number) {
    static const Oid types[] = {
        [SQL_INTEGER] = OID_INT8, [SQL_REAL] = OID_FLOAT8, [SQL_TEXT] = OID_TEXT, [SQL_BLOB] = OID_BYTEA};
    char name[16];
    snprintf(name, sizeof name, "$%d", number);
    return value->type != SQL_NULL ? types[value->type] : strstr(statement, name) ? 0 : OID_TEXT;
}

static bool send_statement(connection *link, const char *statement, const sql_value *values, problem *why) {
    unsigned char numbers[SQL_MAX_VALUES][8];
    const char *data[SQL_MAX_VALUES];
    int sizes[SQL_MAX_VALUES], formats[SQL_MAX_VALUES], count = 0;
    Oid types[SQL_MAX_VALUES];
    for (; values && values[count].type != SQL_END; count++) {
        const sql_value *value = &values[count];
        const bool is_number = value->type == SQL_INTEGER || value->type == SQL_REAL;
        if (value->size > SQL_MAX_BYTES)
            return refuse(why, PROBLEM_LIMIT_EXCEEDED, "a file is over the database's limit of 1 GB");
        write_big_endian(value, numbers[count]);
        data[count] = is_number ? (const char *)numbers[count] : value->data;
        sizes[count] = is_number ? 8 : (int)value->size;
        formats[count] = BINARY;
        types[count] = type_of(value, statement, count + 1);
    }
    return (PQsendQueryParams(link->server, statement, count, types, data, sizes, formats, BINARY) &&
            PQsetSingleRowMode(link->server)) ||
           give_up(link, why);
}

static sql_value read_column(const PGresult *result, int column) {
    const Oid type = PQftype(result, column);
    const char *data = PQgetvalue(result, 0, column);
    const size_t size = (size_t)PQgetlength(result, 0, column);
    if (PQgetisnull(result, 0, column))
        return (sql_value){.type = SQL_NULL};
    if (type != OID_INT8 && type != OID_INT4 && type != OID_FLOAT8)
        return (sql_value){type == OID_TEXT ? SQL_TEXT : SQL_BLOB, .data = data, .size = size};
    uint64_t bits = 0;
    double real = 0;
    for (size_t i = 0; i < size; i++)
        bits = bits << 8 | (unsigned char)data[i];
    memcpy(&real, &bits, sizeof real);
    return type == OID_FLOAT8 ? sql_real(real)
                              : sql_integer(type == OID_INT4 ? (int32_t)bits : (int64_t)bits);
}

static void pass_row(const PGresult *result, sql_row_handler *handle, void *context) {
    sql_value row[SQL_MAX_VALUES + 1] = {0};
    for (int i = 0; i < PQnfields(result) && i < SQL_MAX_VALUES; i++)
        row[i] = read_column(result, i);
    handle(context, row);
}

static size_t run(void *opaque, const char *statement, const sql_value *values, sql_row_handler *handle,
                  void *context, problem *why) {
    connection *link = opaque;
    size_t rows = 0;
    if (link->is_broken ? !give_up(link, why) : !send_statement(link, statement, values, why))
        return 0;
    /* Every result is read, also after a problem, so that the connection can be used again. */
    for (PGresult *result; (result = next_result(link, why)); PQclear(result)) {
        const ExecStatusType status = PQresultStatus(result);
        if (why->code != PROBLEM_NONE || status == PGRES_TUPLES_OK)
            continue;
        if (status == PGRES_COMMAND_OK)
            rows = strtoull(PQcmdTuples(result), NULL, 10);
        else if (status != PGRES_SINGLE_TUPLE)
            refuse_for(link, result, why);
        else if (++rows && handle)
            pass_row(result, handle, context);
    }
    return rows;
}

static void disconnect(void *opaque) {
    connection *link = opaque;
    PQfinish(link->server);
    free(link);
}

/* A database that restarted has left a farewell and then the end of the stream: two reads. */
static bool is_alive(void *opaque) {
    const connection *link = opaque;
    for (int read = 0; read < 2; read++)
        if (link->is_broken || !PQconsumeInput(link->server))
            return false;
    return PQtransactionStatus(link->server) == PQTRANS_IDLE;
}

static void ignore_notice(void *context, const char *message) {
    (void)context;
    (void)message;
}

/* libpq would quote a faulty URL, password and all. */
static bool check_url(const char *url, problem *why) {
    const bool has_scheme = strncmp(url, "postgres://", 11) == 0 || strncmp(url, "postgresql://", 13) == 0;
    const char *authority = has_scheme ? strstr(url, "//") + 2 : "";
    const char *user_end = authority + strcspn(authority, "@/");
    /* An @ that libpq does not take for the password's end would make a host or a port of its rest. */
    const bool is_split =
        memchr(user_end + (*user_end == '@'), '@', strcspn(user_end + (*user_end == '@'), "?"));
    PQconninfoOption *parts = has_scheme && !is_split ? PQconninfoParse(url, NULL) : NULL;
    const bool is_valid = parts;
    PQconninfoFree(parts);
    return is_valid ||
           refuse(why, PROBLEM_BAD_REQUEST,
                  "expected postgres://USER:PASSWORD@HOST:PORT/NAME, with @, / and %% in a password "
                  "percent-encoded, and only libpq's parameters after a ?");
}

static bool set_up(connection *link, problem *why) {
    /* A frozen server must not keep its locks, and an accepted job must be on disk. */
    static const char settings[] =
        "SELECT set_config('idle_in_transaction_session_timeout', '10s', false),"
        " set_config('lock_timeout', '20s', false), CASE WHEN current_setting('synchronous_commit') = 'off'"
        " THEN set_config('synchronous_commit', 'on', false) END";
    if (PQstatus(link->server) != CONNECTION_OK || PQsetnonblocking(link->server, 1) != 0)
        return give_up(link, why);
    const char *encoding = PQparameterStatus(link->server, "server_encoding");
    if (encoding && strcmp(encoding, "UTF8") != 0)
        return refuse(why, PROBLEM_UNAVAILABLE, "the database's encoding is %s, and must be UTF8", encoding);
    PQsetNoticeProcessor(link->server, ignore_notice, NULL);
    run(link, settings, NULL, NULL, NULL, why);
    return why->code == PROBLEM_NONE;
}

static void *connect_to(const char *url, bool writes, problem *why) {
    (void)writes;
    /* The URL overrides what stands before it. */
    const char *const names[] = {"connect_timeout",
                                 "keepalives_idle",
                                 "tcp_user_timeout",
                                 "application_name",
                                 "dbname",
                                 "client_encoding",
                                 NULL};
    const char *const values[] = {"5", "10", "20000", "sawplan", url, "UTF8", NULL};
    if (!check_url(url, why))
        return NULL;
    connection *link = calloc(1, sizeof *link);
    if (!link) {
        refuse_for_memory(why);
        return NULL;
    }
    link->server = PQconnectdbParams(names, values, 1);
    if (set_up(link, why))
        return link;
    disconnect(link);
    return NULL;
}

static size_t pass_notices(const connection *link, sql_notice_handler *handle, void *context) {
    size_t count = 0;
    for (PGnotify *notice; (notice = PQnotifies(link->server)); count++) {
        handle(context, notice->extra);
        PQfreemem(notice);
    }
    return count;
}

static void hear(void *opaque, double seconds, sql_notice_handler *handle, void *context, problem *why) {
    connection *link = opaque;
    if (!link->is_listening) {
        run(link, "LISTEN " SQL_CHANNEL, NULL, NULL, NULL, why);
        link->is_listening = why->code == PROBLEM_NONE;
        handle(context, "");
    }
    if (pass_notices(link, handle, context) || !await_socket(link, POLLIN, (int)(1000 * seconds)))
        return;
    if (PQconsumeInput(link->server))
        pass_notices(link, handle, context);
    else
        give_up(link, why);
}

const sql_driver postgres_driver = {connect_to,
                                    disconnect,
                                    run,
                                    is_alive,
                                    hear,
                                    "BEGIN ISOLATION LEVEL READ COMMITTED",
                                    "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY",
                                    .is_shared = true};
