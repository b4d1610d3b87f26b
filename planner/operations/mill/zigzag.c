/* Zigzag (direction-parallel) pocketing: parallel rows across a pocket, linked along its boundary.
 *
 * 1. Lay rows evenly over the stone to be cleared.
 * 2. Walk round each ring of the pocket, and list where the rows cross it.
 * 3. Sort the crossings along each row. By the even-odd rule, each pair of them bounds one pass.
 * 4. Cut a pass, and follow the ring to a neighbouring row's pass for as long as one is uncut. Such a chain
 *    is one cell of the decomposition in the paper that orientation.c cites.
 * 5. Retract, and start the next chain at the nearest uncut pass. */
#include "zigzag.h"

#include <assert.h>
#include <stdlib.h>

/* Keeps the number of rows within an int. */
#define MAX_ROWS 1e6

/* A width of a whole number of stepovers gets no further row through rounding. */
#define ROW_COUNT_TOLERANCE 1e-9

/* Keeps the spacing above zero when the stone has no width. */
#define MIN_SPACING_MM 1e-12

/* Starting between two uncut rows splits a chain in two and costs a retract. This exceeds any real distance,
 * so such a start is taken only if there is no other. */
#define SPLIT_PENALTY_MM 1e9

/* The two ways round a ring. */
typedef enum { BACKWARD, FORWARD, NO_WAY } ring_way;

/* Where a row crosses a ring. */
typedef struct {
    sp_vec2 point;
    int row;
    size_t ring;
    size_t edge;          /* the ring's edge that it lies on; edge N runs from the ring's corner N */
    size_t neighbours[2]; /* the next crossing on the ring, for each ring_way */
    size_t other_end;     /* the crossing at the other end of its pass */
    bool is_cut;
} crossing;

typedef struct {
    int row;
    double along;
    size_t crossing;
} sort_key;

typedef struct {
    sp_vec2 along, across; /* unit vectors */
    double first_offset, spacing;
    int count;
} row_layout;

/* The rows are at most `stepover` apart, and the outer ones are half a spacing inside the stone's extent. */
static row_layout lay_out_rows(const sp_level *level, double direction_deg, double stepover) {
    const sp_vec2 along = {cos(direction_deg * SP_DEGREE), sin(direction_deg * SP_DEGREE)};
    const sp_vec2 across = {-along.y, along.x};
    const sp_point_list *stone = &level->to_clear.points;
    const sp_span extent =
        sp_polygon_span((sp_polygon){.corners = stone->items, .count = (int)stone->count}, across);
    const double width = extent.high - extent.low;
    const double count = sp_clamp(ceil(width / stepover - ROW_COUNT_TOLERANCE), 1, MAX_ROWS);
    const double spacing = width / count + MIN_SPACING_MM;
    return (row_layout){
        .along = along,
        .across = across,
        .first_offset = extent.low + spacing / 2,
        .spacing = spacing,
        .count = (int)count,
    };
}

/* A point's place across the rows, which is N on row N. */
static double row_coordinate(const row_layout *rows, sp_vec2 point) {
    return (sp_dot2(point, rows->across) - rows->first_offset) / rows->spacing;
}

