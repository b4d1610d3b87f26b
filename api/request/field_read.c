/* Walks JSON and the table of fields side by side. */
#include "request/fields.h"

#include "request/matrix.h"
#include "request/names.h"
#include "request/outlines.h"
#include "request/scalar_read.h"
#include "json/utf8.h"

#include <stdio.h>
#include <string.h>

typedef struct {
    const site *shop;
    problem *why;
} reader;

/* An object being filled. Inside a machine, `none` is the same object of a machine that has no limits or
 * parts, and a null copies from it. Elsewhere it is NULL, and a null changes nothing. */
typedef struct {
    char *data;
    const char *none;
} destination;

static void read_value(const reader *in, const field *kind, const json_value *value, destination parent,
                       const char *pointer);

void pointer_join(char joined[POINTER_SIZE], const char *pointer, const char *key) {
    snprintf(joined, POINTER_SIZE, "%s/", pointer);
    size_t used = strlen(joined);
    for (; *key && used + 2 < POINTER_SIZE; key++) {
        if (*key == '~' || *key == '/') {
            joined[used++] = '~';
            joined[used++] = *key == '~' ? '0' : '1';
        } else {
            joined[used++] = *key;
        }
    }
    joined[used] = '\0';
}

static destination enter(destination parent, const field *kind) {
    return (destination){parent.data + kind->offset, parent.none ? parent.none + kind->offset : NULL};
}

static void set_to_none(const field *kind, destination parent) {
    destination place = enter(parent, kind);
    if (kind->type == FIELD_LIST)
        memset(parent.data + kind->count_offset, 0, sizeof(size_t));
    else if (kind->type != FIELD_OBJECT && place.none)
        memcpy(place.data, place.none, kind->size);
    else if (kind->type == FIELD_OBJECT)
        for (const field *member = kind->members; member->name; member++)
            set_to_none(member, place);
}

/* The other fields of an object of an unknown type would only add noise. */
static bool has_usable_type(const reader *in, const field *members, const json_value *object,
                            destination place, const char *pointer) {
    const json_value *type = members[0].flags & IS_TYPE ? json_member(object, members[0].name) : NULL;
    if (!type)
        return true;
    char inner[POINTER_SIZE];
    pointer_join(inner, pointer, members[0].name);
    return scalar_read(members, type, place.data + members[0].offset, &in->shop->limits, inner, in->why);
}

static const char *shape_name(const field *members, int shape) {
    while (!(members->flags & IS_SHAPE) || members->shape != shape)
        members++;
    return members->name;
}

static void choose_shape(const reader *in, const field *kind, const json_value *object, destination place,
                         const char *pointer) {
    const field *chosen = NULL;
    int shape = NO_SHAPE;
    memcpy(&shape, place.data + kind->shape_offset, sizeof shape);
    for (const field *member = kind->members; member->name; member++) {
        if (!(member->flags & (IS_SHAPE | IS_FOR_SHAPE)) || !json_member(object, member->name))
            continue;
        char inner[POINTER_SIZE];
        pointer_join(inner, pointer, member->name);
        /* The table lists the shapes before the fields that depend on them. */
        if (member->flags & IS_FOR_SHAPE) {
            if (shape != NO_SHAPE && shape != member->shape)
                problem_add_fault(in->why, inner, "applies only to a %s given as a %s", kind->name,
                                  shape_name(kind->members, member->shape));
        } else if (chosen) {
            problem_add_fault(in->why, inner, "cannot go with %s: a %s has one shape", chosen->name,
                              kind->name);
        } else {
            chosen = member;
            shape = member->shape;
        }
    }
    memcpy(place.data + kind->shape_offset, &shape, sizeof shape);
}

static void read_object(const reader *in, const field *kind, const json_value *object, destination place,
                        const char *pointer) {
    if (!expect_type(object, JSON_OBJECT, "an object", pointer, in->why) ||
        !has_usable_type(in, kind->members, object, place, pointer))
        return;
    const char *names[MAX_MEMBERS] = {NULL};
    bool seen[MAX_MEMBERS] = {false};
    const field *members[MAX_MEMBERS] = {NULL};
    size_t count = 0;
    for (const field *member = kind->members; member->name; member++)
        if (field_applies(kind->members, member, place.data)) {
            names[count] = member->name;
            members[count++] = member;
        }
    for (const json_value *member = json_first(object); member; member = json_next(member)) {
        char inner[POINTER_SIZE], hint[NAMES_HINT_SIZE] = "";
        pointer_join(inner, pointer, json_key(member));
        int index = names_find(names, json_key(member));
        if (index < 0 || !members[index]) {
            if (in->why->fault_count < MAX_FAULTS)
                names_hint(names, json_key(member), hint);
            problem_add_fault(in->why, inner, "is not a known field; %s", hint);
        } else if (seen[index]) {
            problem_add_fault(in->why, inner, "is given twice");
        } else {
            seen[index] = true;
            if (json_type_of(member) != JSON_NULL)
                read_value(in, members[index], member, place, inner);
            else if (place.none)
                set_to_none(members[index], place);
        }
    }
    if (kind->flags & HAS_SHAPE)
        choose_shape(in, kind, object, place, pointer);
}

