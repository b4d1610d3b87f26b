/* The stock's surface as a closed triangle mesh.
 *
 * 1. Make a fan of triangles of every face that has stone on one side and air on the other.
 * 2. Neighbouring faces are split in different places, which leaves T-junctions: seams of no width, bounded
 *    by open edges. Walk round each seam, and close it with triangles of no area. */
#include "faces.h"

#include "builder.h"
#include "open_edges.h"

/* Corners are rounded to this many to the millimetre, so that those computed twice become one vertex. */
#define GRID_PER_MM 0x1p17

/* The line of a short edge is uncertain, so seams are closed in passes, from their longest edges down. */
static const double SHORTEST_EDGE_MM[] = {4, 0x1p-1, 0x1p-4, 0x1p-7, 0};

/* The share of the progress that step 1 takes. */
#define FACES_SHARE 0.7

enum { VERTICES_PER_POLL = 4096 };

typedef struct {
    sp_mesh_builder builder;
    sp_bsp_worker *worker;
} mesher;

static sp_vec3 snapped(sp_vec3 p) {
    const sp_vec3 steps = {round(p.x * GRID_PER_MM), round(p.y * GRID_PER_MM), round(p.z * GRID_PER_MM)};
    return sp_scale(steps, 1 / GRID_PER_MM);
}

static void add_triangle(mesher *work, sp_vec3 a, sp_vec3 b, sp_vec3 c) {
    if (work->worker->status == SP_OK && sp_distance(a, b) > 0 && sp_distance(b, c) > 0 &&
        sp_distance(c, a) > 0)
        work->worker->status = sp_builder_add_triangle(&work->builder, (sp_vec3[]){a, b, c});
}

/* Step 1. */
static void add_face(void *work, const sp_vec3 *corners, int count, sp_bsp_leaf behind, sp_bsp_leaf beyond) {
    if (behind.is_stone == beyond.is_stone)
        return;
    for (int i = 2; i < count; i++) {
        if (behind.is_stone)
            add_triangle(work, snapped(corners[0]), snapped(corners[i - 1]), snapped(corners[i]));
        else
            add_triangle(work, snapped(corners[0]), snapped(corners[i]), snapped(corners[i - 1]));
    }
}

static void add_faces(mesher *work) {
    sp_bsp_stock *stock = work->worker->stock;
    const sp_bsp_visitor visitor = {.face = add_face, .context = work};
    for (size_t index = 0; index < stock->cell_count; index++) {
        if (!sp_bsp_ok(work->worker))
            return;
        /* A wall between two cells is visited from the lower one. */
        for (int wall = 0; wall < SP_BOX_FACES; wall++)
            if (wall % 2 == 1 || sp_bsp_neighbour(stock, index, wall) == SIZE_MAX)
                sp_bsp_visit_wall(stock, index, wall, &visitor);
        sp_bsp_visit_interior(work->worker, index, &visitor);
        sp_meter_report(stock->meter, FACES_SHARE * (double)index / (double)stock->cell_count);
    }
}

/* Follows open edges from `at` back to `home`. Keeping to the first edge's line keeps the walk in one seam.
 */
static void close_seam(mesher *work, const sp_open_edges *open, uint32_t home, uint32_t at) {
    const sp_mesh *mesh = &work->builder.mesh;
    const sp_vec3 origin = mesh->vertices[home];
    const sp_vec3 line = sp_unit(sp_sub(mesh->vertices[at], origin));
    sp_take_edge(open, home, at);
    while (at != home && open->counts[at] > 0) {
        uint32_t next = home;
        double least = INFINITY;
        for (uint32_t i = 0; i < open->counts[at]; i++) {
            const uint32_t end = open->ends[open->starts[at] + i];
            const double off_line = sp_length(sp_cross(line, sp_sub(mesh->vertices[end], origin)));
            if (off_line < least) {
                least = off_line;
                next = end;
            }
        }
        sp_take_edge(open, at, next);
        add_triangle(work, origin, mesh->vertices[next], mesh->vertices[at]);
        at = next;
    }
}

static void close_seams_from(mesher *work, const sp_open_edges *open, uint32_t from, double shortest) {
    const sp_mesh *mesh = &work->builder.mesh;
    uint32_t skipped = 0;
    while (skipped < open->counts[from]) {
        const uint32_t to = open->ends[open->starts[from] + skipped];
        if (sp_distance(mesh->vertices[from], mesh->vertices[to]) < shortest)
            skipped++;
        else
            close_seam(work, open, from, to);
    }
}

/* Step 2. */
static void close_seams(mesher *work) {
    const size_t vertex_count = work->builder.mesh.vertex_count;
    const size_t pass_count = sizeof SHORTEST_EDGE_MM / sizeof *SHORTEST_EDGE_MM;
    sp_open_edges open;
    if (!sp_open_edges_of(&work->builder.mesh, &open))
        sp_bsp_out_of_memory(work->worker);
    for (size_t pass = 0; pass < pass_count && sp_bsp_ok(work->worker); pass++) {
        for (uint32_t from = 0; from < vertex_count; from++) {
            if (from % VERTICES_PER_POLL == 0 && !sp_bsp_ok(work->worker))
                break;
            close_seams_from(work, &open, from, SHORTEST_EDGE_MM[pass]);
        }
        sp_meter_report(work->worker->stock->meter,
                        FACES_SHARE + (1 - FACES_SHARE) * (double)pass / (double)pass_count);
    }
    sp_open_edges_free(&open);
}

void sp_bsp_stock_mesh(sp_bsp_stock *stock, sp_mesh *mesh) {
    const sp_mesh_limits limits = {.max_triangles = SIZE_MAX};
    mesher work = {.builder = sp_builder_start(&limits, NULL), .worker = &stock->main};
    add_faces(&work);
    if (sp_bsp_ok(work.worker) && work.builder.mesh.triangle_count > 0)
        close_seams(&work);
    if (sp_bsp_ok(work.worker) && work.builder.mesh.triangle_count > 0)
        *mesh = sp_builder_finish(&work.builder);
    sp_builder_discard(&work.builder);
}