/* Lists the crossings in order round each ring, and returns their number. `crossings` may be NULL. */
static size_t list_crossings(const sp_polylines *rings, const row_layout *rows, crossing *crossings) {
    size_t count = 0;
    for (size_t ring = 0; ring < rings->count; ring++) {
        const size_t first_corner = sp_polyline_start(rings, ring);
        const sp_vec2 *corners = &rings->points.items[first_corner];
        const size_t edge_count = rings->ends[ring] - first_corner - 1;
        const size_t first_crossing = count;
        for (size_t edge = 0; edge < edge_count; edge++) {
            /* An edge includes its lower end but not its upper one. So a row through a corner still crosses
             * the ring an even number of times. */
            const double from = row_coordinate(rows, corners[edge]);
            const double to = row_coordinate(rows, corners[edge + 1]);
            const int low = (int)sp_clamp(ceil(sp_min(from, to)), 0, rows->count);
            const int high = (int)sp_clamp(ceil(sp_max(from, to)), 0, rows->count);
            if (!crossings) {
                count += (size_t)(high - low);
                continue;
            }
            for (int i = 0; i < high - low; i++) {
                const int row = from < to ? low + i : high - 1 - i;
                crossings[count] = (crossing){
                    .point = sp_lerp2(corners[edge], corners[edge + 1], (row - from) / (to - from)),
                    .row = row,
                    .ring = ring,
                    .edge = edge,
                    .neighbours = {[BACKWARD] = count - 1, [FORWARD] = count + 1},
                };
                count++;
            }
        }
        assert((count - first_crossing) % 2 == 0);

        /* Close the ring's list of neighbours. */
        if (crossings && count > first_crossing) {
            crossings[first_crossing].neighbours[BACKWARD] = count - 1;
            crossings[count - 1].neighbours[FORWARD] = first_crossing;
        }
    }
    return count;
}

static int compare_row_then_along(const void *first, const void *second) {
    const sort_key *a = first;
    const sort_key *b = second;
    if (a->row != b->row)
        return a->row - b->row;
    if (a->along != b->along)
        return a->along < b->along ? -1 : 1;
    return (a->crossing > b->crossing) - (a->crossing < b->crossing);
}

/* `keys` is scratch space for `count` items. */
static void pair_crossings(crossing *crossings, sort_key *keys, size_t count, sp_vec2 along) {
    for (size_t i = 0; i < count; i++)
        keys[i] =
            (sort_key){.row = crossings[i].row, .along = sp_dot2(crossings[i].point, along), .crossing = i};
    qsort(keys, count, sizeof *keys, compare_row_then_along);
    for (size_t i = 0; i + 1 < count; i += 2) {
        assert(keys[i].row == keys[i + 1].row);
        crossings[keys[i].crossing].other_end = keys[i + 1].crossing;
        crossings[keys[i + 1].crossing].other_end = keys[i].crossing;
    }
}

/* The way round the ring that leads straight to an uncut pass of another row. */
static ring_way way_to_next_pass(const crossing *crossings, const crossing *from) {
    for (ring_way way = BACKWARD; way <= FORWARD; way++) {
        const crossing *neighbour = &crossings[from->neighbours[way]];
        if (!neighbour->is_cut && neighbour->row != from->row)
            return way;
    }
    return NO_WAY;
}

static void feed_to(sp_zigzag *zigzag, sp_vec2 point) {
    sp_point_list *points = &zigzag->lines.points;
    if (points->count)
        zigzag->feed_mm += sp_distance2(points->items[points->count - 1], point);
    sp_point_list_add(points, point);
}

/* Feeds along a ring from one crossing to its neighbour, through the corners between them. */
static void follow_ring(const sp_polylines *rings, const crossing *from, const crossing *to, ring_way way,
                        sp_zigzag *zigzag) {
    assert(from->ring == to->ring);
    const size_t first_corner = sp_polyline_start(rings, from->ring);
    const sp_vec2 *corners = &rings->points.items[first_corner];
    const size_t edge_count = rings->ends[from->ring] - first_corner - 1;
    size_t edge = from->edge;
    while (edge != to->edge) {
        if (way == FORWARD) {
            feed_to(zigzag, corners[edge + 1]);
            edge = (edge + 1) % edge_count;
        } else {
            feed_to(zigzag, corners[edge]);
            edge = (edge + edge_count - 1) % edge_count;
        }
    }
    feed_to(zigzag, to->point);
}

/* The crossing at which to start the next chain, or NULL once every pass is cut. */
static crossing *nearest_start(crossing *crossings, size_t count, sp_vec2 from) {
    crossing *best = NULL;
    double least_cost = INFINITY;
    for (size_t i = 0; i < count; i++) {
        crossing *start = &crossings[i];
        if (start->is_cut)
            continue;
        const crossing *before = &crossings[start->neighbours[BACKWARD]];
        const crossing *after = &crossings[start->neighbours[FORWARD]];
        const bool splits_chain = !before->is_cut && !after->is_cut && abs(before->row - after->row) == 2;
        const double cost = sp_distance2(from, start->point) + (splits_chain ? SPLIT_PENALTY_MM : 0);
        if (cost < least_cost) {
            least_cost = cost;
            best = start;
        }
    }
    return best;
}

