/* Collects what each body of the head could touch in one plane. Seen along the spindle, the blade, flange and
 * motor are discs about one centre, so each needs only a radius and a set of points.
 *
 * 1. Find the stone's top within the kerf. A plane without stone needs nothing more.
 * 2. For each body, collect the obstacles within its width, and for all but the blade the stone too. That is
 *    the stone from before the operation, so a body that clears it also clears every fin.
 * 3. Collect the target's points for the blade (target_contacts.c).
 * 4. Sort each set by x. */
#include "contacts.h"

#include "target_contacts.h"

#include <stdlib.h>

/* A plane whose unit direction has less than this along a machine axis does not move that axis. */
#define MIN_AXIS_COMPONENT 1e-12

/* Unlike fmaxf, this compiles to one instruction. */
static float max_float(float a, float b) {
    return a > b ? a : b;
}

/* Returns the height of the stone between two offsets, and adds its silhouette to `points` in order of x.
 * `points` may be NULL. */
static double add_stone_silhouette(const sp_slice_planes *planes, sp_span across, sp_point_list *points) {
    const double first_row = (across.low - planes->width.low) / planes->cell;
    const double last_row = (across.high - planes->width.low) / planes->cell;

    /* The extra column stays empty. It lies beyond the grid's last edge. */
    float heights[planes->columns + 1];
    for (int column = 0; column <= planes->columns; column++)
        heights[column] = -INFINITY;
    for (int row = (int)sp_clamp(first_row, 0, planes->rows); row < planes->rows && row <= last_row; row++)
        for (int column = 0; column < planes->columns; column++) {
            const float height = planes->ceiling[row * planes->columns + column];
            heights[column] = max_float(height, heights[column]);
        }

    /* Put a point on each edge between columns, at the height of the higher one. */
    double highest = -INFINITY;
    for (int edge = 0; edge <= planes->columns; edge++) {
        const int left = edge > 0 ? edge - 1 : 0;
        const double height = sp_max(heights[edge], heights[left]);
        if (points && !isinf(height))
            sp_point_list_add(points, (sp_vec2){planes->length.low + edge * planes->cell, height});
        highest = sp_max(highest, height);
    }
    return highest;
}

/* Returns the height of the obstacles between two offsets that a disc can reach from `x_range`, and adds
 * their tops to `points`, which may be NULL. */
static double add_obstacle_tops(const sp_slice_planes *planes, sp_span across, sp_span x_range, double radius,
                                sp_point_list *points) {
    const sp_head_model *head = planes->work->head;
    double highest = -INFINITY;
    for (size_t i = 0; i < head->obstacle_count; i++) {
        const sp_box box = head->obstacles[i];
        const sp_span width = sp_box_extent_along(box, planes->across);
        const sp_span length = sp_box_extent_along(box, planes->along);
        const sp_vec2 from = {sp_max(length.low, x_range.low - radius), box.max.z};
        const sp_vec2 to = {sp_min(length.high, x_range.high + radius), box.max.z};
        if (width.high < across.low || width.low > across.high || from.x > to.x)
            continue;
        if (points)
            sp_point_list_add_segment(points, from, to, planes->cell);
        highest = sp_max(highest, box.max.z);
    }
    return highest;
}

/* The blade's centre runs from clear of the stone on one side to clear of it on the other, as far as the
 * machine's travel lets it. */
static sp_span center_x_range(const sp_slice_planes *planes, double offset) {
    const sp_head_model *head = planes->work->head;
    const double overrun =
        head->bodies[SP_BLADE].radius + 2 * (head->margin + planes->cell + planes->tolerance);
    sp_span range = {planes->length.low - overrun, planes->length.high + overrun};

    /* Clip the plane's line to the travel of X, and then of Y. */
    for (int axis = 0; axis < 2; axis++) {
        const double rate = axis ? planes->along.y : planes->along.x;
        const double start = offset * (axis ? planes->across.y : planes->across.x);
        const double to_min = sp_component(head->travel.min, axis) + SP_ROUNDING_MM - start;
        const double to_max = sp_component(head->travel.max, axis) - SP_ROUNDING_MM - start;
        if (fabs(rate) > MIN_AXIS_COMPONENT) {
            range.low = sp_max(range.low, (rate > 0 ? to_min : to_max) / rate);
            range.high = sp_min(range.high, (rate > 0 ? to_max : to_min) / rate);
        } else if (to_min > 0 || to_max < 0) {
            range.high = -INFINITY;
        }
    }
    return range;
}

