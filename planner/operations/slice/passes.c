/* Turns a plane's cutter-location (CL) path into passes.
 *
 * 1. Divide the depth into equal step-downs, within the saw's greatest pass depth. They alternate in
 *    direction, and each follows the CL path wherever that is above its level.
 * 2. In each step-down, find the stretches that cut new stone. Each becomes a pass.
 * 3. Merge each pass's points into long moves, within a band that lies wholly above the CL path. This is
 *    polyline simplification by cone intersection (sleeve fitting).
 * 4. Give each move the feed that the saw's area rate allows.
 * 5. Record how deep the finished kerf is. */
#include "passes.h"

#include "drop_cutter.h"
#include "fail.h"

#include <assert.h>
#include <stdlib.h>

/* The blade feeds through a gap of up to this many safety margins, since a retract would take longer. */
#define MIN_RETRACT_GAP_MARGINS 8

/* Feeds are rounded down to the thousandths of a mm/min that a program holds, but never to zero. */
#define FEED_STEPS_PER_MM_MIN 1000
#define MIN_FEED_MM_MIN 0.001

/* One step-down. Its functions number the CL points in the direction of travel. */
typedef struct {
    const sp_slice_planes *planes;
    const sp_cl_path *path;
    sp_plane_passes *passes;
    double level;          /* the lowest that the blade's centre goes in it */
    double previous_level; /* INFINITY for the first */
    bool is_reversed;      /* it runs toward -x */
} step_down;

static const sp_cl_point *cl_point_at(const step_down *step, size_t index) {
    assert(index < step->path->count);
    return &step->path->points[step->is_reversed ? step->path->count - 1 - index : index];
}

/* The lowest that the blade's centre may be at a point, in this step-down. */
static sp_vec2 lowest_at(const step_down *step, size_t index) {
    const sp_vec2 center = cl_point_at(step, index)->center;
    return (sp_vec2){center.x, sp_max(center.y, step->level)};
}

static bool cuts_new_stone_at(const step_down *step, size_t index) {
    return lowest_at(step, index).y < sp_min(cl_point_at(step, index)->engage_y, step->previous_level);
}

/* Where a move may end. The middle of the band allows the longest moves, but a level floor needs no band and
 * is cut at its exact height. */
static sp_vec2 vertex_at(const step_down *step, size_t index) {
    const sp_vec2 lowest = lowest_at(step, index);
    const bool is_on_floor = lowest.y <= sp_max(step->level, step->path->lowest_center);
    const double rise = is_on_floor ? 0 : SP_MERGE_BAND_SHARE / 2 * step->planes->tolerance;
    return (sp_vec2){lowest.x, lowest.y + rise};
}

/* The area sawn in a minute is the feed times the width of the engaged arc, measured square to the move. */
static double feed_for(const step_down *step, sp_vec2 from, sp_vec2 to) {
    const sp_head_model *head = step->planes->work->head;
    const sp_saw *saw = &head->saw;
    if (isinf(saw->max_area_rate_mm2_min))
        return saw->feed_mm_min;

    const double radius = head->bodies[SP_BLADE].radius;
    const double uncut_y = sp_min(step->previous_level, step->path->stone_top + radius);
    const double depth = uncut_y + step->planes->tolerance - sp_min(from.y, to.y);
    const double engagement_angle = acos(1 - sp_clamp(depth / radius, 0, 1));

    /* A level move engages a width equal to its depth. A descent also engages the rim behind the centre. */
    const double descent_angle = sp_max(atan2(from.y - to.y, fabs(to.x - from.x)), 0);
    const double width =
        radius * (cos(sp_max(descent_angle - engagement_angle, 0)) - cos(descent_angle + engagement_angle));

    const double feed = sp_min(saw->feed_mm_min, saw->max_area_rate_mm2_min / width);
    return sp_max(floor(FEED_STEPS_PER_MM_MIN * feed) / FEED_STEPS_PER_MM_MIN, MIN_FEED_MM_MIN);
}

static void add_move(const step_down *step, sp_slice_move move) {
    assert(move.feed > 0);
    sp_plane_passes *passes = step->passes;
    sp_slice_move *moves = sp_grow(passes->moves, &passes->capacity, passes->count + 1, sizeof *moves);
    if (!moves) {
        passes->status = SP_NO_MEMORY;
        return;
    }
    passes->moves = moves;
    moves[passes->count++] = move;
    if (passes->count > step->planes->work->runtime->max_moves)
        passes->status = SP_LIMIT_EXCEEDED;
}

/* A pass starts in air or in the previous step-down's kerf, unless the machine's travel ends over the stone.
 * The rapid ends where the blade comes near the uncut stone or near that kerf's floor, whichever is lower. */
