/* A transform: a 4 × 4 matrix, as a list of its rows. */
#ifndef API_MATRIX_H
#define API_MATRIX_H

#include "request/site.h"
#include "json/json_write.h"

/* Adds each fault to `why`, and then leaves `rows` as they were. */
void matrix_read(const json_value *value, double rows[4][4], const job_limits *limits, const char *pointer,
                 problem *why);

/* Null for a matrix whose last row is not that of a transform, which stands for none. */
void matrix_write(json_writer *json, const char *key, const double rows[4][4]);

#endif
