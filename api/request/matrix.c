#include "request/matrix.h"

#include "request/scalar_read.h"

#include <stdio.h>
#include <string.h>

enum { SIZE = 4 };

static bool is_list_of_four(const json_value *value) {
    return json_type_of(value) == JSON_ARRAY && json_count(value) == SIZE;
}

static bool is_transform(const double last_row[SIZE]) {
    return last_row[0] == 0 && last_row[1] == 0 && last_row[2] == 0 && last_row[3] == 1;
}

void matrix_read(const json_value *value, double rows[4][4], const job_limits *limits, const char *pointer,
                 problem *why) {
    static const field entry = {.name = "entry", .type = FIELD_NUMBERS, .size = sizeof(double)};
    double read[SIZE][SIZE] = {{0}};
    bool has_shape = is_list_of_four(value);
    bool all_read = true;
    const json_value *row = has_shape ? json_first(value) : NULL;
    for (size_t i = 0; has_shape && i < SIZE; i++, row = json_next(row)) {
        has_shape = is_list_of_four(row);
        const json_value *item = has_shape ? json_first(row) : NULL;
        for (size_t k = 0; has_shape && k < SIZE; k++, item = json_next(item)) {
            char inner[POINTER_SIZE];
            snprintf(inner, sizeof inner, "%.160s/%zu/%zu", pointer, i, k);
            all_read &= scalar_read(&entry, item, &read[i][k], limits, inner, why);
        }
    }
    if (!has_shape)
        problem_add_fault(why, pointer, "must be 4 rows of 4 numbers, as a plan's target.transform is");
    else if (all_read && !is_transform(read[SIZE - 1]))
        problem_add_fault(why, pointer, "must be given as rows, of which the last is [0, 0, 0, 1]");
    else if (all_read)
        memcpy(rows, read, sizeof read);
}

void matrix_write(json_writer *json, const char *key, const double rows[4][4]) {
    if (!is_transform(rows[SIZE - 1])) {
        json_put_null(json, key);
        return;
    }
    json_open_array(json, key, JSON_LINES);
    for (size_t row = 0; row < SIZE; row++)
        json_put_numbers(json, NULL, rows[row], SIZE);
    json_close_array(json);
}
