/* The echo: writes what the table of fields describes. */
#include "request/fields.h"

#include "request/matrix.h"
#include "request/outlines.h"

#include <string.h>

static int stored_int(const char *place) {
    int value = 0;
    memcpy(&value, place, sizeof value);
    return value;
}

static bool is_absent(const field *kind, const char *parent) {
    const char *place = parent + kind->offset;
    if (kind->type == FIELD_NUMBERS)
        return !sp_given(*(const double *)place);
    if (kind->flags & IS_CUT_COUNT)
        return *(const uint32_t *)place == 0;
    if (!(kind->flags & IS_OPTIONAL_PART))
        return false;
    for (const field *member = kind->members; member->name; member++)
        if (!is_absent(member, place))
            return false;
    return true;
}

static void write_object(json_writer *json, const char *key, const field *kind, const char *place) {
    json_open_object(json, key, kind->flags & ON_ONE_LINE ? JSON_ONE_LINE : JSON_LINES);
    for (const field *member = kind->members; member->name; member++)
        if (field_applies(kind->members, member, place) &&
            (!(member->flags & (IS_SHAPE | IS_FOR_SHAPE)) ||
             member->shape == stored_int(place + kind->shape_offset)))
            field_write(json, member->name, member, place);
    json_close_object(json);
}

static void write_list(json_writer *json, const char *key, const field *kind, const char *parent) {
    const size_t count = *(const size_t *)(parent + kind->count_offset);
    json_open_array(json, key, JSON_LINES);
    for (size_t i = 0; i < count; i++)
        write_object(json, NULL, kind, parent + kind->offset + i * kind->item_size);
    json_close_array(json);
}

static void write_numbers(json_writer *json, const char *key, const field *kind, const char *place) {
    double numbers[3] = {0};
    memcpy(numbers, place, kind->size);
    if (kind->size == sizeof(double))
        json_put_number(json, key, numbers[0]);
    else
        json_put_numbers(json, key, numbers, kind->size / sizeof(double));
}

void field_write(json_writer *json, const char *key, const field *root, const void *object) {
    const char *place = (const char *)object + root->offset;
    if (is_absent(root, object)) {
        json_put_null(json, key);
        return;
    }
    switch (root->type) {
    case FIELD_NUMBERS:
        write_numbers(json, key, root, place);
        break;
    case FIELD_INT32:
        json_put_number(json, key, *(const int32_t *)place);
        break;
    case FIELD_UINT32:
        json_put_count(json, key, *(const uint32_t *)place);
        break;
    case FIELD_FLAG:
        json_put_bool(json, key, *(const bool *)place);
        break;
    case FIELD_TEXT:
    case FIELD_MESH_ID:
        json_put_text_or_null(json, key, place);
        break;
    case FIELD_CHOICE:
        json_put_text(json, key, root->choices[stored_int(place)]);
        break;
    case FIELD_OUTLINE:
    case FIELD_OUTLINES:
        outlines_write(json, key, root->type == FIELD_OUTLINES, (const sp_outlines *)place);
        break;
    case FIELD_MATRIX:
        matrix_write(json, key, (const double(*)[4])place);
        break;
    case FIELD_OBJECT:
    case FIELD_MACHINE:
        write_object(json, key, root, place);
        break;
    case FIELD_LIST:
        write_list(json, key, root, object);
        break;
    }
}
