/* Rows across an area, joined along its edge. A run of rows that needs no lift is one cell of the paper's
 * decomposition; after each, the mill goes to the nearest cell's end. */
#include "levels.h"

#include <stdlib.h>

/* Where a row meets a ring. They are listed in the order of the rings. */
typedef struct {
    sp_vec2 point;
    int row;
    size_t ring, corner; /* it lies on the edge that ends at this corner */
    size_t beside[2];    /* the crossings before and after it on its ring */
    size_t partner;      /* at the other end of its pass */
    bool is_done;
} crossing;

typedef struct {
    int row;
    double along;
    size_t crossing;
} place;

typedef struct {
    sp_vec2 along, across;
    double first, spacing;
    int count;
} rows;

/* Evenly over what is to be cleared, at most `step` apart. */
static rows lay_rows(const sp_level *level, double direction_deg, double step) {
    const sp_vec2 along = {cos(direction_deg * SP_DEGREE), sin(direction_deg * SP_DEGREE)},
                  across = {-along.y, along.x};
    const sp_span span = sp_polygon_span(
        (sp_polygon){level->remaining.points.points, (int)level->remaining.points.count}, across);
    const double count = sp_clamp(ceil((span.high - span.low) / step - 1e-9), 1, 1e6),
                 spacing = (span.high - span.low) / count + 1e-12;
    return (rows){along, across, span.low + spacing / 2, spacing, (int)count};
}

/* In rows from the first. */
static double row_of(const rows *grid, sp_vec2 point) {
    return (sp_dot2(point, grid->across) - grid->first) / grid->spacing;
}

/* Returns how many there are; `found` may be NULL. */
static size_t list_crossings(const sp_lines *rings, const rows *grid, crossing *found) {
    size_t count = 0;
    for (size_t ring = 0; ring < rings->count; ring++) {
        const size_t ring_start = count;
        for (size_t corner = sp_line_start(rings, ring) + 1; corner < rings->ends[ring]; corner++) {
            const sp_vec2 a = rings->points.points[corner - 1], b = rings->points.points[corner];
            const double from = row_of(grid, a), to = row_of(grid, b);
            const int low = (int)sp_clamp(ceil(sp_min(from, to)), 0, grid->count),
                      high = (int)sp_clamp(ceil(sp_max(from, to)), 0, grid->count);
            for (int i = 0; i < high - low; i++, count++) {
                const int row = from < to ? low + i : high - 1 - i;
                if (found)
                    found[count] = (crossing){sp_lerp2(a, b, (row - from) / (to - from)), row, ring, corner,
                                              .beside = {count - 1, count + 1}};
            }
        }
        if (found && count > ring_start) {
            found[ring_start].beside[0] = count - 1;
            found[count - 1].beside[1] = ring_start;
        }
    }
    return count;
}

static int in_reading_order(const void *first, const void *second) {
    const place *a = first, *b = second;
    return a->row != b->row       ? a->row - b->row
           : a->along != b->along ? (a->along > b->along) - (a->along < b->along)
                                  : (a->crossing > b->crossing) - (a->crossing < b->crossing);
}

static void pair_up(crossing *all, place *order, size_t count, sp_vec2 along) {
    for (size_t i = 0; i < count; i++)
        order[i] = (place){all[i].row, sp_dot2(all[i].point, along), i};
    qsort(order, count, sizeof *order, in_reading_order);
    for (size_t i = 0; i < count; i++)
        all[order[i].crossing].partner = order[i ^ 1].crossing;
}

/* The way along the ring to the next row's pass, if that is still to do: 0 back, 1 on, or -1. */
static int way_on(const crossing *all, size_t at) {
    for (int way = 0; way < 2; way++)
        if (!all[all[at].beside[way]].is_done && all[all[at].beside[way]].row != all[at].row)
            return way;
    return -1;
}

static void go_to(sp_zigzag *path, sp_vec2 point) {
    sp_trail *trail = &path->lines.points;
    path->feed_mm += trail->count ? sp_distance2(trail->points[trail->count - 1], point) : 0;
    sp_trail_add(trail, point);
}

