/* Connected-component labelling of the dexels, with a union-find forest.
 *
 * 1. Join each dexel to those on the neighbouring parallel rays that come within a pitch of it. That follows
 *    even a thin, slanting wall, on the rays that cross it most squarely.
 * 2. Join each dexel to those of the other two families that pass the node nearest its middle.
 * 3. Weigh each piece, and mark those that hold an anchor. */
#include "pieces.h"

#include <stdlib.h>

typedef struct {
    const sp_tri_dexel *model;
    size_t first_label[3]; /* a dexel's label is this plus its place in its family's pool */
    size_t label_count;
    uint32_t *parents;
    float *volumes; /* of each piece, at its root */
    bool *stays;    /* likewise */
} labelling;

static uint32_t label_of(const labelling *work, int axis, const sp_dexel *dexel) {
    return (uint32_t)(work->first_label[axis] + (size_t)(dexel - work->model->families[axis].pool));
}

static uint32_t root_of(const labelling *work, uint32_t label) {
    while (work->parents[label] != label) {
        /* Path halving keeps the trees flat. */
        work->parents[label] = work->parents[work->parents[label]];
        label = work->parents[label];
    }
    return label;
}

/* Joins a dexel to every dexel of a ray that reaches into the span. */
static void join_within(const labelling *work, uint32_t label, int axis, size_t ray, sp_span span) {
    const sp_dexel_list list = sp_dexels_of(work->model, axis, ray);
    for (const sp_dexel *other = sp_first_dexel_above(list, span.low);
         other < list.end && other->low <= span.high; other++) {
        const uint32_t a = root_of(work, label);
        const uint32_t b = root_of(work, label_of(work, axis, other));
        work->parents[a > b ? a : b] = a > b ? b : a;
    }
}

static sp_span round_node(const sp_lattice *lattice, int axis, int node) {
    return (sp_span){sp_node_position(lattice, axis, node - 0.5),
                     sp_node_position(lattice, axis, node + 0.5)};
}

static void join_ray(const labelling *work, int axis, int column, int row) {
    const sp_lattice *lattice = &work->model->lattice;
    const sp_dexel_list list = sp_dexels_of(work->model, axis, sp_ray_index(lattice, axis, column, row));
    const double pitch = sp_greatest_pitch(lattice);
    int node[3];
    node[sp_column_axis(axis)] = column;
    node[sp_row_axis(axis)] = row;
    for (const sp_dexel *dexel = list.begin; dexel < list.end; dexel++) {
        const uint32_t label = label_of(work, axis, dexel);
        /* Step 1. */
        const sp_span widened = {dexel->low - pitch, dexel->high + pitch};
        if (column > 0)
            join_within(work, label, axis, sp_ray_index(lattice, axis, column - 1, row), widened);
        if (row > 0)
            join_within(work, label, axis, sp_ray_index(lattice, axis, column, row - 1), widened);
        /* Step 2. */
        node[axis] = sp_nearest_node(lattice, axis, (dexel->low + dexel->high) / 2);
        for (int other = 0; other < 3; other++)
            if (other != axis)
                join_within(work, label, other, sp_ray_through(lattice, other, node),
                            round_node(lattice, other, node[other]));
    }
}

static void weigh_pieces(const labelling *work) {
    const sp_lattice *lattice = &work->model->lattice;
    for (int axis = 0; axis < 3; axis++) {
        const double area = sp_ray_area(lattice, axis) / 3;
        for (size_t ray = 0; ray < sp_ray_count(lattice, axis); ray++) {
            const sp_dexel_list list = sp_dexels_of(work->model, axis, ray);
            for (const sp_dexel *dexel = list.begin; dexel < list.end; dexel++)
                work->volumes[root_of(work, label_of(work, axis, dexel))] +=
                    (float)(area * (dexel->high - dexel->low));
        }
    }
}

static void mark_what_stays(const labelling *work, sp_anchors anchors) {
    const sp_lattice *lattice = &work->model->lattice;
    bool holds_anchor = false;
    for (const sp_vec3 *point = anchors.points; point < anchors.points + anchors.count; point++) {
        const size_t ray = sp_ray_index(lattice, 2, sp_nearest_node(lattice, 0, point->x),
                                        sp_nearest_node(lattice, 1, point->y));
        const sp_span near = {point->z - lattice->pitch[2] / 2, point->z + lattice->pitch[2] / 2};
        const sp_dexel *dexel = sp_dexel_within(work->model, 2, ray, near);
        if (dexel) {
            work->stays[root_of(work, label_of(work, 2, dexel))] = true;
            holds_anchor = true;
        }
    }
    if (holds_anchor)
        return;
    size_t largest = 0;
    for (size_t label = 1; label < work->label_count; label++)
        if (work->volumes[label] > work->volumes[largest])
            largest = label;
    work->stays[largest] = true;
}

