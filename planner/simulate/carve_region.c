/* Sifts the swept volumes that may meet a convex region. Nearly all of a simulation's time is spent here.
 *
 * Every test is a separating plane, and the cheapest come first:
 * 1. The face that the region lies beyond, against a candidate's support.
 * 2. A candidate's tangent plane at the region's middle, against the corners.
 * 3. That same plane, against the part of the region that the leader leaves. */
#include "carve_region.h"

#include <assert.h>

/* Step 1. Many passes of a tool end at the same face, and their support shows so without any distance. */
static inline bool may_enter(const sp_carver *work, const sp_carved_region *here,
                             const sp_swept_volume *swept) {
    if (swept == here->spent)
        return false;
    return !here->entry || sp_swept_support(swept, here->entry->normal) > here->entry->offset + work->slack;
}

sp_candidate_list sp_carve_pass_entry(const sp_carver *work, const sp_carved_region *here) {
    sp_bsp_candidate *all = work->worker->candidates;
    sp_candidate_list passed = {.first = here->candidates.first + here->candidates.count};
    for (size_t i = here->candidates.first; i < passed.first; i++)
        if (may_enter(work, here, all[i].swept))
            all[passed.first + passed.count++] = all[i];
    return passed;
}

/* A region's extent along a spindle. Most candidates share theirs, so the last is remembered. */
typedef struct {
    const sp_points *corners;
    sp_vec3 spindle;
    double low, high;
} axial_extent;

/* Whether the region lies between a planar sweep's two ends, so that only its side matters. Within a thin
 * kerf all candidates are equally far from their faces, and it is their sides that tell them apart. */
static inline bool is_between_ends(const sp_carver *work, axial_extent *extent,
                                   const sp_swept_volume *swept) {
    if (swept->kind != SP_SWEEP_PLANAR)
        return false;
    const sp_vec3 spindle = swept->from.axes.row[1];
    if (spindle.x != extent->spindle.x || spindle.y != extent->spindle.y || spindle.z != extent->spindle.z) {
        extent->spindle = spindle;
        extent->low = -sp_points_support(extent->corners, sp_negate(spindle));
        extent->high = sp_points_support(extent->corners, spindle);
    }
    const double middle = sp_dot(spindle, swept->start);
    const double reach = swept->shape.half.y + work->precision;
    return extent->low >= middle - reach && extent->high <= middle + reach;
}

static inline sp_signed_distance distance_within(const sp_carver *work, axial_extent *extent,
                                                 const sp_swept_volume *swept, sp_vec3 point) {
    if (is_between_ends(work, extent, swept))
        return sp_swept_side_distance(swept, point);
    return sp_swept_distance(swept, point, work->precision);
}

sp_candidate_list sp_carve_find_leader(const sp_carver *work, const sp_carved_region *here,
                                       sp_carve_leader *lead) {
    const sp_points *corners = &work->worker->regions[here->depth].vertices;
    const sp_vec3 middle = sp_mean_point(corners);
    sp_bsp_candidate *all = work->worker->candidates;
    sp_candidate_list near = {.first = here->candidates.first + here->candidates.count};
    axial_extent extent = {.corners = corners};
    double deepest = INFINITY;
    lead->swept = NULL;
    for (size_t i = here->candidates.first; i < near.first; i++) {
        if (!may_enter(work, here, all[i].swept))
            continue;
        const sp_signed_distance found = distance_within(work, &extent, all[i].swept, middle);
        /* Step 2. */
        if (found.distance > -work->slack && sp_lies_beyond(corners, found.bound, work->slack))
            continue;
        all[near.first + near.count++] = (sp_bsp_candidate){.swept = all[i].swept, .bound = found.bound};
        if (!lead->swept || found.distance < deepest) {
            lead->swept = all[i].swept;
            deepest = found.distance;
        }
    }
    lead->corner_count = 0;
    lead->farthest = INFINITY;
    if (!lead->swept || corners->count > SP_MEASURED_CORNERS)
        return near;
    lead->corner_count = corners->count;
    lead->farthest = -INFINITY;
    for (int i = 0; i < corners->count; i++) {
        lead->distances[i] = distance_within(work, &extent, lead->swept, sp_point(corners, i)).distance;
        lead->farthest = sp_max(lead->farthest, lead->distances[i]);
    }
    return near;
}

/* The corners that the leader leaves come first, each with the inverse of its distance. Those that it covers
 * follow, each with its distance. */
typedef struct {
    sp_vec3 points[SP_MEASURED_CORNERS];
    double values[SP_MEASURED_CORNERS];
    int outside_count, count;
} sorted_corners;

/* Step 3. Whether, for some k ≥ 0, the height over `bound` is at least k times the leader's distance at every
 * corner. That distance is convex, so the same then holds throughout the region, and whatever lies behind the
 * bound is inside the leader. */
static bool is_dominated(const sorted_corners *corners, sp_plane bound, double slack) {
    bound.offset -= slack;
    double factor = INFINITY;
    for (int i = 0; i < corners->outside_count; i++) {
        factor = sp_min(factor, sp_height(bound, corners->points[i]) * corners->values[i]);
        if (factor < 0)
            return false;
    }
    for (int i = corners->outside_count; i < corners->count; i++)
        if (sp_height(bound, corners->points[i]) < factor * corners->values[i])
            return false;
    return true;
}

void sp_carve_drop_dominated(const sp_carver *work, const sp_points *corners, const sp_carve_leader *lead,
                             sp_candidate_list *near) {
    sorted_corners sorted;
    sorted.outside_count = 0;
    sorted.count = lead->corner_count;
    int first_inside = sorted.count;
    for (int i = 0; i < lead->corner_count; i++) {
        if (lead->distances[i] > SP_ON_PLANE_MM) {
            sorted.points[sorted.outside_count] = sp_point(corners, i);
            sorted.values[sorted.outside_count] = 1 / lead->distances[i];
            sorted.outside_count++;
        } else {
            first_inside--;
            sorted.points[first_inside] = sp_point(corners, i);
            sorted.values[first_inside] = lead->distances[i];
        }
    }
    assert(sorted.outside_count > 0 && sorted.outside_count == first_inside);
    sp_bsp_candidate *candidates = &work->worker->candidates[near->first];
    size_t kept = 0;
    for (size_t i = 0; i < near->count; i++)
        if (candidates[i].swept == lead->swept || !is_dominated(&sorted, candidates[i].bound, work->slack))
            candidates[kept++] = candidates[i];
    near->count = kept;
}

void sp_carve_drop_near_misses(const sp_carver *work, const sp_points *corners, sp_candidate_list *near) {
    sp_bsp_candidate *candidates = &work->worker->candidates[near->first];
    size_t kept = 0;
    for (size_t i = 0; i < near->count; i++) {
        const sp_vec3 nearest =
            sp_point(corners, sp_farthest(corners, sp_negate(candidates[i].bound.normal)));
        const sp_plane bound = sp_swept_distance(candidates[i].swept, nearest, work->precision).bound;
        if (!sp_lies_beyond(corners, bound, work->slack))
            candidates[kept++] = candidates[i];
    }
    near->count = kept;
}