static void follow_ring(const sp_lines *rings, const crossing *from, const crossing *to, int way,
                        sp_zigzag *path) {
    const size_t first = sp_line_start(rings, from->ring), length = rings->ends[from->ring] - first - 1;
    for (size_t edge = from->corner - first - 1; edge != to->corner - first - 1;
         edge = (edge + (way ? 1 : length - 1)) % length)
        go_to(path, rings->points.points[first + edge + (size_t)way]);
}

/* A pass in the middle of a cell would split it, so one with a neighbour on each side counts as farther. */
static size_t next_start(const crossing *all, size_t count, sp_vec2 from) {
    size_t best = count;
    double least = INFINITY;
    for (size_t i = 0; i < count; i++) {
        if (all[i].is_done)
            continue;
        const crossing *before = &all[all[i].beside[0]], *after = &all[all[i].beside[1]];
        const bool is_inside = !before->is_done && !after->is_done && abs(before->row - after->row) == 2;
        const double cost = sp_distance2(from, all[i].point) + (is_inside ? 1e9 : 0);
        best = cost < least ? i : best;
        least = sp_min(cost, least);
    }
    return best;
}

static void chain(const sp_lines *rings, crossing *all, size_t count, sp_zigzag *path) {
    sp_vec2 here = all[0].point;
    for (size_t at; (at = next_start(all, count, here)) < count;) {
        path->jump_mm += path->passes ? sp_distance2(here, all[at].point) : 0;
        sp_trail_add(&path->lines.points, all[at].point);
        for (int way = 0; way >= 0; path->passes++) {
            const size_t end = all[at].partner;
            all[at].is_done = all[end].is_done = true;
            go_to(path, here = all[end].point);
            if ((way = way_on(all, end)) < 0)
                continue;
            at = all[end].beside[way];
            follow_ring(rings, &all[end], &all[at], way, path);
            go_to(path, all[at].point);
        }
        sp_lines_end(&path->lines);
    }
}

/* A ring meets rows at least as often as a ring through its turning corners alone would. So the passes cannot
 * get fewer until such a corner meets a row, or a row comes or goes. */
size_t sp_count_passes(const sp_level *level, double direction_deg, double step, double *slack_mm) {
    if (!level->remaining.count)
        return 0;
    const rows grid = lay_rows(level, direction_deg, step);
    const sp_lines *rings = &level->open;
    const double spare = grid.count * (step - grid.spacing);
    *slack_mm = sp_min(*slack_mm, sp_min(spare, step - spare));
    for (size_t ring = 0; ring < rings->count; ring++) {
        const size_t first = sp_line_start(rings, ring), last = rings->ends[ring] - 1;
        for (size_t corner = first; corner < last; corner++) {
            const double here = row_of(&grid, rings->points.points[corner]);
            const double before = row_of(&grid, rings->points.points[(corner == first ? last : corner) - 1]);
            if ((here - before) * (here - row_of(&grid, rings->points.points[corner + 1])) >= 0)
                *slack_mm =
                    sp_min(*slack_mm, grid.spacing * fabs(here - sp_clamp(round(here), 0, grid.count - 1)));
        }
    }
    return list_crossings(rings, &grid, NULL) / 2;
}

bool sp_plan_zigzag(const sp_level *level, double direction_deg, double step, sp_zigzag *path) {
    *path = (sp_zigzag){.lines = path->lines};
    path->lines.count = path->lines.points.count = 0;
    if (!level->remaining.count)
        return true;
    const rows grid = lay_rows(level, direction_deg, step);
    const size_t crossings = list_crossings(&level->open, &grid, NULL);
    crossing *all = calloc(crossings + 1, sizeof *all);
    place *order = calloc(crossings + 1, sizeof *order);
    if (all && order && crossings) {
        list_crossings(&level->open, &grid, all);
        pair_up(all, order, crossings, grid.along);
        chain(&level->open, all, crossings, path);
    }
    const bool done = all && order && !path->lines.points.has_failed;
    free(all);
    free(order);
    return done;
}
