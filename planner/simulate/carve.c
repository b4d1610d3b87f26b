/* Taking a cell's pending swept volumes out of its tree. A region is split by a swept volume's tangent plane
 * until one swept volume covers it or none meets it. A point is gone if any swept volume covers it, so a path
 * may cross itself freely. */
#include "bsp_stock.h"

#include "fail.h"

/* A region with more corners than this, or so many splits since the last, is halved instead. Halving
 * thins out a crowd of candidates as no tangent does, so a crowded region is halved every other time. */
enum { MOST_CORNERS = 24, SPLITS_PER_HALVING = 8, CROWD = 8, READ_CORNERS = 64 };

/* A region's candidates: a run of stock->candidates. */
typedef struct {
    size_t first, count;
} run;

typedef struct {
    sp_bsp_stock *stock;
    const sp_bsp_node *old;
    double precision;
} carver;

/* Of the swept volume that goes deepest at a region's middle. */
typedef struct {
    int swept, corners;
    double outside[READ_CORNERS], worst;
} leader;

static bool make_room(sp_bsp_stock *stock, size_t count) {
    sp_candidate *grown = sp_grow(stock->candidates, &stock->candidate_room, count, sizeof *grown);
    stock->candidates = grown ? grown : stock->candidates;
    stock->status = grown ? stock->status : SP_NO_MEMORY;
    return grown;
}

static sp_signed_distance read_at(const carver *work, int swept, sp_vec3 point) {
    return sp_swept_distance(&work->stock->swept_volumes[swept], point, work->precision);
}

static bool lies_beyond(const sp_points *corners, sp_plane plane, const double *floors, double slack) {
    for (int i = 0; i < corners->count; i++)
        if (sp_height(plane, sp_point(corners, i)) < (floors ? floors[i] : 0) - slack)
            return false;
    return true;
}

/* Lists after `given` those of it that matter here: they meet the region, and somewhere go deeper than the
 * leader. */
static run sift(const carver *work, const sp_points *corners, run given, int spent, leader *lead) {
    sp_candidate *all = work->stock->candidates;
    const sp_vec3 middle = sp_mean_point(corners);
    run kept = {given.first + given.count, 0};
    double deepest = INFINITY;
    for (size_t i = given.first; i < given.first + given.count; i++) {
        if (all[i].swept == spent)
            continue;
        const sp_signed_distance signed_distance = read_at(work, all[i].swept, middle);
        if (lies_beyond(corners, signed_distance.bound, NULL, work->precision))
            continue;
        all[kept.first + kept.count++] = (sp_candidate){all[i].swept, signed_distance.bound};
        lead->swept = kept.count == 1 || signed_distance.distance < deepest ? all[i].swept : lead->swept;
        deepest = sp_min(deepest, signed_distance.distance);
    }
    lead->worst = INFINITY;
    lead->outside[0] = 0;
    lead->corners = kept.count && corners->count <= READ_CORNERS ? corners->count : 0;
    if (!lead->corners)
        return kept;
    lead->worst = -INFINITY;
    for (int i = 0; i < lead->corners; i++) {
        lead->outside[i] = read_at(work, lead->swept, sp_point(corners, i)).distance;
        lead->worst = sp_max(lead->worst, lead->outside[i]);
    }
    size_t count = 0;
    for (size_t i = kept.first; lead->worst > work->stock->tolerance && i < kept.first + kept.count; i++)
        if (all[i].swept == lead->swept ||
            !lies_beyond(corners, all[i].bound, lead->outside, work->precision))
            all[kept.first + count++] = all[i];
    kept.count = lead->worst > work->stock->tolerance ? count : kept.count;
    return kept;
}

static sp_candidate tangent_at(int swept, sp_signed_distance signed_distance) {
    const double length = sp_length(signed_distance.bound.normal);
    return (sp_candidate){
        swept, {sp_unit(signed_distance.bound.normal), signed_distance.bound.offset / sp_max(length, 1e-9)}};
}

/* The best plane parts a corner that stays from the swept volume that comes nearest to it, for that is a face
 * of the stone. */
