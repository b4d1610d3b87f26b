/* Sorts strokes into kerfs.
 *
 * 1. Sort by a number that parallel strokes share, whichever way their normals point, and gather each
 *    family from its neighbours in that order.
 * 2. Sort by family and offset. A kerf is a run of strokes with the same offset.
 * 3. Count each kerf's partners. */
#include "kerf_planes.h"

#include "fail.h"

#include <assert.h>
#include <stdlib.h>

/* A unit vector that is no mirror plane of the attitudes that programs use, so few families share a key. */
static const sp_vec3 KEY_DIRECTION = {0.3141592654, 0.5772156649, 0.7537414};

typedef struct {
    const sp_kerf_stroke *stroke;
    const sp_kerf_stroke *family; /* its first stroke, whose normal they all take */
    double key;                   /* in step 2, the offset */
} sorted_stroke;

void sp_sim_record_stroke(sp_simulator *sim, sp_motion motion) {
    if (sp_drift_of(&sp_sim_tool(sim)->shape, motion) > SP_SAME_OFFSET_MM)
        return;
    sp_kerf_stroke *strokes =
        sp_grow(sim->strokes, &sim->stroke_room, sim->stroke_count + 1, sizeof *strokes);
    if (!strokes) {
        sp_bsp_out_of_memory(&sim->stock->main);
        return;
    }
    sim->strokes = strokes;
    strokes[sim->stroke_count++] = (sp_kerf_stroke){
        .normal = sp_frame_at(motion.from).axes.row[1], .from = motion.from.center, .to = motion.to.center};
}

static int compare_strokes(const void *first, const void *second) {
    const sorted_stroke *a = first;
    const sorted_stroke *b = second;
    if (a->family != b->family)
        return a->family < b->family ? -1 : 1;
    if (a->key != b->key)
        return a->key < b->key ? -1 : 1;
    return (a->stroke > b->stroke) - (a->stroke < b->stroke);
}

/* Step 1. */
static void find_families(sorted_stroke *sorted, size_t count) {
    qsort(sorted, count, sizeof *sorted, compare_strokes);
    for (size_t i = 0; i < count; i++) {
        if (sorted[i].family)
            continue;
        const sp_kerf_stroke *first = sorted[i].stroke;
        sorted[i].family = first;
        for (size_t k = i + 1; k < count && sorted[k].key - sorted[i].key < SP_SAME_NORMAL; k++)
            if (!sorted[k].family &&
                sp_length(sp_cross(first->normal, sorted[k].stroke->normal)) < SP_SAME_NORMAL)
                sorted[k].family = first;
    }
}

static sp_swept_volume prism_of(const sp_simulator *sim, const sorted_stroke *item) {
    const sp_vec3 normal = item->family->normal;
    const sp_vec3 across = sp_perpendicular(normal);
    const sp_box bounds = sim->stock->bounds;
    const double radius = sim->job->saw.diameter_mm / 2;
    /* Its ends are so far off that a point of the stone is always nearest to its side. */
    const double half_length = sp_length(bounds.min) + sp_length(bounds.max) + radius;
    const sp_body_shape shape = {.is_round = true, .half = {radius, half_length, radius}};
    sp_frame from = {.axes = {{across, normal, sp_cross(across, normal)}}};
    sp_frame to = from;
    from.origin = sp_add_scaled(item->stroke->from, normal, -sp_dot(normal, item->stroke->from));
    to.origin = sp_add_scaled(item->stroke->to, normal, -sp_dot(normal, item->stroke->to));
    return sp_sweep(&shape, &from, &to);
}

/* Steps 2 and 3. */
static void find_kerfs(sp_kerf_planes *planes, const sp_simulator *sim, sorted_stroke *sorted,
                       double gap_mm) {
    for (size_t i = 0; i < sim->stroke_count; i++)
        sorted[i].key = sp_dot(sorted[i].family->normal, sorted[i].stroke->from);
    qsort(sorted, sim->stroke_count, sizeof *sorted, compare_strokes);
    for (size_t i = 0; i < sim->stroke_count; i++) {
        if (i == 0 || sorted[i].family != sorted[i - 1].family ||
            sorted[i].key - sorted[i - 1].key > SP_SAME_OFFSET_MM)
            planes->kerfs[planes->count++] =
                (sp_kerf_plane){.plane = {sorted[i].family->normal, sorted[i].key}, .first_prism = i};
        planes->kerfs[planes->count - 1].prism_count++;
        planes->prisms[i] = prism_of(sim, &sorted[i]);
    }
    /* The end of a kerf's partners is never before that of the kerf before it. */
    size_t end = 0;
    for (size_t i = 0; i < planes->count; i++) {
        sp_kerf_plane *near = &planes->kerfs[i];
        if (end <= i)
            end = i + 1;
        while (end < planes->count &&
               sorted[planes->kerfs[end].first_prism].family == sorted[near->first_prism].family &&
               planes->kerfs[end].plane.offset - near->plane.offset <= gap_mm + SP_SAME_OFFSET_MM)
            end++;
        near->partner_count = end - i - 1;
    }
}

bool sp_kerf_planes_create(sp_kerf_planes *planes, const sp_simulator *sim, double gap_mm) {
    const size_t count = sim->stroke_count;
    assert(count > 0);
    *planes = (sp_kerf_planes){.kerfs = calloc(count, sizeof *planes->kerfs),
                               .prisms = calloc(count, sizeof *planes->prisms)};
    sorted_stroke *sorted = calloc(count, sizeof *sorted);
    const bool has_room = planes->kerfs && planes->prisms && sorted;
    if (has_room) {
        for (size_t i = 0; i < count; i++)
            sorted[i] = (sorted_stroke){.stroke = &sim->strokes[i],
                                        .key = fabs(sp_dot(KEY_DIRECTION, sim->strokes[i].normal))};
        find_families(sorted, count);
        find_kerfs(planes, sim, sorted, gap_mm);
    }
    free(sorted);
    return has_room;
}

void sp_kerf_planes_free(sp_kerf_planes *planes) {
    free(planes->kerfs);
    free(planes->prisms);
}