static void add_plunge(const step_down *step, size_t index) {
    const sp_slice_planes *planes = step->planes;
    const sp_vec2 start = vertex_at(step, index);
    const double near_stone = cl_point_at(step, index)->approach_y;
    const double near_kerf_floor =
        sp_max(step->previous_level, start.y) + planes->work->head->margin + planes->tolerance;
    const sp_vec2 above = {start.x, sp_max(start.y, sp_min(near_stone, near_kerf_floor))};
    const sp_slice_move plunge = {
        .to = start,
        .feed = feed_for(step, above, start),
        .starts_pass = true,
        .rapid_to_y = above.y,
    };
    add_move(step, plunge);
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

static void add_pass(const step_down *step, size_t first, size_t last) {
    assert(first <= last);
    add_plunge(step, first);
    size_t at = first;
    while (at < last && step->passes->status == SP_OK) {
        const size_t next = farthest_in_band(step, at, last);
        const sp_vec2 to = vertex_at(step, next);
        add_move(step, (sp_slice_move){.to = to, .feed = feed_for(step, vertex_at(step, at), to)});
        at = next;
    }
}

/* Each pass runs from the point before it first cuts to the point after it last cuts. */
static void add_step_down(const step_down *step) {
    const size_t count = step->path->count;
    const double min_gap = MIN_RETRACT_GAP_MARGINS * step->planes->work->head->margin;
    bool is_in_pass = false;
    size_t start = 0;
    size_t last_cut = 0;
    for (size_t i = 0; i < count; i++) {
        if (!cuts_new_stone_at(step, i))
            continue;
        const bool follows_gap = is_in_pass && i > last_cut + 2;
        if (follows_gap && fabs(lowest_at(step, i - 1).x - lowest_at(step, last_cut + 1).x) > min_gap) {
            add_pass(step, start, last_cut + 1);
            is_in_pass = false;
        }
        if (!is_in_pass) {
            start = i > 0 ? i - 1 : 0;
            is_in_pass = true;
        }
        last_cut = i;
    }
    if (is_in_pass)
        add_pass(step, start, last_cut + 1 < count ? last_cut + 1 : last_cut);
}

static void add_step_downs(const sp_slice_planes *planes, const sp_cl_path *path, bool starts_reversed,
                           sp_plane_passes *passes) {
    /* The blade's centre goes from where the rim touches the stone's top to the deepest place that cuts. */
    const sp_head_model *head = planes->work->head;
    const double top = path->stone_top + head->bodies[SP_BLADE].radius;
    double deepest = top;
    for (size_t i = 0; i < path->count; i++)
        if (path->points[i].center.y < path->points[i].engage_y)
            deepest = sp_min(deepest, path->points[i].center.y);
    if (!(deepest < top))
        return;

    /* A pass may run high by the tolerance and leave that to the next, so the step-down is that much less. */
    const double max_depth = head->saw.max_pass_depth_mm;
    const double step_depth = sp_max(max_depth - planes->tolerance, max_depth / 2);
    const size_t count = (size_t)sp_max(ceil((top - deepest) / step_depth), 1);

    step_down step = {
        .planes = planes,
        .path = path,
        .passes = passes,
        .previous_level = INFINITY,
        .is_reversed = starts_reversed,
    };
    for (size_t number = 1; number <= count && passes->status == SP_OK; number++) {
        step.level = deepest + (top - deepest) * (double)(count - number) / (double)count;
        add_step_down(&step);
        step.previous_level = step.level;
        step.is_reversed = !step.is_reversed;
    }
}

/* Lowers the kerf's floor to the blade at one place. */
static void lower_floor(const sp_slice_planes *planes, sp_vec2 center, float *floor) {
    const double radius = planes->work->head->bodies[SP_BLADE].radius;
    const double center_cells = (center.x - planes->length.low) / planes->cell;
    const double radius_cells = radius / planes->cell;
    const int first = (int)sp_clamp(center_cells - radius_cells, 0, planes->columns);
    for (int column = first; column < planes->columns && column < center_cells + radius_cells; column++) {
        /* Over a column, the rim is highest at the edge that is farther from the centre. */
        const double dx = (fabs(column + 0.5 - center_cells) + 0.5) * planes->cell;
        if (dx < radius)
            floor[column] = fminf(floor[column], (float)(center.y - sqrt(radius * radius - dx * dx)));
    }
}

/* The blade is sampled along each move, so the floor found is never below the true one. */
static void find_floor(const sp_slice_planes *planes, sp_plane_passes *passes) {
    const double radius = planes->work->head->bodies[SP_BLADE].radius;
    const double spacing = sp_max(sp_longest_chord(planes, radius), planes->cell / 2);
    for (int column = 0; column < planes->columns; column++)
        passes->floor[column] = INFINITY;
    for (size_t i = 1; i < passes->count; i++) {
        if (passes->moves[i].starts_pass)
            continue;
        const sp_vec2 from = passes->moves[i - 1].to;
        const sp_vec2 to = passes->moves[i].to;
        const int samples = (int)(sp_distance2(from, to) / spacing) + 1;
        for (int sample = 1; sample <= samples; sample++)
            lower_floor(planes, sp_lerp2(from, to, (double)sample / samples), passes->floor);
    }
}

void sp_plan_passes(const sp_slice_planes *planes, size_t plane, sp_plane_passes *passes) {
    assert(passes->count == 0 && passes->status == SP_OK);
    sp_cl_path path;
    if (!sp_find_cl_path(planes, plane, &path)) {
        passes->status = SP_NO_MEMORY;
    } else if (path.count) {
        /* Neighbouring planes start in opposite directions, which makes a zigzag. */
        const bool starts_reversed = plane % 2 == 1;
        add_step_downs(planes, &path, starts_reversed, passes);
    }
    if (passes->floor)
        find_floor(planes, passes);
    free(path.points);
}
