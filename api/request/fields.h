/* The one description of a request's fields. Reading, laying a job over defaults, wire validation and the
 * echo all walk it. The planner owns the default values (sp_job_default) and the physical ranges
 * (sp_job_check), since it needs them with no JSON at all. */
#ifndef API_FIELDS_H
#define API_FIELDS_H

#include "request/site.h"
#include "json/json_write.h"

typedef enum {
    FIELD_NUMBERS, /* one double, or an array of `size` bytes of them: a range or a vector */
    FIELD_INT32,
    FIELD_UINT32,
    FIELD_FLAG,
    FIELD_TEXT,
    FIELD_MESH_ID,
    FIELD_CHOICE, /* an enumeration, stored as an int */
    FIELD_OUTLINE,
    FIELD_OUTLINES,
    FIELD_MATRIX, /* 4 × 4, as rows; all zeros for none */
    FIELD_OBJECT,
    FIELD_LIST,   /* of objects; replaced as a whole */
    FIELD_MACHINE /* an object that may be given by its name */
} field_type;

enum {
    IS_LENGTH = 1 << 0,     /* held to the limit on lengths */
    IS_CUT_COUNT = 1 << 1,  /* held to the limit on cuts; 0 stands for none */
    IS_OPERATIONS = 1 << 2, /* held to the limit on operations */
    IS_SHAPE = 1 << 3,      /* giving it chooses its object's shape; an object has one */
    IS_FOR_SHAPE = 1 << 4,  /* has a meaning for one shape only */
    HAS_SHAPE = 1 << 5,
    IS_TYPE = 1 << 6,          /* says which other fields its object has */
    IS_FOR_TYPE = 1 << 7,      /* exists only where that type is `shape` */
    IS_OPTIONAL_PART = 1 << 8, /* an object that is null when it has no numbers */
    ON_ONE_LINE = 1 << 9,
    IS_POINT = 1 << 10,       /* two numbers that are no range */
    IS_POSITIVE = 1 << 11,    /* where the planner would take 0 for a number that is left out */
    MAY_BE_LEFT_OUT = 1 << 12 /* even of a machine that has no known name to take it from */
};

enum { MAX_MEMBERS = 24 };

typedef struct field field;

/* Offsets count from the start of the enclosing object. */
struct field {
    const char *name; /* NULL ends a list of members */
    field_type type;
    unsigned flags;
    size_t offset, size;
    double least, most; /* integers */
    const char *const *choices;
    const field *members;           /* of an object, or of each item of a list */
    int shape;                      /* with IS_SHAPE or IS_FOR_SHAPE */
    size_t shape_offset;            /* with HAS_SHAPE; counts from this object's start */
    size_t count_offset, item_size; /* lists */
    void (*start_item)(void *item);
};

extern const field job_field;     /* describes a job_request */
extern const field machine_field; /* describes an sp_machine */

/* Lays `value` over what `object` holds, and adds each fault to `why`. */
void field_read(const field *root, const json_value *value, void *object, const site *shop,
                const char *pointer, problem *why);

/* Whether an object of these members, as it stands at `place`, has this one. */
bool field_applies(const field *members, const field *member, const void *place);

void field_write(json_writer *json, const char *key, const field *root, const void *object);

/* Appends a key to a JSON pointer, escaped, and cut short if it is very long. */
void pointer_join(char joined[POINTER_SIZE], const char *pointer, const char *key);

bool is_machine_name(const char *name);

const char *envelope_type_name(sp_envelope_type type);

#endif
