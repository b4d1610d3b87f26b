/* Types that every part of libsawplan shares. Lengths are millimetres, times minutes, angles degrees.
 * The library keeps no global state: calls on separate objects may run on any threads at once. */
#ifndef SAWPLAN_BASE_H
#define SAWPLAN_BASE_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The value of an optional number that is absent: no such limit, part or time. */
#define SP_NONE ((double)NAN)

static inline bool sp_given(double value) {
    return !isnan(value);
}

typedef struct {
    double x, y;
} sp_vec2;

typedef struct {
    double x, y, z;
} sp_vec3;

typedef struct {
    sp_vec3 min, max;
} sp_box;

/* The points p with normal · p = offset. The normal has length 1 and points at the side that goes. */
typedef struct {
    sp_vec3 normal;
    double offset;
} sp_plane;

typedef enum {
    SP_OK,
    SP_INVALID_JOB,
    SP_INVALID_MESH,
    SP_UNSUPPORTED_FORMAT,
    SP_LIMIT_EXCEEDED,
    SP_DOES_NOT_FIT,
    SP_INVALID_PROGRAM,
    SP_CANCELLED,
    SP_NO_MEMORY,
    SP_INTERNAL_ERROR
} sp_status;

/* Filled by a call that fails, and untouched by one that succeeds. */
typedef struct {
    sp_status status;
    char pointer[96]; /* the job field at fault, such as "/saw/kerf_mm"; empty when there is none */
    char detail[512];
} sp_error;

typedef struct {
    const char *code; /* static and stable */
    char detail[400];
} sp_warning;

/* Bytes that the library wrote. A NUL follows the last one and is not counted. */
typedef struct {
    char *data;
    size_t size;
} sp_bytes;

/* A stable lower-case name, such as "invalid_mesh". */
const char *sp_status_name(sp_status status);

/* Leaves `bytes` empty. Safe on zeroed bytes. */
void sp_bytes_free(sp_bytes *bytes);

const char *sp_version(void);

#endif