static sp_candidate choose_tangent(const carver *work, const sp_points *corners, run near, leader *lead) {
    const sp_candidate *all = work->stock->candidates;
    const double tolerance = work->stock->tolerance;
    int farthest = -1;
    for (;;) {
        int corner = 0;
        for (int i = 1; i < lead->corners; i++)
            corner = lead->outside[i] > lead->outside[corner] ? i : corner;
        farthest = farthest < 0 ? corner : farthest;
        if (lead->outside[corner] <= tolerance)
            return tangent_at(lead->swept, read_at(work, lead->swept, sp_point(corners, farthest)));
        lead->outside[corner] = 0;
        sp_signed_distance nearest = {.distance = INFINITY};
        int swept = lead->swept;
        for (size_t i = near.first; i < near.first + near.count && nearest.distance > tolerance; i++) {
            if (sp_height(all[i].bound, sp_point(corners, corner)) >= nearest.distance)
                continue;
            const sp_signed_distance signed_distance = read_at(work, all[i].swept, sp_point(corners, corner));
            swept = signed_distance.distance < nearest.distance ? all[i].swept : swept;
            nearest = signed_distance.distance < nearest.distance ? signed_distance : nearest;
        }
        if (nearest.distance > tolerance)
            return tangent_at(swept, nearest);
    }
}

static sp_plane halving(const sp_points *corners) {
    const sp_box bounds = sp_points_bounds(corners);
    const sp_vec3 size = sp_box_size(bounds);
    const sp_vec3 axis = sp_axis_vector(size.x >= size.y && size.x >= size.z ? 0 : size.y >= size.z ? 1 : 2);
    return (sp_plane){axis, sp_dot(axis, sp_box_center(bounds))};
}

static int copy_tree(const carver *work, int tree) {
    if (tree < 0)
        return tree;
    const sp_bsp_node *node = &work->old[tree];
    const int behind = copy_tree(work, node->children[SP_BEHIND]);
    return sp_bsp_add_node(work->stock, node->plane, behind, copy_tree(work, node->children[SP_BEYOND]));
}

/* `spent` is a candidate that is known to miss the region, or -1. */
static int carve(const carver *work, int depth, int tree, run given, int spent, int splits) {
    sp_bsp_stock *stock = work->stock;
    const sp_points *corners = &stock->levels[depth].vertices;
    leader lead;
    if (!make_room(stock, given.first + 2 * given.count))
        return SP_AIR;
    const run near = sift(work, corners, given, spent, &lead);
    if (!near.count)
        return copy_tree(work, tree);
    if (lead.worst <= stock->tolerance)
        return SP_AIR;
    if (tree < 0 && depth >= SP_DEEPEST_TREE)
        return read_at(work, lead.swept, sp_mean_point(corners)).distance < 0 ? SP_AIR : SP_STONE;
    sp_candidate split = {.swept = -1};
    if (tree >= 0)
        split.bound = work->old[tree].plane;
    else if (corners->count > MOST_CORNERS || splits >= (near.count > CROWD ? 1 : SPLITS_PER_HALVING))
        split.bound = halving(corners);
    else
        split = choose_tangent(work, corners, near, &lead);
    if (split.swept >= 0 && lies_beyond(corners, split.bound, NULL, work->precision))
        return carve(work, depth, tree, near, split.swept, splits);
    int children[2];
    for (int side = 0; side < 2; side++) {
        const int child = tree >= 0 ? work->old[tree].children[side] : SP_STONE;
        children[side] = child != SP_AIR && sp_bsp_enter_child(stock, depth, split.bound, side)
                             ? carve(work, depth + 1, child, near, side == SP_BEYOND ? split.swept : -1,
                                     split.swept < 0 ? 0 : splits + 1)
                             : SP_AIR;
    }
    return sp_bsp_add_node(stock, split.bound, children[SP_BEHIND], children[SP_BEYOND]);
}

void sp_bsp_stock_settle_cell(sp_bsp_stock *stock, size_t index) {
    const sp_bsp_cell *cell = &stock->cells[index];
    if (cell->pending < 0 || !sp_bsp_stock_ok(stock) || !sp_bsp_enter_cell(stock, index))
        return;
    run pending = {0, 0};
    for (int note = cell->pending; note >= 0 && make_room(stock, pending.count + 1);
         note = stock->notes[note].earlier)
        stock->candidates[pending.count++].swept = stock->notes[note].swept;
    sp_bsp_replace_tree(
        stock, index,
        carve(&(carver){stock, cell->nodes, stock->tolerance / 8}, 0, cell->root, pending, -1, 0));
}
