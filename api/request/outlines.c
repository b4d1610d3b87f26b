#include "request/outlines.h"

#include "request/scalar_read.h"

#include <stdio.h>

static bool read_ring(const json_value *ring, sp_outlines *outlines, size_t *used, const job_limits *limits,
                      const char *pointer, problem *why) {
    static const field corner = {"corner", FIELD_NUMBERS, IS_LENGTH | IS_POINT, .size = sizeof(sp_vec2)};
    if (!expect_type(ring, JSON_ARRAY, "an array of [x, y]", pointer, why))
        return false;
    if (json_count(ring) > SP_MAX_CORNERS - *used || outlines->count == SP_MAX_OUTLINES) {
        problem_add_fault(why, pointer, "is over the limit of %d corners in %d outlines", SP_MAX_CORNERS,
                          SP_MAX_OUTLINES);
        return false;
    }
    sp_vec2 *corners = &outlines->corners[*used];
    uint16_t count = 0;
    size_t index = 0;
    for (const json_value *item = json_first(ring); item; item = json_next(item)) {
        char inner[POINTER_SIZE];
        snprintf(inner, sizeof inner, "%.160s/%zu", pointer, index++);
        if (!scalar_read(&corner, item, &corners[count], limits, inner, why))
            return false;
        /* A corner that is repeated, as the first often is at the end, counts once. */
        const sp_vec2 *twin = count ? &corners[json_next(item) ? count - 1 : 0] : NULL;
        count = (uint16_t)(count + (!twin || twin->x != corners[count].x || twin->y != corners[count].y));
    }
    outlines->sizes[outlines->count++] = count;
    *used += count;
    return true;
}

bool outlines_read(const json_value *value, bool are_several, sp_outlines *outlines, const job_limits *limits,
                   const char *pointer, problem *why) {
    size_t used = 0;
    outlines->count = 0;
    if (!are_several)
        return read_ring(value, outlines, &used, limits, pointer, why);
    bool is_read = expect_type(value, JSON_ARRAY, "an array of outlines", pointer, why);
    for (const json_value *ring = is_read ? json_first(value) : NULL; ring && is_read;
         ring = json_next(ring)) {
        char inner[POINTER_SIZE];
        snprintf(inner, sizeof inner, "%.160s/%zu", pointer, outlines->count);
        is_read = read_ring(ring, outlines, &used, limits, inner, why);
    }
    return is_read;
}

void outlines_write(json_writer *json, const char *key, bool are_several, const sp_outlines *outlines) {
    if (!outlines->count) {
        json_put_null(json, key);
        return;
    }
    const sp_vec2 *corner = outlines->corners;
    if (are_several)
        json_open_array(json, key, JSON_ONE_LINE);
    for (size_t ring = 0; ring < outlines->count; ring++) {
        json_open_array(json, are_several ? NULL : key, JSON_ONE_LINE);
        for (size_t i = 0; i < outlines->sizes[ring]; i++, corner++)
            json_put_numbers(json, NULL, (double[]){corner->x, corner->y}, 2);
        json_close_array(json);
    }
    if (are_several)
        json_close_array(json);
}
