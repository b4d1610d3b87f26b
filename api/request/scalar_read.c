#include "request/scalar_read.h"

#include "request/names.h"
#include "json/utf8.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define FAULT(...) (problem_add_fault(why, pointer, __VA_ARGS__), false)

bool expect_type(const json_value *value, json_type type, const char *wanted, const char *pointer,
                 problem *why) {
    static const char *const found[] = {"null", "a boolean", "a number", "a string", "an array", "an object"};
    return json_type_of(value) == type || FAULT("must be %s, not %s", wanted, found[json_type_of(value)]);
}

/* Digits with a sign, a point and an exponent at most: "1,200" and "1 200" could each mean two things. */
static bool read_quoted_number(const char *text, double *number, const char *pointer, problem *why) {
    char *end = NULL;
    text += strspn(text, " ");
    *number = strtod(text, &end);
    if (end > text && end == text + strspn(text, "+-.0123456789eE") && !end[strspn(end, " ")])
        return true;
    return FAULT("must be a number such as 1200 or 3.5, with no unit or separator, not \"%.40s\"", text);
}

static bool read_number(const field *kind, const json_value *value, double *number, const job_limits *limits,
                        const char *pointer, problem *why) {
    *number = json_number(value);
    if (json_type_of(value) == JSON_STRING ? !read_quoted_number(json_string(value), number, pointer, why)
                                           : !expect_type(value, JSON_NUMBER, "a number", pointer, why))
        return false;
    *number += 0.0; /* -0 becomes 0, as the echo writes it */
    if (!isfinite(*number))
        return FAULT("must be a finite number");
    if ((kind->flags & IS_LENGTH) && fabs(*number) > (double)limits->length_mm)
        return FAULT("%.10g mm is beyond the limit of %zu mm (--max-length-mm)", *number, limits->length_mm);
    if ((kind->flags & IS_POSITIVE) && *number <= 0)
        return FAULT("must be above 0, not %g", *number);
    return true;
}

static bool read_numbers(const field *kind, const json_value *value, void *place, const job_limits *limits,
                         const char *pointer, problem *why) {
    const size_t count = kind->size / sizeof(double);
    double numbers[3] = {0};
    bool all_read = true;
    if (count == 1) {
        all_read = read_number(kind, value, numbers, limits, pointer, why);
    } else if (json_type_of(value) != JSON_ARRAY || json_count(value) != count) {
        return FAULT("must be an array of %s", kind->flags & IS_POINT ? "2 numbers, [x, y]"
                                               : count == 2           ? "2 numbers, [least, greatest]"
                                                                      : "3 numbers, [x, y, z]");
    } else {
        const json_value *item = json_first(value);
        for (size_t i = 0; i < count; i++, item = json_next(item)) {
            char inner[POINTER_SIZE];
            snprintf(inner, sizeof inner, "%.160s/%zu", pointer, i);
            all_read &= read_number(kind, item, &numbers[i], limits, inner, why);
        }
    }
    if (all_read)
        memcpy(place, numbers, kind->size);
    return all_read;
}

static bool read_integer(const field *kind, const json_value *value, void *place, const job_limits *limits,
                         const char *pointer, problem *why) {
    double number = 0;
    if (!read_number(kind, value, &number, limits, pointer, why))
        return false;
    const bool counts_cuts = kind->flags & IS_CUT_COUNT;
    const double most = counts_cuts ? (double)limits->cuts : kind->most;
    if (counts_cuts && number > most)
        return FAULT("is over the limit of %zu cuts an operation (--max-cuts)", limits->cuts);
    if (number != floor(number) || number < kind->least || number > most)
        return FAULT("must be a whole number from %.0f to %.0f, not %.15g", kind->least, most, number);
    if (kind->type == FIELD_INT32)
        *(int32_t *)place = (int32_t)number;
    else
        *(uint32_t *)place = (uint32_t)number;
    return true;
}

static bool read_flag(const json_value *value, bool *flag, const char *pointer, problem *why) {
    if (!expect_type(value, JSON_BOOL, "true or false", pointer, why))
        return false;
    *flag = json_bool(value);
    return true;
}

static bool read_choice(const field *kind, const char *text, void *place, const char *pointer, problem *why) {
    char hint[NAMES_HINT_SIZE];
    int index = names_find_any_case(kind->choices, text);
    if (index < 0)
        return FAULT("\"%.60s\" is not known; %s", text, names_hint(kind->choices, text, hint));
    memcpy(place, &index, sizeof index);
    return true;
}

static bool read_string(const field *kind, const json_value *value, void *place, const char *pointer,
                        problem *why) {
    if (!expect_type(value, JSON_STRING, "a string", pointer, why))
        return false;
    const char *text = json_string(value);
    if (!utf8_is_valid(text))
        return FAULT("must not hold a NUL character (\\u0000)");
    if (kind->type == FIELD_CHOICE)
        return read_choice(kind, text, place, pointer, why);
    if (kind->type == FIELD_MESH_ID && !is_mesh_id(text))
        return FAULT("must be a mesh's id: its file's SHA-256 in 64 hexadecimal digits. Leave it out "
                     "when the file comes with the job");
    if (strlen(text) >= kind->size)
        return FAULT("must be at most %zu bytes of UTF-8, not %zu", kind->size - 1, strlen(text));
    strncpy(place, text, kind->size);
    for (char *digit = place; kind->type == FIELD_MESH_ID && *digit; digit++)
        *digit = (char)tolower((unsigned char)*digit);
    return true;
}

bool scalar_read(const field *kind, const json_value *value, void *place, const job_limits *limits,
                 const char *pointer, problem *why) {
    switch (kind->type) {
    case FIELD_NUMBERS:
        return read_numbers(kind, value, place, limits, pointer, why);
    case FIELD_INT32:
    case FIELD_UINT32:
        return read_integer(kind, value, place, limits, pointer, why);
    case FIELD_FLAG:
        return read_flag(value, place, pointer, why);
    default:
        return read_string(kind, value, place, pointer, why);
    }
}
