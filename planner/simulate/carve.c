/* Subtracts a union of convex swept volumes from a BSP tree, by splitting regions with tangent planes. A
 * point is gone if any one volume covers it, so a tool path may cross itself freely.
 *
 * For each region, from the cell down:
 * 1. Find the leader: the candidate that goes deepest at the region's middle.
 * 2. If the leader covers every corner, the region is air, since both are convex.
 * 3. Drop the candidates that take nothing here that the leader does not. With none left, the old tree stays.
 * 4. Split the region: by the old tree's plane while there is one, and then by a tangent plane that is a
 *    face of the finished stone. A region that is crowded is halved instead.
 *
 * To subtract an intersection of several unions, step 2 hands a covered region on to the next union. */
#include "carve.h"

#include "carve_region.h"
#include "fail.h"

#include <assert.h>

/* Shares of the stock's tolerance: to which distances are computed, and by which a candidate may take more
 * stone and still be dropped. */
#define PRECISION_SHARE 0.125
#define SLACK_SHARE 0.25

/* A halving that leaves no more than this share of a crowd is worth repeating. */
#define GOOD_HALVING_SHARE 0.75

/* Is added to the spread of the normals, so that where they all agree the longest side is halved. */
#define LEAST_SPREAD 0.01

/* A tangent's normal is never taken to be shorter than this. */
#define SHORTEST_NORMAL 1e-9

enum {
    MOST_CORNERS = 24,      /* a region with more is halved, which keeps clipping cheap */
    SPLITS_PER_HALVING = 8, /* so is one after so many tangents in a row, which keeps the tree shallow */
    CROWD = 12,             /* with more candidates at least every other split halves, which thins them out */
    REGIONS_PER_POLL = 256
};

static bool reserve_candidates(sp_bsp_worker *worker, size_t count) {
    if (count <= worker->candidate_room)
        return true;
    sp_bsp_candidate *grown = sp_grow(worker->candidates, &worker->candidate_room, count, sizeof *grown);
    if (!grown) {
        sp_bsp_out_of_memory(worker);
        return false;
    }
    worker->candidates = grown;
    return true;
}

bool sp_bsp_push_candidate(sp_bsp_worker *worker, sp_candidate_list *list, const sp_swept_volume *swept,
                           sp_plane bound) {
    if (!reserve_candidates(worker, list->first + list->count + 1))
        return false;
    worker->candidates[list->first + list->count] = (sp_bsp_candidate){.swept = swept, .bound = bound};
    list->count++;
    return true;
}

static sp_bsp_candidate unit_tangent(const sp_swept_volume *swept, sp_plane bound) {
    const double length = sp_max(sp_length(bound.normal), SHORTEST_NORMAL);
    return (sp_bsp_candidate){.swept = swept, .bound = {sp_unit(bound.normal), bound.offset / length}};
}

/* If no candidate covers the corner, gives the tangent plane of the one that comes nearest. */
static bool find_nearest_tangent(const sp_carver *work, sp_candidate_list near, sp_vec3 corner,
                                 sp_bsp_candidate *tangent) {
    const sp_bsp_candidate *candidates = &work->worker->candidates[near.first];
    sp_bsp_candidate nearest = candidates[0];
    double least = INFINITY;
    for (size_t i = 0; i < near.count; i++) {
        if (sp_height(candidates[i].bound, corner) >= least)
            continue;
        const sp_signed_distance found = sp_swept_distance(candidates[i].swept, corner, work->precision);
        if (found.distance <= work->tolerance)
            return false;
        if (found.distance < least) {
            least = found.distance;
            nearest = (sp_bsp_candidate){.swept = candidates[i].swept, .bound = found.bound};
        }
    }
    *tangent = unit_tangent(nearest.swept, nearest.bound);
    return true;
}

static int farthest_corner(const sp_carve_leader *lead) {
    int farthest = 0;
    for (int i = 1; i < lead->corner_count; i++)
        if (lead->distances[i] > lead->distances[farthest])
            farthest = i;
    return farthest;
}

/* Step 4. The best plane parts a corner that stays from the candidate that comes nearest to it, for that is a
 * face of the stone. If no corner stays, the leader's tangent at the farthest one will do. */
