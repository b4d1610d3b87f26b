/* One request and its reply, as a route's handler sees them. A handler may run on any thread, and only one
 * thread holds an exchange at a time. */
#ifndef SERVER_EXCHANGE_H
#define SERVER_EXCHANGE_H

#include "result/resources.h"
#include "store/work_kind.h"
#include "system/spool.h"

#include <stdatomic.h>

enum { REQUEST_ID_SIZE = 65, CALLER_SIZE = 64 };

typedef struct exchange exchange;
typedef struct service service;

/* It fills the reply or the problem, or asks to wait. */
typedef void handler(exchange *call);

/* Where a handler runs. Each lane has threads of its own, so that slow work never queues before quick work.
 */
typedef enum {
    LANE_INLINE, /* on the HTTP thread */
    LANE_STATUS, /* inline where the store is local, else as LANE_READ */
    LANE_READ,
    LANE_WRITE,
    LANE_HEAVY, /* reads meshes, and packs programs */
    LANE_SIMULATE,
    LANE_COUNT
} lane;

typedef enum { NEEDS_NOTHING, NEEDS_READ, NEEDS_WRITE } permission;

typedef enum { BODY_NONE, BODY_FILE, BODY_JOB } body_kind;

typedef struct {
    const char *method; /* NULL ends a table; GET serves HEAD too */
    const char *path;   /* "{id}" stands for one segment */
    handler *handle;
    lane runs_in;
    permission needs;
    body_kind body;
    const char *const *parameters; /* of the query, ending with NULL; or NULL for none */
} route;

struct exchange {
    service *app;
    void *connection;
    const char *method, *path;
    const route *taken;
    char id[MESH_ID_SIZE]; /* from the path, or of what the request made */
    work_kind subject;     /* what the id of a status names; a job unless the handler says otherwise */
    char request_id[REQUEST_ID_SIZE];
    char caller[CALLER_SIZE]; /* the key's name; empty with no keys */
    double began;             /* steady_seconds */
    spool upload;
    size_t max_body_bytes;
    const char *limit_flag; /* which sets that */

    problem why; /* once filled, it is the reply */
    unsigned status;
    buffer headers; /* names and values, each with its NUL */
    sp_bytes body;
    bool streams; /* the body goes on for as long as the handler asks to wait */

    bool may_wait;      /* false when there are too many waiters, the client has gone or the server stops */
    handler *again;     /* see exchange_wait */
    handler *simulates; /* set by a handler that finds it needs LANE_SIMULATE, to go on there */
    double wake_at, patience; /* the latter is the handler's own */
    job_state told_state;     /* what a stream last sent */
    double told_progress;

    /* The one member that the HTTP thread writes while a handler runs. It is watched in LANE_SIMULATE. */
    atomic_bool client_has_gone;
};

/* NULL if the request has none. */
const char *exchange_header(const exchange *call, const char *name);
const char *exchange_parameter(const exchange *call, const char *name);

/* Leaves `*count` as it is if the parameter is absent. */
bool exchange_count(exchange *call, const char *name, size_t least, size_t most, size_t *count);

/* Refuses a query with a parameter that is unknown, empty, not text, or given twice. */
bool exchange_check_query(exchange *call);

/* The body with its Content-Encoding undone. The caller closes it. Not for the HTTP thread. */
bool exchange_take_body(exchange *call, file_view *body);

bool exchange_refuse_size(exchange *call);

/* The seconds of `Prefer: wait=N`, or 0. */
double exchange_preferred_wait(const exchange *call);

/* The value must hold no line break. */
void reply_header(exchange *call, const char *name, const char *value);

/* Takes the bytes. `type` may be NULL for no body. */
void reply_bytes(exchange *call, unsigned status, const char *type, sp_bytes body);
void reply_buffer(exchange *call, unsigned status, const char *type, buffer *body);
void reply_json(exchange *call, unsigned status, json_writer *json);

/* For content that never changes under its `tag`. Returns true after answering 304. */
bool reply_if_unchanged(exchange *call, const char *tag);

/* Sends gzip bytes as they are or unpacked, as the client accepts. It frees them. */
void reply_packed(exchange *call, const char *type, sp_bytes packed);

/* Has `again` run when the job or verification of `id` changes, at the latest at `until`. It may also run for
 * no reason. */
void exchange_wait(exchange *call, handler *again, double until);

/* For the server, once the handlers are done: turns a problem into the reply, and adds the headers that every
 * reply has. */
void exchange_seal(exchange *call);
void exchange_free(exchange *call);

#endif