/* Adds one chain of passes as a polyline, and returns the point at which it ends. */
static sp_vec2 add_chain(const sp_polylines *rings, crossing *crossings, crossing *start, sp_zigzag *zigzag) {
    sp_point_list_add(&zigzag->lines.points, start->point);
    for (;;) {
        crossing *end = &crossings[start->other_end];
        assert(!start->is_cut && !end->is_cut);
        start->is_cut = true;
        end->is_cut = true;
        feed_to(zigzag, end->point);
        zigzag->passes++;

        const ring_way way = way_to_next_pass(crossings, end);
        if (way == NO_WAY) {
            sp_polylines_end_line(&zigzag->lines);
            return end->point;
        }
        start = &crossings[end->neighbours[way]];
        follow_ring(rings, end, start, way, zigzag);
    }
}

static void link_passes(const sp_polylines *rings, crossing *crossings, size_t count, sp_zigzag *zigzag) {
    sp_vec2 position = crossings[0].point;
    crossing *start = nearest_start(crossings, count, position);
    while (start) {
        if (zigzag->passes)
            zigzag->rapid_mm += sp_distance2(position, start->point);
        position = add_chain(rings, crossings, start, zigzag);
        start = nearest_start(crossings, count, position);
    }
    assert(zigzag->passes == count / 2);
}

bool sp_plan_zigzag(const sp_level *level, double direction_deg, double stepover, sp_zigzag *zigzag) {
    *zigzag = (sp_zigzag){.lines = zigzag->lines};
    zigzag->lines.count = 0;
    zigzag->lines.points.count = 0;
    if (!level->to_clear.count)
        return true;

    const row_layout rows = lay_out_rows(level, direction_deg, stepover);
    const size_t count = list_crossings(&level->pocket, &rows, NULL);
    if (count == 0)
        return true;

    crossing *crossings = calloc(count, sizeof *crossings);
    sort_key *keys = calloc(count, sizeof *keys);
    const bool has_memory = crossings && keys;
    if (has_memory) {
        list_crossings(&level->pocket, &rows, crossings);
        pair_crossings(crossings, keys, count, rows.along);
        link_passes(&level->pocket, crossings, count, zigzag);
    }
    free(crossings);
    free(keys);
    return has_memory && !zigzag->lines.points.out_of_memory;
}

size_t sp_count_passes(const sp_level *level, double direction_deg, double stepover, double *slack_mm) {
    if (!level->to_clear.count)
        return 0;
    const row_layout rows = lay_out_rows(level, direction_deg, stepover);
    const sp_polylines *rings = &level->pocket;

    /* The passes can become fewer in only two ways. First, the stone's width changes the number of rows. */
    const double spare_width = rows.count * (stepover - rows.spacing);
    *slack_mm = sp_min(*slack_mm, sp_min(spare_width, stepover - spare_width));

    /* Second, a row moves past a local extremum: a corner at which a ring turns back across the rows. */
    for (size_t ring = 0; ring < rings->count; ring++) {
        const size_t first = sp_polyline_start(rings, ring);
        const size_t last = rings->ends[ring] - 1;
        for (size_t corner = first; corner < last; corner++) {
            const size_t previous = corner == first ? last - 1 : corner - 1;
            const double before = row_coordinate(&rows, rings->points.items[previous]);
            const double here = row_coordinate(&rows, rings->points.items[corner]);
            const double after = row_coordinate(&rows, rings->points.items[corner + 1]);
            const bool is_extremum = (here - before) * (here - after) >= 0;
            if (is_extremum) {
                const double nearest_row = sp_clamp(round(here), 0, rows.count - 1);
                *slack_mm = sp_min(*slack_mm, rows.spacing * fabs(here - nearest_row));
            }
        }
    }
    return list_crossings(rings, &rows, NULL) / 2;
}
