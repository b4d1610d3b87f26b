/* The stone that is left over the target, by casting rays through the stock.
 *
 * 1. Give each vertex a normal, whose length is the area that it stands for.
 * 2. The stone over a vertex is the shortest way out to air: along that normal, upward or sideways.
 * 3. The mean is weighted by area. */
#include "simulator.h"

#include "fail.h"

#include <stdlib.h>

/* A ray looks this far past a wall for its next cell. */
#define FIRST_NUDGE_MM 1e-7

/* A ray that ends this close to the blank's underside has met the table. */
#define ON_UNDERSIDE_MM 1e-6

/* A triangle that is no higher than this is one that the target stands on. */
#define ON_TABLE_MM 0.01

/* The first distance from `near` to `far` at which the ray is in air, or infinity. */
static double first_air(const sp_bsp_node *nodes, int tree, sp_vec3 from, sp_vec3 direction, double near,
                        double far) {
    if (tree < 0)
        return tree == SP_AIR ? near : INFINITY;
    const sp_bsp_node *node = &nodes[tree];
    const double first = sp_height(node->plane, sp_add_scaled(from, direction, near));
    const double last = sp_height(node->plane, sp_add_scaled(from, direction, far));
    if (first * last >= 0)
        return first_air(nodes, node->children[first + last > 0], from, direction, near, far);
    const double crossing = near + (far - near) * first / (first - last);
    const double found = first_air(nodes, node->children[first > 0], from, direction, near, crossing);
    return isinf(found) ? first_air(nodes, node->children[last > 0], from, direction, crossing, far) : found;
}

static double exit_distance(sp_box box, sp_vec3 from, sp_vec3 direction) {
    double least = INFINITY;
    for (int axis = 0; axis < 3; axis++) {
        const double rate = sp_component(direction, axis);
        if (rate != 0)
            least = sp_min(least, sp_component(sp_sub(rate > 0 ? box.max : box.min, from), axis) / rate);
    }
    return least;
}

/* The distance to air, but at most `limit`. The blank's underside is no way out, since the table is there. */
static double way_out(const sp_bsp_stock *stock, sp_vec3 from, sp_vec3 direction, double limit) {
    const double edge = sp_max(exit_distance(stock->bounds, from, direction), 0);
    double near = 0;
    double nudge = FIRST_NUDGE_MM;
    while (near < sp_min(edge, limit)) {
        const size_t index = sp_bsp_cell_at(stock, sp_add_scaled(from, direction, near + nudge));
        const sp_bsp_cell *cell = &stock->cells[index];
        const double far =
            sp_max(exit_distance(sp_bsp_cell_box(stock, index), from, direction), near + nudge);
        const double found = first_air(cell->nodes, cell->root, from, direction, near, far);
        if (!isinf(found))
            return sp_min(found, limit);
        /* A ray that runs along a wall may be placed in the cell that it has left. */
        if (far <= near + nudge)
            nudge *= 4;
        near = far;
    }
    const bool meets_table =
        direction.z < 0 && from.z + edge * direction.z < stock->bounds.min.z + ON_UNDERSIDE_MM;
    return meets_table ? limit : sp_min(edge, limit);
}

/* Step 1. The faces that the target stands on do not count. */
static void sum_normals(const sp_surface *target, double table, sp_vec3 *normals) {
    double volume = 0;
    for (size_t i = 0; i < target->mesh.triangle_count; i++) {
        sp_vec3 p[3];
        sp_surface_triangle(target, i, p);
        const sp_vec3 normal = sp_cross(sp_sub(p[1], p[0]), sp_sub(p[2], p[0]));
        volume += sp_dot(normal, (sp_vec3){p[0].x, p[0].y, p[0].z - table});
        if (sp_max(p[0].z, sp_max(p[1].z, p[2].z)) <= table + ON_TABLE_MM)
            continue;
        for (size_t k = 0; k < 3; k++) {
            sp_vec3 *sum = &normals[target->mesh.triangles[3 * i + k]];
            *sum = sp_add(*sum, normal);
        }
    }
    /* A negative volume shows a mesh that is inside out. */
    for (size_t i = 0; volume < 0 && i < target->mesh.vertex_count; i++)
        normals[i] = sp_negate(normals[i]);
}

typedef struct {
    const sp_surface *target;
    const sp_vec3 *normals;
    double *depths;
} leftover_job;

static double weight_of(const leftover_job *work, size_t vertex) {
    return work->target->is_cloud ? 1 : sp_length(work->normals[vertex]);
}

/* Step 2. */
static void measure_vertex(sp_bsp_worker *worker, size_t vertex, void *context) {
    static const sp_vec3 sides[] = {{0, 0, 1}, {1, 0, 0}, {-1, 0, 0}, {0, 1, 0}, {0, -1, 0}};
    const leftover_job *work = context;
    if (!(weight_of(work, vertex) > 0))
        return;
    const sp_vec3 from = work->target->mesh.vertices[vertex];
    double depth = way_out(worker->stock, from, sp_unit(work->normals[vertex]), INFINITY);
    for (size_t side = 0; side < SP_COUNT_OF(sides); side++)
        depth = way_out(worker->stock, from, sides[side], depth);
    work->depths[vertex] = depth;
}

/* Step 3. */
static void sum_up(const leftover_job *work, sp_verification *result) {
    double sum = 0;
    double area = 0;
    for (size_t i = 0; i < work->target->mesh.vertex_count; i++) {
        result->leftover_mm[i] = (float)work->depths[i];
        result->leftover_max_mm = sp_max(result->leftover_max_mm, work->depths[i]);
        sum += weight_of(work, i) * work->depths[i];
        area += weight_of(work, i);
    }
    result->leftover_mean_mm = area > 0 ? sum / area : 0;
}

void sp_sim_measure_leftover(sp_simulator *sim) {
    if (!sp_sim_ok(sim))
        return;
    const size_t count = sim->target->mesh.vertex_count;
    sp_vec3 *normals = calloc(count, sizeof *normals);
    leftover_job work = {
        .target = sim->target, .normals = normals, .depths = calloc(count, sizeof *work.depths)};
    sim->result->leftover_mm = calloc(count, sizeof *sim->result->leftover_mm);
    if (normals && work.depths && sim->result->leftover_mm) {
        sum_normals(sim->target, sim->stock->bounds.min.z, normals);
        sp_bsp_parallel_for(sim->stock, count, measure_vertex, &work);
        sum_up(&work, sim->result);
    } else {
        sp_bsp_out_of_memory(&sim->stock->main);
    }
    free(normals);
    free(work.depths);
}
