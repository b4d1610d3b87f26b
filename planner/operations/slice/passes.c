/* From the lowest hub along a plane to passes: level by level, only where there is stone, and in few moves.
 */
#include "section.h"

#include "fail.h"

#include <stdlib.h>

/* A pass runs above the lowest hub by no more than this share of the tolerance. */
#define CORRIDOR 0.6

typedef struct {
    const sp_comb *comb;
    const sp_hub_path *path;
    sp_row *row;
    double level, last_level; /* the lowest for the hub in this pass and in the one before */
    bool runs_back;
} layer;

static size_t place(const layer *pass, size_t index) {
    return pass->runs_back ? pass->path->hub.count - 1 - index : index;
}

static sp_vec2 hub_at(const layer *pass, size_t index) {
    const sp_vec2 hub = pass->path->hub.points[place(pass, index)];
    return (sp_vec2){hub.x, sp_max(hub.y, pass->level)};
}

static bool cuts_at(const layer *pass, size_t index) {
    return hub_at(pass, index).y < sp_min(pass->path->contact.points[place(pass, index)].x, pass->last_level);
}

/* Going down brings more of the rim into the stone, so the breadth square to the feed grows. */
static double feed_for(const layer *pass, sp_vec2 from, sp_vec2 to) {
    const sp_head_model *head = pass->comb->work->head;
    const double radius = head->bodies[SP_BLADE].radius;
    if (isinf(head->saw.max_area_rate_mm2_min))
        return head->saw.feed_mm_min;
    const double depth =
        sp_min(pass->last_level, pass->path->top + radius) + pass->comb->tolerance - sp_min(from.y, to.y);
    const double arc = acos(1 - sp_clamp(depth / radius, 0, 1)),
                 dive = sp_max(atan2(from.y - to.y, fabs(to.x - from.x)), 0);
    const double breadth = radius * (cos(sp_max(dive - arc, 0)) - cos(dive + arc));
    return sp_max(
        floor(1000 * sp_min(head->saw.feed_mm_min, head->saw.max_area_rate_mm2_min / breadth)) / 1000, 0.001);
}

static void add_stride(const layer *pass, sp_stride stride) {
    sp_row *row = pass->row;
    sp_stride *strides = sp_grow(row->strides, &row->room, row->count + 1, sizeof *strides);
    if (!strides) {
        row->status = SP_NO_MEMORY;
        return;
    }
    row->strides = strides;
    strides[row->count] = stride;
    if (++row->count > pass->comb->work->runtime->max_moves)
        row->status = SP_LIMIT_EXCEEDED;
}

/* In the corridor's middle, which makes for long moves; but right on a level floor. */
static sp_vec2 corner_at(const layer *pass, size_t index) {
    const sp_vec2 hub = hub_at(pass, index);
    const bool is_on_floor = hub.y <= sp_max(pass->level, pass->path->lowest);
    return (sp_vec2){hub.x, hub.y + (is_on_floor ? 0 : CORRIDOR / 2 * pass->comb->tolerance)};
}

/* Each move goes on for as long as one straight line stays within the corridor. */
static void add_run(const layer *pass, size_t first, size_t last) {
    const sp_vec2 start = corner_at(pass, first);
    /* It starts in air or in the last pass's kerf, unless the travel ends over the stone. */
    const double contact = pass->path->contact.points[place(pass, first)].y;
    const double sawn =
        sp_max(pass->last_level, start.y) + pass->comb->work->head->margin + pass->comb->tolerance;
    const sp_vec2 above = {start.x, sp_max(start.y, sp_min(contact, sawn))};
    add_stride(pass, (sp_stride){start, 0, above.y, feed_for(pass, above, start)});
    while (first < last && pass->row->status == SP_OK) {
        const sp_vec2 from = corner_at(pass, first);
        sp_span slopes = {-INFINITY, INFINITY};
        size_t reached = first + 1;
        for (size_t next = first + 1; next <= last && slopes.low <= slopes.high; next++) {
            const sp_vec2 hub = hub_at(pass, next);
            const double run = fabs(hub.x - from.x), slope = (corner_at(pass, next).y - from.y) / run;
            reached = slope >= slopes.low && slope <= slopes.high ? next : reached;
            slopes.low = sp_max(slopes.low, (hub.y - from.y) / run);
            slopes.high = sp_min(slopes.high, (hub.y + CORRIDOR * pass->comb->tolerance - from.y) / run);
        }
        first = reached;
        add_stride(pass,
                   (sp_stride){corner_at(pass, first), .feed = feed_for(pass, from, corner_at(pass, first))});
    }
}

