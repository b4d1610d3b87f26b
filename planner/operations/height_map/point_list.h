/* A growing list of points in a plane. */
#ifndef SP_POINT_LIST_H
#define SP_POINT_LIST_H

#include "fail.h"
#include "vec.h"

/* A zeroed list is empty. Its owner frees `items`. */
typedef struct {
    sp_vec2 *items;
    size_t count, capacity;
    bool out_of_memory; /* A point was lost. It stays set, so one check serves after many additions. */
} sp_point_list;

static inline void sp_point_list_add(sp_point_list *list, sp_vec2 point) {
    if (list->count == list->capacity) {
        sp_vec2 *items = sp_grow(list->items, &list->capacity, list->count + 1, sizeof *items);
        if (!items) {
            list->out_of_memory = true;
            return;
        }
        list->items = items;
    }
    list->items[list->count++] = point;
}

/* Adds evenly spaced points from `from` to `to`, both included, less than `spacing` apart. */
static inline void sp_point_list_add_segment(sp_point_list *list, sp_vec2 from, sp_vec2 to, double spacing) {
    const int steps = (int)(sp_distance2(from, to) / spacing) + 1;
    for (int step = 0; step <= steps; step++)
        sp_point_list_add(list, sp_lerp2(from, to, (double)step / steps));
}

#endif