static sp_bsp_candidate choose_tangent(const sp_carver *work, const sp_points *corners,
                                       sp_candidate_list near, sp_carve_leader *lead) {
    assert(lead->corner_count == corners->count && near.count > 0);
    const sp_vec3 farthest = sp_point(corners, farthest_corner(lead));
    for (int corner = farthest_corner(lead); lead->distances[corner] > work->tolerance;
         corner = farthest_corner(lead)) {
        sp_bsp_candidate tangent;
        if (find_nearest_tangent(work, near, sp_point(corners, corner), &tangent))
            return tangent;
        lead->distances[corner] = 0;
    }
    return unit_tangent(lead->swept, sp_swept_distance(lead->swept, farthest, work->precision).bound);
}

/* Halving pays only along an axis in which the candidates' faces differ. It would not thin out the many
 * shanks that have passed one wall to halve that wall's height. */
static sp_plane choose_halving(const sp_carver *work, const sp_points *corners, sp_candidate_list near) {
    sp_vec3 sum = {0};
    sp_vec3 squares = {0};
    for (size_t i = near.first; i < near.first + near.count; i++) {
        const sp_vec3 normal = work->worker->candidates[i].bound.normal;
        sum = sp_add(sum, normal);
        squares = sp_add(squares, (sp_vec3){normal.x * normal.x, normal.y * normal.y, normal.z * normal.z});
    }
    /* Each side of the region is weighted by the standard deviation of the normals along it. */
    const sp_box bounds = sp_points_bounds(corners);
    double weighted[3];
    for (int axis = 0; axis < 3; axis++) {
        const double mean = sp_component(sum, axis) / (double)near.count;
        const double variance = sp_max(sp_component(squares, axis) / (double)near.count - mean * mean, 0);
        weighted[axis] = sp_component(sp_box_size(bounds), axis) * (sqrt(variance) + LEAST_SPREAD);
    }
    const sp_vec3 axis = sp_halving_plane((sp_box){.max = {weighted[0], weighted[1], weighted[2]}}).normal;
    return (sp_plane){axis, sp_dot(axis, sp_box_center(bounds))};
}

static int copy_tree(const sp_carver *work, int tree) {
    if (tree < 0)
        return tree;
    const sp_bsp_node *node = &work->old_nodes[tree];
    const int behind = copy_tree(work, node->children[SP_BEHIND]);
    const int beyond = copy_tree(work, node->children[SP_BEYOND]);
    return sp_bsp_add_node(work->worker, node->plane, behind, beyond);
}

static bool has_air_child(const sp_carver *work, int tree) {
    return tree >= 0 && (work->old_nodes[tree].children[SP_BEHIND] == SP_AIR ||
                         work->old_nodes[tree].children[SP_BEYOND] == SP_AIR);
}

static bool should_halve(const sp_carved_region *here, const sp_points *corners) {
    if (corners->count > MOST_CORNERS || here->tangent_splits >= SPLITS_PER_HALVING)
        return true;
    const bool halving_paid =
        (double)here->candidates.count <= GOOD_HALVING_SHARE * (double)here->count_before_halving;
    return here->candidates.count > CROWD && (here->tangent_splits > 0 || halving_paid);
}

static int carve_region(sp_carver *work, sp_carved_region here);

/* Starts on one of the unions, with a copy of its list at `top`. Past the last, the region is air. */
static int carve_list(sp_carver *work, sp_carved_region here, size_t list, size_t top) {
    if (list == work->list_count) {
        work->changed = true;
        return SP_AIR;
    }
    const sp_candidate_list whole = work->lists[list];
    if (!reserve_candidates(work->worker, top + whole.count))
        return SP_AIR;
    for (size_t i = 0; i < whole.count; i++)
        work->worker->candidates[top + i] = work->worker->candidates[whole.first + i];
    return carve_region(work, (sp_carved_region){.depth = here.depth,
                                                 .tree = here.tree,
                                                 .list = list,
                                                 .candidates = {.first = top, .count = whole.count}});
}

