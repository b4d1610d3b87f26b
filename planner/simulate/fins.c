/* The operator breaks fins off. A fin is the stone between two parallel kerfs, where both are cut. So it is
 * the intersection of three sets: the slab between their planes, and each kerf's outline, extruded across it.
 * An outline is the union of its strokes, which makes the hub's path and the attitude free.
 *
 * 1. Sort the strokes into kerfs, and pair each with the parallel ones within the gap.
 * 2. Test each pair's fin against the target.
 * 3. In each cell, carve the fin of each pair that reaches it. */
#include "carve.h"
#include "kerf_planes.h"
#include "probe.h"

/* Target that lies less deep in a fin only touches it. */
#define FIN_TOUCH_MM 0.05
#define DEPTH_PRECISION_MM 0.01

/* The three sets of a fin, as lists on a worker's stack, in the order that rules most out soonest. */
enum { SLAB, NEAR_KERF, FAR_KERF, FIN_SETS };

static sp_swept_volume slab_between(const sp_bsp_stock *stock, sp_plane near, sp_plane far) {
    const sp_vec3 across = sp_perpendicular(near.normal);
    const sp_frame frame = {.origin = sp_scale(near.normal, (near.offset + far.offset) / 2),
                            .axes = {{across, near.normal, sp_cross(across, near.normal)}}};
    const double half_gap = (far.offset - near.offset) / 2;
    const double reach = sp_length(stock->bounds.min) + sp_length(stock->bounds.max) + half_gap;
    return sp_sweep(&(sp_body_shape){.is_round = true, .half = {reach, half_gap, reach}}, &frame, &frame);
}

static size_t end_of(sp_candidate_list list) {
    return list.first + list.count;
}

/* Lists at `first` those of the volumes that may meet the box. One that covers the box is listed alone. */
static sp_candidate_list list_near(sp_bsp_worker *worker, size_t first, const sp_swept_volume *volumes,
                                   size_t count, sp_box box) {
    const sp_vec3 center = sp_box_center(box);
    const double half_diagonal = sp_distance(center, box.max);
    sp_candidate_list list = {.first = first};
    for (size_t i = 0; i < count; i++) {
        const sp_signed_distance found = sp_swept_distance(&volumes[i], center, worker->stock->tolerance);
        if (sp_height(found.bound, center) >= sp_box_reach(box, found.bound.normal))
            continue;
        const bool covers = found.distance < -half_diagonal;
        if (covers)
            list.count = 0;
        if (!sp_bsp_push_candidate(worker, &list, &volumes[i], found.bound) || covers)
            break;
    }
    return list;
}

static sp_candidate_list list_kerf(sp_bsp_worker *worker, size_t first, const sp_kerf_planes *planes,
                                   const sp_kerf_plane *kerf, sp_box box) {
    return list_near(worker, first, &planes->prisms[kerf->first_prism], kerf->prism_count, box);
}

typedef struct {
    sp_bsp_worker *worker;
    const sp_surface *target;
    double depth; /* only target that lies deeper in the fin counts */
    sp_vec3 point;
} target_test;

/* Lists at `first` those of a kerf's prisms that meet the triangle within the slab. */
static sp_candidate_list list_meeting(target_test *test, size_t first, sp_candidate_list kerf,
                                      const sp_swept_volume *slab, const sp_vec3 triangle[3]) {
    sp_candidate_list meeting = {.first = first};
    for (size_t i = kerf.first; i < end_of(kerf); i++) {
        const sp_bsp_candidate prism = test->worker->candidates[i];
        const sp_swept_volume *const volumes[] = {prism.swept, slab};
        if (sp_probe_triangle(triangle, volumes, 2, -test->depth, &test->point))
            sp_bsp_push_candidate(test->worker, &meeting, prism.swept, prism.bound);
    }
    return meeting;
}

static bool holds_triangle(target_test *test, const sp_candidate_list sets[FIN_SETS], size_t index) {
    sp_vec3 triangle[3];
    sp_surface_triangle(test->target, index, triangle);
    const sp_swept_volume *slab = test->worker->candidates[sets[SLAB].first].swept;
    if (!sp_probe_triangle(triangle, &slab, 1, -test->depth, &test->point))
        return false;
    const sp_candidate_list near =
        list_meeting(test, end_of(sets[FAR_KERF]), sets[NEAR_KERF], slab, triangle);
    if (near.count == 0)
        return false;
    const sp_candidate_list far = list_meeting(test, end_of(near), sets[FAR_KERF], slab, triangle);
    const sp_bsp_candidate *all = test->worker->candidates;
    for (size_t i = near.first; i < end_of(near); i++)
        for (size_t k = far.first; k < end_of(far); k++) {
            const sp_swept_volume *const volumes[FIN_SETS] = {slab, all[i].swept, all[k].swept};
            if (sp_probe_triangle(triangle, volumes, FIN_SETS, -test->depth, &test->point))
                return true;
        }
    return false;
}

