/* Reading the fields that hold no others. */
#ifndef API_SCALAR_READ_H
#define API_SCALAR_READ_H

#include "request/fields.h"

/* Stores `value` at `place`, or adds a fault, leaves `place` as it was and returns false. */
bool scalar_read(const field *kind, const json_value *value, void *place, const job_limits *limits,
                 const char *pointer, problem *why);

/* Adds a fault unless `value` is of that type. `wanted` reads like "an object". */
bool expect_type(const json_value *value, json_type type, const char *wanted, const char *pointer,
                 problem *why);

#endif