static int carve_children(sp_carver *work, sp_carved_region here, sp_bsp_candidate split) {
    int children[2] = {SP_AIR, SP_AIR};
    for (int side = 0; side < 2; side++) {
        sp_carved_region child = {
            .depth = here.depth + 1, .tree = SP_STONE, .list = here.list, .candidates = here.candidates};
        const bool is_halving = here.tree == SP_STONE && !split.swept;
        if (here.tree >= 0)
            child.tree = work->old_nodes[here.tree].children[side];
        else if (is_halving)
            child.count_before_halving = here.candidates.count;
        else
            child.tangent_splits = here.tangent_splits + 1;
        if (side == SP_BEYOND && !is_halving) {
            child.spent = split.swept;
            child.entry = &split.bound;
        }
        if (child.tree != SP_AIR && sp_bsp_enter_child(work->worker, here.depth, split.bound, side))
            children[side] = carve_region(work, child);
    }
    return sp_bsp_add_node(work->worker, split.bound, children[SP_BEHIND], children[SP_BEYOND]);
}

static int carve_region(sp_carver *work, sp_carved_region here) {
    assert(here.tree != SP_AIR);
    sp_bsp_worker *worker = work->worker;
    const sp_points *corners = &worker->regions[here.depth].vertices;
    const size_t top = here.candidates.first + here.candidates.count;
    work->regions_seen++;
    if (work->regions_seen % REGIONS_PER_POLL == 0 && !sp_bsp_ok(worker))
        return SP_AIR;
    if (!reserve_candidates(worker, top + here.candidates.count))
        return SP_AIR;

    /* Where the old tree only cuts air off, a crowd is not sifted until the region has its final shape. */
    if (here.candidates.count > CROWD && has_air_child(work, here.tree)) {
        here.candidates = sp_carve_pass_entry(work, &here);
        return carve_children(work, here, (sp_bsp_candidate){.bound = work->old_nodes[here.tree].plane});
    }

    /* Steps 1 to 3. */
    sp_carve_leader lead;
    here.candidates = sp_carve_find_leader(work, &here, &lead);
    if (!lead.swept)
        return copy_tree(work, here.tree);
    if (lead.farthest <= work->tolerance)
        return carve_list(work, here, here.list + 1, top);
    if (here.tree == SP_STONE && here.depth >= SP_DEEPEST_TREE) {
        const bool is_covered =
            sp_swept_distance(lead.swept, sp_mean_point(corners), work->precision).distance < 0;
        return is_covered ? carve_list(work, here, here.list + 1, top) : SP_STONE;
    }
    if (lead.corner_count > 0 && here.candidates.count > 1)
        sp_carve_drop_dominated(work, corners, &lead, &here.candidates);

    /* Step 4. */
    if (here.tree >= 0)
        return carve_children(work, here, (sp_bsp_candidate){.bound = work->old_nodes[here.tree].plane});
    if (should_halve(&here, corners))
        return carve_children(work, here,
                              (sp_bsp_candidate){.bound = choose_halving(work, corners, here.candidates)});
    const sp_bsp_candidate tangent = choose_tangent(work, corners, here.candidates, &lead);
    if (!sp_lies_beyond(corners, tangent.bound, work->slack))
        return carve_children(work, here, tangent);
    /* The tangent shows that its candidate misses the whole region. Others are likely to, so they are all
     * sifted before the region is tried again. */
    here.spent = tangent.swept;
    here.entry = NULL;
    sp_carve_drop_near_misses(work, corners, &here.candidates);
    return carve_region(work, here);
}

int sp_bsp_carve(sp_bsp_worker *worker, size_t index, const sp_candidate_list *lists, size_t list_count,
                 bool *changed) {
    assert(list_count > 0);
    const sp_bsp_cell *cell = &worker->stock->cells[index];
    sp_carver work = {.worker = worker,
                      .old_nodes = cell->nodes,
                      .lists = lists,
                      .list_count = list_count,
                      .tolerance = worker->stock->tolerance,
                      .slack = SLACK_SHARE * worker->stock->tolerance,
                      .precision = PRECISION_SHARE * worker->stock->tolerance};
    size_t top = 0;
    for (size_t i = 0; i < list_count; i++)
        if (lists[i].first + lists[i].count > top)
            top = lists[i].first + lists[i].count;
    int root = SP_AIR;
    worker->built_count = 0;
    if (cell->root != SP_AIR && sp_bsp_enter_cell(worker, index))
        root = carve_list(&work, (sp_carved_region){.tree = cell->root}, 0, top);
    *changed = work.changed;
    if (!work.changed)
        worker->built_count = 0;
    return root;
}
