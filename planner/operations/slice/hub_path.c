/* Dropping the head on its rests, at places that are halved until the line between two is safe and close. A
 * disc that moves on never rests on an earlier point, so between two places only the points between theirs
 * are tried. */
#include "section.h"

/* Where the head rolls off an edge, its path is upright to within this, in mm. */
#define FINEST_STEP 0.001

typedef struct {
    sp_vec2 hub;
    sp_vec2 contact;
    size_t resting[SP_REST_COUNT];
} station;

typedef struct {
    const sp_comb *comb;
    const sp_limits *limits;
    double longest_chord;
    sp_hub_path *path;
} tracer;

static double drop(const sp_rest *rest, double x, size_t first, size_t last, size_t *resting) {
    const sp_vec2 *points = rest->trail.points;
    const double square = rest->radius * rest->radius;
    double highest = -INFINITY;
    *resting = first;
    for (size_t i = first; i <= last && i < rest->trail.count && points[i].x <= x + rest->radius; i++) {
        const double room = square - (points[i].x - x) * (points[i].x - x);
        const double height = room < 0 ? -INFINITY : points[i].y + sqrt(room);
        *resting = height >= highest ? i : *resting;
        highest = sp_max(highest, height);
    }
    return highest;
}

static station station_at(const tracer *work, double x, const station *before, const station *after) {
    station here = {.hub = {x, work->limits->lowest}};
    for (int i = 0; i < SP_REST_COUNT; i++) {
        const double height = drop(&work->limits->rests[i], x, before ? before->resting[i] : 0,
                                   after ? after->resting[i] : SIZE_MAX, &here.resting[i]);
        if (i >= SP_REST_STONE)
            *(i == SP_REST_BITE ? &here.contact.x : &here.contact.y) = height;
        else
            here.hub.y = sp_max(here.hub.y, height);
    }
    return here;
}

static void keep(const tracer *work, const station *at) {
    sp_trail_add(&work->path->hub, at->hub);
    sp_trail_add(&work->path->contact, at->contact);
}

static void trace(const tracer *work, const station *from, const station *to) {
    if (to->hub.x - from->hub.x > FINEST_STEP) {
        const station middle = station_at(work, (from->hub.x + to->hub.x) / 2, from, to);
        if (sp_distance2(from->hub, to->hub) > work->longest_chord ||
            (from->hub.y + to->hub.y) / 2 - middle.hub.y > work->comb->tolerance / 16) {
            trace(work, from, &middle);
            trace(work, &middle, to);
            return;
        }
    }
    keep(work, to);
}

void sp_trace_hub(const sp_comb *comb, const sp_limits *limits, sp_hub_path *path) {
    tracer work = {comb, limits, INFINITY, path};
    *path = (sp_hub_path){.top = limits->top, .lowest = limits->lowest};
    if (isinf(limits->top) || !(limits->range.low < limits->range.high))
        return;
    for (const sp_rest *rest = limits->rests; rest < limits->rests + SP_REST_COUNT; rest++)
        if (rest->trail.count)
            work.longest_chord =
                sp_min(work.longest_chord, sp_longest_chord(comb, rest->radius - sp_chord_sag(comb)));
    const station first = station_at(&work, limits->range.low, NULL, NULL);
    const station last = station_at(&work, limits->range.high, &first, NULL);
    keep(&work, &first);
    trace(&work, &first, &last);
}