/* A disc's underside is convex, so over a column it is nowhere higher than at the column's farther edge. */
static void deepen_floor(const sp_comb *comb, sp_vec2 hub, float *floor) {
    const double radius = comb->work->head->bodies[SP_BLADE].radius,
                 from = (hub.x - comb->length.low) / comb->cell;
    for (int column = (int)sp_clamp(from - radius / comb->cell, 0, comb->columns);
         column < comb->columns && column < from + radius / comb->cell; column++) {
        const double far = (fabs(column + 0.5 - from) + 0.5) * comb->cell;
        if (far < radius)
            floor[column] = fminf(floor[column], (float)(hub.y - sqrt(radius * radius - far * far)));
    }
}

static void find_floor(const sp_comb *comb, sp_row *row) {
    const double spacing =
        sp_max(sp_longest_chord(comb, comb->work->head->bodies[SP_BLADE].radius), comb->cell / 2);
    for (int column = 0; column < comb->columns; column++)
        row->floor[column] = INFINITY;
    for (size_t i = 1; i < row->count; i++) {
        const sp_vec2 from = row->strides[i - 1].to, to = row->strides[i].to;
        const int steps = row->strides[i].feed > 0 ? (int)(sp_distance2(from, to) / spacing) + 1 : 0;
        for (int step = 1; step <= steps; step++)
            deepen_floor(comb, sp_lerp2(from, to, (double)step / steps), row->floor);
    }
}

static void add_layer(const layer *pass) {
    const sp_head_model *head = pass->comb->work->head;
    const size_t count = pass->path->hub.count;
    /* Lifting over a shorter gap would take longer than feeding through it. */
    const double shortest_gap = 8 * head->margin;
    size_t first = SIZE_MAX, last = 0;
    for (size_t i = 0; i < count; i++) {
        if (!cuts_at(pass, i))
            continue;
        if (first != SIZE_MAX && i > last + 2 &&
            fabs(hub_at(pass, i - 1).x - hub_at(pass, last + 1).x) > shortest_gap) {
            add_run(pass, first, last + 1);
            first = SIZE_MAX;
        }
        first = first == SIZE_MAX ? i - (i > 0) : first;
        last = i;
    }
    if (first != SIZE_MAX)
        add_run(pass, first, last + (last + 1 < count));
}

static void add_layers(const sp_comb *comb, const sp_hub_path *path, bool runs_back, sp_row *row) {
    const sp_head_model *head = comb->work->head;
    const double start = path->top + head->bodies[SP_BLADE].radius;
    double deepest = start;
    for (size_t i = 0; i < path->hub.count; i++)
        if (path->hub.points[i].y < path->contact.points[i].x)
            deepest = sp_min(deepest, path->hub.points[i].y);
    const double most = head->saw.max_pass_depth_mm;
    const size_t count =
        (size_t)sp_max(ceil((start - deepest) / sp_max(most - comb->tolerance, most / 2)), deepest < start);
    layer pass = {comb, path, row, .last_level = INFINITY, .runs_back = runs_back};
    for (size_t number = 1; number <= count && row->status == SP_OK; number++) {
        pass.level = deepest + (start - deepest) * (double)(count - number) / (double)count;
        add_layer(&pass);
        pass.last_level = pass.level;
        pass.runs_back = !pass.runs_back;
    }
}

void sp_plan_row(const sp_comb *comb, size_t plane, sp_row *row) {
    sp_limits limits;
    sp_hub_path path;
    sp_find_limits(comb, sp_plane_offset(comb, plane), &limits);
    sp_trace_hub(comb, &limits, &path);
    bool has_failed = path.hub.has_failed || path.contact.has_failed;
    for (sp_rest *rest = limits.rests; rest < limits.rests + SP_REST_COUNT; rest++) {
        has_failed |= rest->trail.has_failed;
        free(rest->trail.points);
    }
    row->status = has_failed ? SP_NO_MEMORY : SP_OK;
    if (!has_failed && path.hub.count)
        add_layers(comb, &path, plane % 2, row);
    if (row->floor)
        find_floor(comb, row);
    free(path.hub.points);
    free(path.contact.points);
}