/* The labelling must be freed, also after a failure. */
static bool label_pieces(labelling *work, const sp_tri_dexel *model, sp_anchors anchors) {
    const sp_lattice *lattice = &model->lattice;
    *work = (labelling){.model = model};
    for (int axis = 0; axis < 3; axis++) {
        work->first_label[axis] = work->label_count;
        work->label_count += model->families[axis].pool_used;
    }
    work->parents = calloc(work->label_count + 1, sizeof *work->parents);
    work->volumes = calloc(work->label_count + 1, sizeof *work->volumes);
    work->stays = calloc(work->label_count + 1, sizeof *work->stays);
    if (!work->parents || !work->volumes || !work->stays)
        return false;
    for (size_t label = 0; label < work->label_count; label++)
        work->parents[label] = (uint32_t)label;
    for (int axis = 0; axis < 3; axis++)
        for (int row = 0; row < lattice->counts[sp_row_axis(axis)]; row++)
            for (int column = 0; column < lattice->counts[sp_column_axis(axis)]; column++)
                join_ray(work, axis, column, row);
    weigh_pieces(work);
    mark_what_stays(work, anchors);
    return true;
}

static void labelling_free(labelling *work) {
    free(work->parents);
    free(work->volumes);
    free(work->stays);
}

/* Adds up the loose dexels of one ray. If `editable` is given, it is the labelled model, and they are
 * removed. That moves dexels only to places that have been visited, so the labels of the others still hold.
 */
static void collect_from_ray(const labelling *work, int axis, size_t ray, sp_tri_dexel *editable,
                             sp_loose_pieces *loose) {
    const sp_dexel_list list = sp_dexels_of(work->model, axis, ray);
    uint16_t kept = 0;
    for (const sp_dexel *dexel = list.begin; dexel < list.end; dexel++) {
        const uint32_t root = root_of(work, label_of(work, axis, dexel));
        if (!work->stays[root]) {
            const sp_span span = {dexel->low, dexel->high};
            loose->mass =
                sp_mass_add(loose->mass, sp_span_mass(&work->model->lattice, axis, ray, span), 1.0 / 3);
            loose->largest_mm3 = sp_max(loose->largest_mm3, work->volumes[root]);
        } else if (editable) {
            sp_ray_family *family = &editable->families[axis];
            family->pool[family->rays[ray].first + kept++] = *dexel;
        }
    }
    if (editable)
        editable->families[axis].rays[ray].count = kept;
}

static sp_loose_pieces collect_from_rays(const labelling *work, sp_tri_dexel *editable) {
    sp_loose_pieces loose = {0};
    for (int axis = 0; axis < 3; axis++)
        for (size_t ray = 0; ray < sp_ray_count(&work->model->lattice, axis); ray++)
            collect_from_ray(work, axis, ray, editable, &loose);
    return loose;
}

static bool collect_loose_pieces(const sp_tri_dexel *model, sp_anchors anchors, sp_tri_dexel *editable,
                                 sp_loose_pieces *loose) {
    labelling work;
    const bool has_memory = label_pieces(&work, model, anchors);
    *loose = has_memory ? collect_from_rays(&work, editable) : (sp_loose_pieces){0};
    labelling_free(&work);
    return has_memory;
}

bool sp_remove_large_loose_pieces(sp_tri_dexel *model, sp_anchors anchors, double least_mm3, sp_mass *removed,
                                  sp_mass *left) {
    labelling work;
    const bool has_memory = label_pieces(&work, model, anchors);
    const sp_loose_pieces all = has_memory ? collect_from_rays(&work, NULL) : (sp_loose_pieces){0};
    *removed = (sp_mass){0};
    if (all.largest_mm3 > least_mm3) {
        for (size_t label = 0; label < work.label_count; label++)
            work.stays[label] |= work.volumes[label] <= least_mm3;
        *removed = collect_from_rays(&work, model).mass;
    }
    *left = sp_mass_add(all.mass, *removed, -1);
    labelling_free(&work);
    return has_memory;
}

bool sp_keep_largest_loose_piece(sp_tri_dexel *model, sp_anchors anchors) {
    labelling work;
    const bool has_memory = label_pieces(&work, model, anchors);
    /* The label after the last belongs to no dexel, and weighs nothing. */
    size_t largest = work.label_count;
    for (size_t label = 0; has_memory && label < work.label_count; label++) {
        if (!work.stays[label] && work.volumes[label] > work.volumes[largest])
            largest = label;
        work.stays[label] = false;
    }
    if (has_memory) {
        work.stays[largest] = true;
        collect_from_rays(&work, model);
    }
    labelling_free(&work);
    return has_memory;
}

bool sp_find_loose_pieces(const sp_tri_dexel *model, sp_anchors anchors, sp_loose_pieces *loose) {
    return collect_loose_pieces(model, anchors, NULL, loose);
}

bool sp_remove_loose_pieces(sp_tri_dexel *model, sp_anchors anchors, sp_loose_pieces *loose) {
    return collect_loose_pieces(model, anchors, model, loose);
}
