/* Turns a plane's cutter-location (CL) path into passes.
 *
 * 1. Divide the depth into equal step-downs, within the saw's greatest pass depth. They alternate in
 *    direction, and each follows the CL path wherever that is above its level.
 * 2. In each step-down, find the stretches in which the blade meets stone, by trying it at each CL point on
 *    what the step-downs before have left (kerf_section.c).
 * 3. Merge each stretch's points into long moves, within a band that lies wholly above the CL path. This is
 *    polyline simplification by cone intersection (sleeve fitting).
 * 4. Saw those moves, within the pass depth and the area rate (stretch.c). */
#include "passes.h"

#include "drop_cutter.h"
#include "runtime.h"
#include "stretch.h"

#include <assert.h>
#include <stdlib.h>

/* A new pass feeds down through the safety margin, which takes longer than that on a steep part of the rim.
 * It is reckoned as this many margins. */
#define LEAD_IN_MARGINS 2

/* Stone that is thinner than this share of the tolerance is not worth a pass of its own. */
#define SKIN_SHARE (1 - SP_MERGE_BAND_SHARE)

/* One step-down. Its functions number the CL points in the direction of travel. */
typedef struct {
    const sp_slice_planes *planes;
    const sp_cl_path *path;
    sp_kerf_section *section;
    sp_plane_passes *passes;
    sp_vec2 *vertices;     /* scratch space, with room for every CL point */
    double level;          /* the lowest that the blade's centre goes in it */
    double previous_level; /* INFINITY for the first */
    bool is_reversed;      /* it runs toward -x */
} step_down;

/* The lowest that the blade's centre may be at a point, in this step-down. */
static sp_vec2 lowest_at(const step_down *step, size_t index) {
    assert(index < step->path->count);
    const sp_vec2 center = step->path->points[step->is_reversed ? step->path->count - 1 - index : index];
    return (sp_vec2){center.x, sp_max(center.y, step->level)};
}

/* Where a move may end. The middle of the band allows the longest moves, but a level floor needs no band and
 * is cut at its exact height. */
static sp_vec2 vertex_at(const step_down *step, size_t index) {
    const sp_vec2 lowest = lowest_at(step, index);
    const bool is_on_floor = lowest.y <= sp_max(step->level, step->path->lowest_center);
    const double rise = is_on_floor ? 0 : SP_MERGE_BAND_SHARE / 2 * step->planes->tolerance;
    return (sp_vec2){lowest.x, lowest.y + rise};
}

/* The farthest point, up to `last`, that one straight move from `first` reaches within the band. */
static size_t farthest_in_band(const step_down *step, size_t first, size_t last) {
    const sp_vec2 from = vertex_at(step, first);
    const double band = SP_MERGE_BAND_SHARE * step->planes->tolerance;

    /* The cone holds the slopes of the lines that stay in the band at every point so far. */
    sp_span cone = {-INFINITY, INFINITY};
    size_t farthest = first + 1;
    for (size_t next = first + 1; next <= last; next++) {
        const sp_vec2 lowest = lowest_at(step, next);
        const double run = fabs(lowest.x - from.x);
        const double slope = (vertex_at(step, next).y - from.y) / run;
        if (slope >= cone.low && slope <= cone.high)
            farthest = next;
        cone.low = sp_max(cone.low, (lowest.y - from.y) / run);
        cone.high = sp_min(cone.high, (lowest.y + band - from.y) / run);
        if (!(cone.low <= cone.high))
            break;
    }
    return farthest;
}

/* Whether the path from a point to the next is one of its short chords, and not a step off an edge. */
static bool is_short_chord(const step_down *step, size_t index) {
    const double length = sp_distance2(lowest_at(step, index), lowest_at(step, index + 1));
    return length <= sp_longest_chord(step->planes, step->section->radius);
}

/* Steps 3 and 4. The blade meets stone at `first` and `last`, so it starts a point sooner and ends one later.
 */
static void add_stretch(const step_down *step, size_t first, size_t last) {
    assert(first <= last);
    if (first > 0 && is_short_chord(step, first - 1))
        first--;
    if (last + 1 < step->path->count && is_short_chord(step, last))
        last++;
    size_t count = 0;
    size_t at = first;
    step->vertices[count++] = vertex_at(step, at);
    while (at < last) {
        at = farthest_in_band(step, at, last);
        step->vertices[count++] = vertex_at(step, at);
    }
    sp_saw_stretch(step->section, step->vertices, count, step->passes);
}