/* Descends the target's tree of boxes, keeping of each set what may meet the box. */
static bool holds_target(target_test *test, const sp_candidate_list given[FIN_SETS], uint32_t index) {
    const sp_surface_node *node = &test->target->nodes[index];
    sp_bsp_worker *worker = test->worker;
    sp_candidate_list sets[FIN_SETS];
    size_t top = end_of(given[FAR_KERF]);
    for (int set = 0; set < FIN_SETS; set++) {
        sets[set] = (sp_candidate_list){.first = top};
        for (size_t i = given[set].first; i < end_of(given[set]); i++) {
            const sp_bsp_candidate candidate = worker->candidates[i];
            if (!sp_swept_misses_box(candidate.swept, node->bounds, -test->depth))
                sp_bsp_push_candidate(worker, &sets[set], candidate.swept, candidate.bound);
        }
        if (sets[set].count == 0)
            return false;
        top = end_of(sets[set]);
    }
    if (!sp_bsp_ok(worker))
        return false;
    if (node->count == 0)
        return holds_target(test, sets, node->first) || holds_target(test, sets, node->first + 1);
    for (uint32_t i = 0; i < node->count; i++)
        if (holds_triangle(test, sets, node->first + i))
            return true;
    return false;
}

/* Step 2, for one pair. It raises the fault if the target lies deeper in this fin than in any so far. */
static void check_fin(sp_simulator *sim, const sp_kerf_planes *planes, const sp_kerf_plane *near,
                      const sp_kerf_plane *far, sp_program_fault *fault) {
    sp_bsp_worker *worker = &sim->stock->main;
    const sp_box bounds = sim->stock->bounds;
    const sp_swept_volume slab = slab_between(sim->stock, near->plane, far->plane);
    sp_candidate_list sets[FIN_SETS];
    sets[SLAB] = list_near(worker, 0, &slab, 1, bounds);
    sets[NEAR_KERF] = list_kerf(worker, end_of(sets[SLAB]), planes, near, bounds);
    sets[FAR_KERF] = list_kerf(worker, end_of(sets[NEAR_KERF]), planes, far, bounds);
    target_test test = {
        .worker = worker, .target = sim->target, .depth = sp_max(fault->depth_mm, FIN_TOUCH_MM)};
    if (!holds_target(&test, sets, 0))
        return;
    fault->severity = SP_ERROR;
    fault->point = test.point;
    double met = test.depth;
    double clear = sp_min(slab.shape.half.y, sim->job->saw.diameter_mm);
    while (clear - met > DEPTH_PRECISION_MM) {
        test.depth = (met + clear) / 2;
        if (holds_target(&test, sets, 0)) {
            met = test.depth;
            fault->point = test.point;
        } else {
            clear = test.depth;
        }
    }
    fault->depth_mm = clear;
}

static void check_fins(sp_simulator *sim, const sp_kerf_planes *planes) {
    sp_program_fault fault = {.kind = SP_FOUND_GOUGE, .severity = SP_HARMLESS};
    for (const sp_kerf_plane *near = planes->kerfs; near < planes->kerfs + planes->count; near++)
        for (size_t partner = 1; partner <= near->partner_count && sp_sim_ok(sim); partner++)
            check_fin(sim, planes, near, near + partner, &fault);
    sp_sim_report(sim, fault, "what is broken off holds part of the target");
}

/* Step 3, for the fins between one kerf and its partners. */
static void carve_fins_beyond(sp_bsp_worker *worker, size_t index, sp_box box, const sp_kerf_planes *planes,
                              const sp_kerf_plane *near) {
    const double middle = sp_dot(near->plane.normal, sp_box_center(box));
    const double reach = sp_box_reach(box, near->plane.normal);
    if (near->plane.offset >= middle + reach || near[near->partner_count].plane.offset <= middle - reach)
        return;
    sp_candidate_list sets[FIN_SETS];
    sets[NEAR_KERF] = list_kerf(worker, 0, planes, near, box);
    if (sets[NEAR_KERF].count == 0)
        return;
    for (const sp_kerf_plane *far = near + 1; far <= near + near->partner_count; far++) {
        if (worker->stock->cells[index].root == SP_AIR || !sp_bsp_ok(worker))
            return;
        const sp_swept_volume slab = slab_between(worker->stock, near->plane, far->plane);
        sets[SLAB] = list_near(worker, end_of(sets[NEAR_KERF]), &slab, 1, box);
        if (sets[SLAB].count == 0)
            continue;
        sets[FAR_KERF] = list_kerf(worker, end_of(sets[SLAB]), planes, far, box);
        if (sets[FAR_KERF].count == 0)
            continue;
        bool changed;
        const int root = sp_bsp_carve(worker, index, sets, FIN_SETS, &changed);
        if (changed)
            sp_bsp_replace_tree(worker, index, root);
    }
}

static void carve_fins(sp_bsp_worker *worker, size_t index, void *context) {
    const sp_kerf_planes *planes = context;
    const sp_box box = sp_bsp_cell_box(worker->stock, index);
    for (size_t i = 0; i < planes->count && worker->stock->cells[index].root != SP_AIR; i++)
        if (planes->kerfs[i].partner_count > 0)
            carve_fins_beyond(worker, index, box, planes, &planes->kerfs[i]);
}

void sp_sim_break_off_fins(sp_simulator *sim, double gap_mm) {
    if (sim->stroke_count == 0)
        return;
    sp_kerf_planes planes;
    if (sp_kerf_planes_create(&planes, sim, gap_mm)) {
        check_fins(sim, &planes);
        sp_sim_settle(sim);
        const size_t actions = sim->action_index - sim->fins_action;
        sim->fins_action = sim->action_index;
        sp_meter_next_step(&sim->meter, sim->progress_per_action.fins * (double)actions);
        sp_bsp_parallel_for(sim->stock, sim->stock->cell_count, carve_fins, &planes);
        sim->stock->removals++;
        sp_engagement_grid_refresh(&sim->engagement, sim->stock->bounds);
    } else {
        sp_bsp_out_of_memory(&sim->stock->main);
    }
    sp_kerf_planes_free(&planes);
    sim->stroke_count = 0;
}