static void read_list(const reader *in, const field *kind, const json_value *list, destination parent,
                      const char *pointer) {
    if (!expect_type(list, JSON_ARRAY, "an array", pointer, in->why))
        return;
    const bool has_site_limit = kind->flags & IS_OPERATIONS;
    const size_t count = json_count(list);
    const size_t most = has_site_limit ? in->shop->limits.operations : kind->size / kind->item_size;
    if (count > most) {
        problem_add_fault(in->why, pointer, "has %zu items, over the limit of %zu%s", count, most,
                          has_site_limit ? " (--max-operations)" : "");
        return;
    }
    memcpy(parent.data + kind->count_offset, &count, sizeof count);
    const json_value *item = json_first(list);
    for (size_t i = 0; i < count; i++, item = json_next(item)) {
        char inner[POINTER_SIZE];
        snprintf(inner, sizeof inner, "%.160s/%zu", pointer, i);
        destination place = {parent.data + kind->offset + i * kind->item_size, NULL};
        kind->start_item(place.data);
        read_object(in, kind, item, place, inner);
    }
}

bool is_machine_name(const char *name) {
    char printable[SP_NAME_SIZE];
    snprintf(printable, sizeof printable, "%s", name);
    utf8_make_printable(printable);
    return name[0] && strcmp(printable, name) == 0;
}

/* A whole machine borrows nothing from a named one, so its name need not be known. */
static bool is_whole_machine(const field *kind, const json_value *object) {
    for (const field *member = kind->members; member->name; member++) {
        bool is_given = member->flags & MAY_BE_LEFT_OUT;
        for (const json_value *given = json_first(object); given && !is_given; given = json_next(given))
            is_given = strcmp(json_key(given), member->name) == 0;
        if (!is_given)
            return false;
    }
    return true;
}

static sp_machine bare_machine(const char *name) {
    const sp_range any = {SP_NONE, SP_NONE};
    sp_machine machine = sp_machine_default();
    snprintf(machine.name, sizeof machine.name, "%s", name);
    machine.tilt_deg = machine.rotation_deg = any;
    machine.travel_mm.x = machine.travel_mm.y = machine.travel_mm.z = any;
    machine.floor_mm = machine.head_floor_mm = SP_NONE;
    machine.motor.diameter_mm = machine.motor.length_mm = SP_NONE;
    machine.guard.thickness_mm = machine.guard.margin_mm = SP_NONE;
    machine.rapid_mm_min = machine.rotary_deg_min = SP_NONE;
    machine.pause_min = machine.spin_up_min = machine.tool_change_min = SP_NONE;
    return machine;
}

static void start_machine(const reader *in, const char *name, bool is_whole, sp_machine *machine,
                          const char *pointer) {
    const sp_machine *known = site_machine(in->shop, name);
    if (known) {
        *machine = *known;
    } else if (is_whole && is_machine_name(name)) {
        *machine = bare_machine(name);
    } else {
        const char *names[MAX_MACHINES + 1] = {NULL};
        char hint[NAMES_HINT_SIZE];
        for (size_t i = 0; i < in->shop->machine_count; i++)
            names[i] = in->shop->machines[i].name;
        problem_add_fault(in->why, pointer,
                          "\"%.64s\" is not a known machine (a new one needs every field); %s", name,
                          names_hint(names, name, hint));
    }
}

static void read_machine(const reader *in, const field *kind, const json_value *value, sp_machine *machine,
                         const char *pointer) {
    if (json_type_of(value) == JSON_STRING) {
        start_machine(in, json_string(value), false, machine, pointer);
        return;
    }
    if (!expect_type(value, JSON_OBJECT, "a machine's name or an object", pointer, in->why))
        return;
    const json_value *name = json_member(value, "name");
    if (name && json_type_of(name) == JSON_STRING) {
        char inner[POINTER_SIZE];
        pointer_join(inner, pointer, "name");
        start_machine(in, json_string(name), is_whole_machine(kind, value), machine, inner);
    }
    const sp_machine none = bare_machine(machine->name);
    read_object(in, kind, value, (destination){(char *)machine, (const char *)&none}, pointer);
    /* The name keeps the spelling under which it is known. */
    memcpy(machine->name, none.name, sizeof machine->name);
}

static void read_value(const reader *in, const field *kind, const json_value *value, destination parent,
                       const char *pointer) {
    destination place = enter(parent, kind);
    if (kind->type == FIELD_OBJECT)
        read_object(in, kind, value, place, pointer);
    else if (kind->type == FIELD_LIST)
        read_list(in, kind, value, parent, pointer);
    else if (kind->type == FIELD_MACHINE)
        read_machine(in, kind, value, (sp_machine *)place.data, pointer);
    else if (kind->type == FIELD_OUTLINE || kind->type == FIELD_OUTLINES)
        outlines_read(value, kind->type == FIELD_OUTLINES, (sp_outlines *)place.data, &in->shop->limits,
                      pointer, in->why);
    else if (kind->type == FIELD_MATRIX)
        matrix_read(value, (double(*)[4])place.data, &in->shop->limits, pointer, in->why);
    else
        scalar_read(kind, value, place.data, &in->shop->limits, pointer, in->why);
}

void field_read(const field *root, const json_value *value, void *object, const site *shop,
                const char *pointer, problem *why) {
    read_value(&(reader){shop, why}, root, value, (destination){object, NULL}, pointer);
}