/* The rim stays above to_z, the centre above the stone, and the head above its floors and within travel. */
static double lowest_center(const sp_slice_planes *planes, double stone_top) {
    const sp_head_model *head = planes->work->head;
    const sp_head_axes axes = sp_head_axes_of(0, planes->rotation_deg);
    const double for_cut = sp_max(planes->to_z + head->bodies[SP_BLADE].radius, stone_top);
    const double for_machine = sp_max(sp_lowest_center(head, &axes), head->travel.min.z) + SP_ROUNDING_MM;
    return sp_max(for_cut, for_machine);
}

/* `set` is NULL for the guard. Its underside is level with the blade's centre and is no disc, so it is kept
 * above the highest thing under it all along the plane. */
static void add_body_contacts(const sp_slice_planes *planes, double offset, sp_body_kind kind,
                              sp_contact_set *set, sp_contacts *contacts) {
    const sp_head_model *head = planes->work->head;
    const sp_body *body = &head->bodies[kind];
    if (!body->present)
        return;
    const sp_span across = {offset + body->low - head->margin, offset + body->high + head->margin};

    /* The points are up to a cell apart. Enlarge the disc by as much as it could sink between two. */
    const double radius = hypot(body->radius + head->margin + sp_chord_error(planes), planes->cell / 2);

    sp_point_list *points = set ? &set->points : NULL;
    double highest = add_obstacle_tops(planes, across, contacts->x_range, radius, points);
    if (kind != SP_BLADE)
        highest = sp_max(highest, add_stone_silhouette(planes, across, points));
    if (set)
        set->radius = radius;
    else
        contacts->lowest_center = sp_max(contacts->lowest_center, highest + head->margin);
}

/* Ties are broken by y, so that the order does not depend on the C library's qsort. */
static int compare_x_then_y(const void *first, const void *second) {
    const sp_vec2 *a = first;
    const sp_vec2 *b = second;
    if (a->x != b->x)
        return a->x < b->x ? -1 : 1;
    return (a->y > b->y) - (a->y < b->y);
}

bool sp_find_contacts(const sp_slice_planes *planes, double offset, sp_contacts *contacts) {
    const sp_body *blade = &planes->work->head->bodies[SP_BLADE];
    *contacts = (sp_contacts){.x_range = center_x_range(planes, offset)};
    sp_contact_set *sets = contacts->sets;

    /* Step 1: the stone in the kerf. */
    const sp_span kerf = {offset + blade->low, offset + blade->high};
    contacts->stone_top = add_stone_silhouette(planes, kerf, NULL);
    contacts->lowest_center = lowest_center(planes, contacts->stone_top);
    if (isinf(contacts->stone_top))
        return true;

    /* Step 2: the bodies. */
    add_body_contacts(planes, offset, SP_BLADE, &sets[SP_CONTACT_OBSTACLES], contacts);
    add_body_contacts(planes, offset, SP_FLANGE, &sets[SP_CONTACT_FLANGE], contacts);
    add_body_contacts(planes, offset, SP_MOTOR, &sets[SP_CONTACT_MOTOR], contacts);
    add_body_contacts(planes, offset, SP_GUARD, NULL, contacts);

    /* Step 3: the target. */
    sets[SP_CONTACT_TARGET].radius = sp_add_target_contacts(planes, offset, &sets[SP_CONTACT_TARGET].points);

    /* Step 4: sort. */
    for (int kind = 0; kind < SP_CONTACT_KIND_COUNT; kind++) {
        sp_point_list *points = &sets[kind].points;
        if (points->out_of_memory)
            return false;
        if (points->count)
            qsort(points->items, points->count, sizeof *points->items, compare_x_then_y);
    }
    return true;
}

void sp_contacts_free(sp_contacts *contacts) {
    for (int kind = 0; kind < SP_CONTACT_KIND_COUNT; kind++)
        free(contacts->sets[kind].points.items);
}
