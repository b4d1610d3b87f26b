#include "sweep_log.h"

#include "fail.h"

#include <assert.h>
#include <stdlib.h>

/* Paths are hashed on a grid of so many steps to the millimetre, by Fibonacci hashing. */
#define PATH_STEPS_PER_MM 64
#define HASH_MULTIPLIER 0x9e3779b97f4a7c15

static void include_bounds(sp_swept_bounds *group, const sp_swept_bounds *member) {
    group->box = sp_box_including(sp_box_including(group->box, member->box.min), member->box.max);
    /* A slab serves a group only while all of its members have the same attitude. */
    if (group->normal.x == member->normal.x && group->normal.y == member->normal.y &&
        group->normal.z == member->normal.z) {
        group->low = sp_min(group->low, member->low);
        group->high = sp_max(group->high, member->high);
    } else {
        group->low = -INFINITY;
        group->high = INFINITY;
    }
}

/* Of a planar sweep's path, seen along its spindle. */
static size_t hash_path(const sp_swept_volume *swept) {
    const sp_vec3 start = sp_apply(&swept->from.axes, swept->start);
    const sp_vec3 travel = sp_apply(&swept->from.axes, swept->travel);
    const double numbers[] = {start.x, start.z, travel.x, travel.z};
    uint64_t hash = 0;
    for (size_t i = 0; i < SP_COUNT_OF(numbers); i++)
        hash = (hash + (uint64_t)llround(numbers[i] * PATH_STEPS_PER_MM)) * HASH_MULTIPLIER;
    return (size_t)(hash >> (64 - SP_LOG_PATH_BITS));
}

/* Whether a planar sweep is an earlier one, moved toward its tip by so little that its other end still covers
 * the earlier one's bounds. */
static bool holds_earlier(const sp_swept_volume *later, const sp_swept_volume *earlier,
                          const sp_swept_bounds *earlier_bounds) {
    const sp_body_shape *shape = &later->shape;
    const sp_vec3 spindle = later->from.axes.row[1];
    const sp_vec3 shift = sp_sub(earlier->start, later->start);
    const double mismatch =
        sp_length(sp_cross(shift, spindle)) + sp_distance(earlier->travel, later->travel) +
        sp_distance(earlier->shape.half, shape->half) + fabs(earlier->shape.rounding - shape->rounding) +
        shape->half.y * sp_distance(earlier->from.axes.row[1], spindle);
    return earlier->kind == SP_SWEEP_PLANAR && mismatch < SP_ON_PLANE_MM && sp_dot(shift, spindle) >= 0 &&
           sp_dot(later->start, spindle) + shape->half.y >= earlier_bounds->high;
}

static void hide_repeated_pass(sp_sweep_log *log, const sp_swept_volume *swept) {
    uint32_t *latest = &log->latest_on_path[hash_path(swept)];
    if (*latest < log->count && holds_earlier(swept, &log->items[*latest], &log->groups[0][*latest]))
        log->groups[0][*latest].box = sp_box_empty();
    *latest = (uint32_t)log->count;
}

bool sp_sweep_log_append(sp_sweep_log *log, const sp_swept_volume *swept, const sp_swept_bounds *bounds) {
    assert(log->count < SP_LOG_CAPACITY);
    sp_swept_volume *items = sp_grow(log->items, &log->room, log->count + 1, sizeof *items);
    if (!items)
        return false;
    log->items = items;
    for (int level = 0; level < SP_LOG_LEVELS; level++) {
        const int shift = SP_LOG_FANOUT_BITS * level;
        const size_t index = log->count >> shift;
        if (index << shift != log->count) {
            include_bounds(&log->groups[level][index], bounds);
            continue;
        }
        sp_swept_bounds *groups =
            sp_grow(log->groups[level], &log->group_room[level], index + 1, sizeof *groups);
        if (!groups)
            return false;
        log->groups[level] = groups;
        groups[index] = *bounds;
    }
    if (swept->kind == SP_SWEEP_PLANAR)
        hide_repeated_pass(log, swept);
    items[log->count++] = *swept;
    return true;
}

void sp_sweep_log_free(sp_sweep_log *log) {
    free(log->items);
    for (int level = 0; level < SP_LOG_LEVELS; level++)
        free(log->groups[level]);
}

typedef struct {
    const sp_sweep_log *log;
    size_t first;
    sp_box box;
    sp_sweep_visitor *visit;
    void *context;
} log_search;

/* Searches the groups of one level from `high` down to `low`, as far as they hold wanted items. */
static bool search_groups(const log_search *search, int level, size_t low, size_t high) {
    const int shift = SP_LOG_FANOUT_BITS * level;
    if (low < search->first >> shift)
        low = search->first >> shift;
    if (high > (search->log->count - 1) >> shift)
        high = (search->log->count - 1) >> shift;
    for (size_t after = high + 1; after > low; after--) {
        const size_t index = after - 1;
        if (!sp_swept_bounds_meet(&search->log->groups[level][index], &search->box))
            continue;
        const bool ended = level == 0 ? search->visit(search->context, &search->log->items[index])
                                      : search_groups(search, level - 1, index << SP_LOG_FANOUT_BITS,
                                                      (after << SP_LOG_FANOUT_BITS) - 1);
        if (ended)
            return true;
    }
    return false;
}

bool sp_sweep_log_search(const sp_sweep_log *log, size_t first, sp_box box, sp_sweep_visitor *visit,
                         void *context) {
    if (first >= log->count)
        return false;
    /* Start at the lowest level at which a few groups hold all that is wanted. */
    int level = 0;
    while ((log->count - first) >> (SP_LOG_FANOUT_BITS * (level + 1)) > 0)
        level++;
    assert(level < SP_LOG_LEVELS);
    const log_search search = {.log = log, .first = first, .box = box, .visit = visit, .context = context};
    return search_groups(&search, level, 0, SP_LOG_CAPACITY);
}
