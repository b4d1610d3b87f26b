/* Finds the lowest safe path of the blade's centre along a plane, by drop-cutter with adaptive sampling.
 *
 * 1. Collect the points that each disc of the head could touch (contacts.c).
 * 2. Drop the head at both ends of the plane: lower it until its first disc touches a point.
 * 3. Drop it midway between two samples. If their chord is too long to be safe, or passes too far above the
 *    new sample, keep that and treat both halves likewise.
 *
 * As a disc moves toward +x, its contact point never moves back. So a drop between two samples tries only the
 * points between their two contacts, and each level of halving visits each point about once. */
#include "drop_cutter.h"

#include "contacts.h"

#include <assert.h>

/* Where the head rolls off an edge, its path is vertical and no chord is short enough. Halving stops at this
 * step in x, which is within SP_ROUNDING_MM. */
#define MIN_STEP_MM 0.001

typedef struct {
    sp_vec2 center;
    size_t contact[SP_CONTACT_KIND_COUNT]; /* for each set, the index of the point that its disc touches */
} sample;

typedef struct {
    const sp_contacts *contacts;
    double longest_chord;
    double max_midpoint_error;
    sp_cl_path *path;
    bool out_of_memory;
} sampler;

/* Drops a disc at `x` on the points `first` to `last` of its set. Returns the height of its centre, or
 * -INFINITY if it meets none. `*contact` becomes the point touched, or else the last that it has passed. */
static double drop_disc(const sp_contact_set *set, double x, size_t first, size_t last, size_t *contact) {
    const sp_vec2 *points = set->points.items;
    const double radius_squared = set->radius * set->radius;
    double highest = -INFINITY;
    size_t touched = first;
    for (size_t i = first; i <= last && i < set->points.count; i++) {
        if (points[i].x > x + set->radius)
            break;
        const double dx = points[i].x - x;
        const double dy_squared = radius_squared - dx * dx;
        const double height = dy_squared < 0 ? -INFINITY : points[i].y + sqrt(dy_squared);
        if (height >= highest)
            touched = i;
        highest = sp_max(highest, height);
    }
    *contact = touched;
    return highest;
}

/* `before` and `after` are samples on either side of `x`, which narrow the search. Either may be NULL. */
static sample drop_head(const sp_contacts *contacts, double x, const sample *before, const sample *after) {
    sample here = {.center = {x, contacts->lowest_center}};
    for (int kind = 0; kind < SP_CONTACT_KIND_COUNT; kind++) {
        const size_t first = before ? before->contact[kind] : 0;
        const size_t last = after ? after->contact[kind] : SIZE_MAX;
        assert(first <= last);
        const double height = drop_disc(&contacts->sets[kind], x, first, last, &here.contact[kind]);
        here.center.y = sp_max(here.center.y, height);
    }
    return here;
}

static void append(sampler *state, sp_vec2 point) {
    sp_cl_path *path = state->path;
    assert(path->count == 0 || path->points[path->count - 1].x <= point.x);
    if (path->count == path->capacity) {
        sp_vec2 *points = sp_grow(path->points, &path->capacity, path->count + 1, sizeof *points);
        if (!points) {
            state->out_of_memory = true;
            return;
        }
        path->points = points;
    }
    path->points[path->count++] = point;
}

/* Appends the path after `from`, up to and including `to`. */
static void subdivide(sampler *state, const sample *from, const sample *to) {
    const sp_vec2 a = from->center;
    const sp_vec2 b = to->center;
    if (b.x - a.x > MIN_STEP_MM) {
        const sample middle = drop_head(state->contacts, (a.x + b.x) / 2, from, to);
        const bool could_gouge = sp_distance2(a, b) > state->longest_chord;
        const bool leaves_stone = (a.y + b.y) / 2 - middle.center.y > state->max_midpoint_error;
        if (could_gouge || leaves_stone) {
            subdivide(state, from, &middle);
            subdivide(state, &middle, to);
            return;
        }
    }
    append(state, to->center);
}

/* Returns false without memory. */
static bool sample_path(const sp_slice_planes *planes, const sp_contacts *contacts, sp_cl_path *path) {
    sampler state = {
        .contacts = contacts,
        .longest_chord = sp_longest_chord(planes, planes->work->head->bodies[SP_BLADE].radius),
        .max_midpoint_error = planes->tolerance / SP_TOLERANCE_PER_MIDPOINT_ERROR,
        .path = path,
    };

    /* The smallest disc that has something to touch sets the longest safe chord. The blade always counts,
     * since it is tried on the stone at each point. */
    for (int kind = 0; kind < SP_CONTACT_KIND_COUNT; kind++) {
        const sp_contact_set *set = &contacts->sets[kind];
        if (set->points.count == 0)
            continue;
        const double chord = sp_longest_chord(planes, set->radius - sp_chord_error(planes));
        state.longest_chord = sp_min(state.longest_chord, chord);
    }

    const sample first = drop_head(contacts, contacts->x_range.low, NULL, NULL);
    const sample last = drop_head(contacts, contacts->x_range.high, &first, NULL);
    append(&state, first.center);
    subdivide(&state, &first, &last);
    return !state.out_of_memory;
}

bool sp_find_cl_path(const sp_slice_planes *planes, size_t plane, sp_cl_path *path) {
    sp_contacts contacts;
    bool ok = sp_find_contacts(planes, sp_plane_offset(planes, plane), &contacts);
    *path = (sp_cl_path){.stone_top = contacts.stone_top, .lowest_center = contacts.lowest_center};
    if (ok && !isinf(contacts.stone_top) && contacts.x_range.low < contacts.x_range.high)
        ok = sample_path(planes, &contacts, path);
    sp_contacts_free(&contacts);
    return ok;
}