/* The length of air that takes as long to feed through as to lift over. A lift is about the blade's radius.
 */
static double longest_fed_gap(const step_down *step) {
    const sp_head_model *head = step->planes->work->head;
    const double lead_in = LEAD_IN_MARGINS * (head->margin + step->planes->cell);
    return lead_in + 2 * step->section->radius * head->saw.feed_mm_min / head->rapid;
}

/* Step 2. */
static void add_step_down(const step_down *step) {
    const double skin = SKIN_SHARE * step->planes->tolerance;
    const double longest_gap = longest_fed_gap(step);
    bool is_in_stretch = false;
    size_t first_cut = 0;
    size_t last_cut = 0;
    double gap = 0; /* the path's length since the last cut, up to the point before this one */
    sp_section_start_trial(step->section);
    for (size_t i = 0; i < step->path->count && step->passes->status == SP_OK; i++) {
        const sp_vec2 center = lowest_at(step, i);
        /* A pass that is cutting goes on to the very end of its stone. A thread of it could hold a heavy
         * piece in the plan, and would break on the machine. */
        const bool is_cutting = is_in_stretch && last_cut + 1 == i;
        if (center.y >= step->previous_level ||
            !sp_section_try_disc(step->section, center, is_cutting ? 0 : skin)) {
            if (is_in_stretch)
                gap += sp_distance2(lowest_at(step, i - 1), center);
            continue;
        }
        if (is_in_stretch && gap > longest_gap) {
            add_stretch(step, first_cut, last_cut);
            is_in_stretch = false;
        }
        if (!is_in_stretch)
            first_cut = i;
        is_in_stretch = true;
        last_cut = i;
        gap = 0;
    }
    if (is_in_stretch)
        add_stretch(step, first_cut, last_cut);
}

/* The lowest CL point at which the blade meets stone, or `top` if there is none. */
static double deepest_cut(const step_down *step, double top) {
    double deepest = top;
    sp_section_start_trial(step->section);
    for (size_t i = 0; i < step->path->count; i++) {
        const sp_vec2 center = step->path->points[i];
        if (center.y < deepest && sp_section_try_disc(step->section, center, 0))
            deepest = center.y;
    }
    return deepest;
}

/* Step 1. */
static void add_step_downs(step_down *step) {
    /* The blade's centre goes from where the rim touches the stone's top to the deepest place that cuts. */
    const sp_workpiece *work = step->planes->work;
    const double top = step->path->stone_top + step->section->radius;
    const double deepest = deepest_cut(step, top);
    if (!(deepest < top))
        return;

    /* A pass may leave the tolerance to the next, so the step-down is that much less. */
    const double max_depth = work->head->saw.max_pass_depth_mm;
    const double step_depth = sp_max(max_depth - step->planes->tolerance, max_depth / 2);
    const size_t count = (size_t)sp_max(ceil((top - deepest) / step_depth), 1);

    for (size_t number = 1; number <= count && step->passes->status == SP_OK; number++) {
        step->level = deepest + (top - deepest) * (double)(count - number) / (double)count;
        add_step_down(step);
        step->previous_level = step->level;
        step->is_reversed = !step->is_reversed;
        if (sp_cancelled(work->runtime))
            step->passes->status = SP_CANCELLED;
    }
}

void sp_plan_passes(const sp_slice_planes *planes, size_t plane, sp_plane_passes *passes) {
    assert(passes->count == 0 && passes->status == SP_OK);
    sp_cl_path path;
    sp_kerf_section section = {0};
    step_down step = {
        .planes = planes,
        .path = &path,
        .section = &section,
        .passes = passes,
        .previous_level = INFINITY,
        /* Neighbouring planes start in opposite directions, which makes a zigzag. */
        .is_reversed = plane % 2 == 1,
    };
    if (sp_find_cl_path(planes, plane, &path) && sp_kerf_section_create(&section, planes, plane))
        step.vertices = calloc(path.count + 1, sizeof *step.vertices);
    if (step.vertices) {
        add_step_downs(&step);
        for (int column = 0; passes->floor && column < planes->columns; column++)
            passes->floor[column] = (float)section.floor[column];
    } else {
        passes->status = SP_NO_MEMORY;
    }
    free(step.vertices);
    sp_kerf_section_free(&section);
    free(path.points);
}
