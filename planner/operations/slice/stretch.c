/* Saws along a polyline so that only a plunge, of at most one pass depth, meets a broad arc of the rim.
 *
 * A disc that runs downhill, or toward the end of its kerf, meets stone far up its rim, however thin the
 * layer is. Uphill, or away from that end, it meets only the layer's depth.
 *
 * 1. Plunge at the start, and follow the polyline while each move's chip is within the pass depth.
 * 2. If a move's chip is too broad, lift out. Plunge at the foot of that descent, or else at the move's end,
 *    and saw back by the same rules. Then go on from that plunge.
 * 3. If a move is too broad either way, plunge at both its ends. The stone between is within the layer.
 * 4. Give each move the feed at which its chip keeps to the saw's area rate. */
#include "stretch.h"

#include "fail.h"

#include <assert.h>

/* Feeds are rounded down to the thousandths of a mm/min that a program holds, but never to zero. */
#define FEED_STEPS_PER_MM_MIN 1000
#define MIN_FEED_MM_MIN 0.001

#define NO_VERTEX SIZE_MAX

typedef struct {
    sp_kerf_section *section;
    const sp_saw *saw;
    const sp_vec2 *vertices;
    sp_plane_passes *passes;
    size_t blade_at; /* the vertex at which the last move ended, or NO_VERTEX */
} stretch;

/* Step 4. The area sawn in a minute is the feed times the chip's breadth. */
static double feed_for(const stretch *work, sp_vec2 from, sp_vec2 to) {
    const sp_saw *saw = work->saw;
    if (isinf(saw->max_area_rate_mm2_min))
        return saw->feed_mm_min;
    /* A corner of the chip may stand between two columns, and up to a cell farther out. */
    const double breadth = sp_section_breadth(work->section, from, to) + work->section->planes->cell;
    if (breadth * saw->feed_mm_min <= saw->max_area_rate_mm2_min)
        return saw->feed_mm_min;
    const double steps = floor(FEED_STEPS_PER_MM_MIN * saw->max_area_rate_mm2_min / breadth);
    return sp_max(steps / FEED_STEPS_PER_MM_MIN, MIN_FEED_MM_MIN);
}

static void add_move(stretch *work, sp_vec2 from, sp_slice_move move) {
    sp_plane_passes *passes = work->passes;
    sp_slice_move *moves = sp_grow(passes->moves, &passes->capacity, passes->count + 1, sizeof *moves);
    if (!moves) {
        passes->status = SP_NO_MEMORY;
        return;
    }
    move.feed = feed_for(work, from, move.to);
    sp_section_cut(work->section, from, move.to);
    passes->moves = moves;
    moves[passes->count++] = move;
    if (passes->count > work->section->planes->work->runtime->max_moves)
        passes->status = SP_LIMIT_EXCEEDED;
}

/* Where the rapid ends that comes down toward a vertex. */
static sp_vec2 approach_to(const stretch *work, size_t vertex) {
    const sp_vec2 to = work->vertices[vertex];
    return (sp_vec2){to.x, sp_max(to.y, sp_section_approach_height(work->section, to.x))};
}

static void plunge_to(stretch *work, size_t vertex) {
    const sp_vec2 above = approach_to(work, vertex);
    add_move(work, above,
             (sp_slice_move){.to = work->vertices[vertex], .starts_pass = true, .rapid_to_y = above.y});
    work->blade_at = vertex;
}

/* A pass that is only a plunge. The whole arc is then in contact, so the blade backs off at its feed before
 * the rapid. */
static void plunge_and_back_off(stretch *work, size_t vertex) {
    const sp_vec2 bottom = work->vertices[vertex];
    if (sp_section_breadth(work->section, approach_to(work, vertex), bottom) == 0)
        return;
    plunge_to(work, vertex);
    const sp_slice_planes *planes = work->section->planes;
    const sp_vec2 clear = {bottom.x, bottom.y + planes->tolerance};
    add_move(work, bottom, (sp_slice_move){.to = clear});
    work->blade_at = NO_VERTEX;
}

static void feed_between(stretch *work, size_t from, size_t to) {
    if (work->blade_at != from)
        plunge_to(work, from);
    add_move(work, work->vertices[from], (sp_slice_move){.to = work->vertices[to]});
    work->blade_at = to;
}

static bool is_too_broad(const stretch *work, size_t from, size_t to) {
    const double limit = work->saw->max_pass_depth_mm;
    return !isinf(limit) &&
           sp_section_breadth(work->section, work->vertices[from], work->vertices[to]) > limit;
}

static size_t next_toward(size_t vertex, size_t last) {
    assert(vertex != last);
    return vertex < last ? vertex + 1 : vertex - 1;
}

/* The vertex at which the polyline stops falling, on the way from `vertex` to `last`. */
static size_t foot_of_descent(const stretch *work, size_t vertex, size_t last) {
    while (vertex != last && work->vertices[next_toward(vertex, last)].y < work->vertices[vertex].y)
        vertex = next_toward(vertex, last);
    return vertex;
}

/* The way back from the foot of a descent only climbs, so this calls itself just one deep. */
static void saw_between(stretch *work, size_t first, size_t last) {
    size_t at = first;
    while (at != last && work->passes->status == SP_OK) {
        /* Step 1. */
        const size_t next = next_toward(at, last);
        if (!is_too_broad(work, at, next)) {
            feed_between(work, at, next);
            at = next;
            continue;
        }

        /* Step 2. */
        const size_t foot = foot_of_descent(work, at, last);
        if (foot != at && foot != next) {
            saw_between(work, foot, at);
            at = foot;
            continue;
        }

        /* Step 3, if sawing back is not enough. */
        if (is_too_broad(work, next, at))
            plunge_and_back_off(work, at);
        feed_between(work, next, at);
        at = next;
    }
}

void sp_saw_stretch(sp_kerf_section *section, const sp_vec2 *vertices, size_t count,
                    sp_plane_passes *passes) {
    assert(count > 0);
    stretch work = {
        .section = section,
        .saw = &section->planes->work->head->saw,
        .vertices = vertices,
        .passes = passes,
        .blade_at = NO_VERTEX,
    };
    if (count == 1)
        plunge_and_back_off(&work, 0);
    else
        saw_between(&work, 0, count - 1);
}
