/* On a machine with a floor, the kept stone's centre of mass must stay over its base.
 *
 * 1. Collect the corners of the kept stone that bears on the table.
 * 2. Their convex hull, seen from above, is the support polygon.
 * 3. The stone tips if its centre of mass lies outside that polygon. */
#include "simulator.h"

#include "fail.h"
#include "polygon.h"

#include <stdlib.h>

/* A blank that would tip at this slope has no flat underside. It is taken to be bedded up to a share of its
 * height. The planner assumes the same bed, at half of this slope, so the simulator is never the stricter. */
#define LEAST_LEAN 0.002
#define BEDDING_SHARE 0.03

typedef struct {
    sp_simulator *sim;
    sp_vec2 *points;
    size_t count, room;
} footprint;

static void add_point(footprint *base, sp_vec3 point) {
    /* The second half of the array is left for the hull. */
    sp_vec2 *points = sp_grow(base->points, &base->room, 2 * (base->count + 2), sizeof *points);
    if (!points) {
        sp_bsp_out_of_memory(&base->sim->stock->main);
        return;
    }
    base->points = points;
    points[base->count++] = (sp_vec2){point.x, point.y};
}

/* Step 1, for one leaf: its corners in the bed, and the points at which its edges leave the bed. */
static void add_leaf(void *context, sp_bsp_leaf leaf, const sp_polytope *region) {
    footprint *base = context;
    const double bed = base->sim->watch.bed_mm;
    if (!sp_bsp_is_kept(&base->sim->pieces, leaf))
        return;
    for (int vertex = 0; vertex < region->vertices.count; vertex++) {
        const sp_vec3 low = sp_point(&region->vertices, vertex);
        if (low.z > bed)
            continue;
        add_point(base, low);
        for (int slot = 0; slot < 3; slot++) {
            const int other = sp_edge_vertex(sp_twin(region, sp_edge(vertex, slot)));
            const sp_vec3 high = sp_point(&region->vertices, other);
            if (high.z > bed && (high.x != low.x || high.y != low.y))
                add_point(base, sp_lerp(low, high, (bed - low.z) / (high.z - low.z)));
        }
    }
}

/* A whole cell between two whole neighbours adds nothing to the hull. */
static bool is_inside_row(const sp_bsp_stock *stock, size_t index) {
    const size_t before = sp_bsp_neighbour(stock, index, 0);
    const size_t after = sp_bsp_neighbour(stock, index, 1);
    return before != SIZE_MAX && after != SIZE_MAX && stock->cells[before].root == SP_STONE &&
           stock->cells[index].root == SP_STONE && stock->cells[after].root == SP_STONE;
}

/* Steps 2 and 3: how far the point is inside the support polygon. It is negative outside. */
static double distance_inside(const footprint *base, sp_vec2 point) {
    const sp_polygon points = {.corners = base->points, .count = (int)base->count};
    const sp_polygon hull = sp_polygon_hull(points, base->points + base->count);
    const double distance = sp_distance2(point, sp_polygon_nearest(hull, point));
    bool is_inside = hull.count >= 3;
    for (int i = 0; i < hull.count; i++) {
        const sp_vec2 edge = sp_sub2(sp_corner_after(hull, i), hull.corners[i]);
        if (sp_cross2(edge, sp_sub2(point, hull.corners[i])) < -SP_ON_PLANE_MM)
            is_inside = false;
    }
    return is_inside ? distance : -distance;
}

/* How far the centre of mass is inside the base. With no base at all, it is minus the centre's height. */
static double stability_margin(sp_simulator *sim, sp_vec3 center) {
    sp_bsp_stock *stock = sim->stock;
    footprint base = {.sim = sim};
    const sp_bsp_visitor visitor = {.stone = add_leaf, .context = &base};
    /* Cells are in layers from the bottom, so this is the last one that the bed reaches. */
    const size_t last =
        sp_bsp_cell_at(stock, (sp_vec3){stock->bounds.max.x, stock->bounds.max.y, sim->watch.bed_mm});
    for (size_t index = 0; index <= last && sp_sim_ok(sim); index++)
        if (!is_inside_row(stock, index))
            sp_bsp_visit_interior(&stock->main, index, &visitor);
    double margin = stock->bounds.min.z - center.z;
    if (base.count > 0 && sp_sim_ok(sim))
        margin = distance_inside(&base, (sp_vec2){center.x, center.y});
    free(base.points);
    return margin;
}

void sp_sim_find_bed(sp_simulator *sim, sp_stone_mass blank) {
    sp_piece_watch *watch = &sim->watch;
    if (!sp_given(sim->job->machine.floor_mm) || !(blank.volume > 0))
        return;
    const sp_box bounds = sim->stock->bounds;
    const sp_vec3 center = sp_scale(blank.moment, 1 / blank.volume);
    watch->bed_mm = bounds.min.z + SP_TOUCH_MM;
    double margin = stability_margin(sim, center);
    if (margin < LEAST_LEAN * (center.z - bounds.min.z)) {
        watch->bed_mm += BEDDING_SHARE * sp_box_size(bounds).z;
        margin = stability_margin(sim, center);
    }
    watch->watches_tipping = margin > 0;
    /* No program is to blame for a blank that cannot stand. It must be clamped, and then it cannot tip. */
    const sp_program_fault fault = {
        .kind = SP_FOUND_TIPPING, .severity = SP_WARNING, .point = center, .depth_mm = -margin};
    if (!watch->watches_tipping)
        sp_sim_report(sim, fault,
                      "the blank does not stand even if it is bedded, so it is taken to be clamped");
}

void sp_sim_check_tipping(sp_simulator *sim, sp_stone_mass kept) {
    sp_piece_watch *watch = &sim->watch;
    if (!watch->watches_tipping || !(kept.volume > 0))
        return;
    const sp_vec3 center = sp_scale(kept.moment, 1 / kept.volume);
    const double margin = stability_margin(sim, center);
    const sp_program_fault fault = {
        .kind = SP_FOUND_TIPPING, .severity = SP_ERROR, .point = center, .depth_mm = -margin};
    if (margin < 0 && !watch->tips)
        sp_sim_report(sim, fault,
                      "the stone tips: since line %zu or before, its centre of mass is not over its base",
                      watch->last_cutting_line);
    watch->tips = margin < 0;
}
