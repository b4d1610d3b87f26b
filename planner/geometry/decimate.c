/* Half-edge collapses, judged by the quadrics of Garland and Heckbert, "Surface Simplification Using Quadric
 * Error Metrics", 1997.
 *
 * 1. Give each vertex the sum of the squared distances to the planes of its triangles.
 * 2. In a pass over the vertices, merge each into its nearest neighbour that keeps that sum within the
 *    tolerance, folds no triangle over and does not pinch the surface.
 * 3. Repeat until a pass gains little, and drop the vertices that are no longer used.
 *
 * Libraries for graphics, such as meshoptimizer, weight the planes by area in single precision. That bounds
 * the mean error, and lets a small step beside a large face go. A plain sum bounds the greatest error, which
 * is what a stone that is to be machined again needs. */
#include "decimate.h"

#include "runtime.h"
#include "vec.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_PASSES = 40,
    MOST_VALENCE = 24, /* triangles round a vertex: more would make long fans of slivers */
    LEAST_GAIN = 100   /* a pass that removes under one triangle in so many is the last */
};

/* A collapse may turn a triangle by about 45°, which only a sliver comes near. */
#define LEAST_TURN_COSINE 0.7

#define DEAD UINT32_MAX /* in a collapsed triangle's first corner */

/* The function p · M p + 2 b · p + c, with M symmetric. */
typedef struct {
    double xx, xy, xz, yy, yz, zz;
    sp_vec3 b;
    double c;
} quadric;

typedef struct {
    sp_mesh *mesh;
    double most_error; /* the tolerance, squared */
    quadric *quadrics;
    /* Vertex v's triangles are incident[starts[v]] up to incident[starts[v + 1]], as the pass found them. */
    uint32_t *starts, *incident;
    bool *is_stale; /* the vertex has gained triangles in this pass, which its list lacks */
} decimator;

/* The neighbours of a vertex: its triangle k is (vertex, after[k], before[k]). */
typedef struct {
    uint32_t after[MOST_VALENCE], before[MOST_VALENCE];
    int count;
} one_ring;

static void add_quadric(quadric *sum, const quadric *q) {
    *sum = (quadric){.xx = sum->xx + q->xx,
                     .xy = sum->xy + q->xy,
                     .xz = sum->xz + q->xz,
                     .yy = sum->yy + q->yy,
                     .yz = sum->yz + q->yz,
                     .zz = sum->zz + q->zz,
                     .b = sp_add(sum->b, q->b),
                     .c = sum->c + q->c};
}

static double error_at(const quadric *q, sp_vec3 p) {
    const sp_vec3 product = {q->xx * p.x + q->xy * p.y + q->xz * p.z, q->xy * p.x + q->yy * p.y + q->yz * p.z,
                             q->xz * p.x + q->yz * p.y + q->zz * p.z};
    return sp_dot(p, product) + 2 * sp_dot(q->b, p) + q->c;
}

static sp_vec3 area_vector(sp_vec3 a, sp_vec3 b, sp_vec3 c) {
    return sp_cross(sp_sub(b, a), sp_sub(c, a));
}

static void start_quadrics(decimator *work) {
    const sp_mesh *mesh = work->mesh;
    for (size_t triangle = 0; triangle < mesh->triangle_count; triangle++) {
        const uint32_t *corners = &mesh->triangles[3 * triangle];
        const sp_vec3 first = mesh->vertices[corners[0]];
        const sp_vec3 n = sp_unit(area_vector(first, mesh->vertices[corners[1]], mesh->vertices[corners[2]]));
        const double offset = sp_dot(n, first);
        const quadric plane = {.xx = n.x * n.x,
                               .xy = n.x * n.y,
                               .xz = n.x * n.z,
                               .yy = n.y * n.y,
                               .yz = n.y * n.z,
                               .zz = n.z * n.z,
                               .b = sp_scale(n, -offset),
                               .c = offset * offset};
        for (int i = 0; i < 3; i++)
            add_quadric(&work->quadrics[corners[i]], &plane);
    }
}

/* A counting sort of the triangles' corners by vertex. */
static void list_incident_triangles(decimator *work) {
    const sp_mesh *mesh = work->mesh;
    memset(work->starts, 0, (mesh->vertex_count + 1) * sizeof *work->starts);
    memset(work->is_stale, 0, mesh->vertex_count * sizeof *work->is_stale);
    for (size_t corner = 0; corner < 3 * mesh->triangle_count; corner++)
        work->starts[mesh->triangles[corner]]++;
    for (size_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        work->starts[vertex + 1] += work->starts[vertex];
    for (size_t corner = 0; corner < 3 * mesh->triangle_count; corner++)
        work->incident[--work->starts[mesh->triangles[corner]]] = (uint32_t)(corner / 3);
}

/* False where the ring is not known, or is too large. */
static bool find_ring(const decimator *work, uint32_t vertex, one_ring *ring) {
    ring->count = 0;
    if (work->is_stale[vertex])
        return false;
    for (uint32_t i = work->starts[vertex]; i < work->starts[vertex + 1]; i++) {
        const uint32_t *corners = &work->mesh->triangles[3 * (size_t)work->incident[i]];
        if (corners[0] == DEAD)
            continue;
        if (ring->count == MOST_VALENCE)
            return false;
        const int own = corners[0] == vertex ? 0 : corners[1] == vertex ? 1 : 2;
        assert(corners[own] == vertex);
        ring->after[ring->count] = corners[(own + 1) % 3];
        ring->before[ring->count] = corners[(own + 2) % 3];
        ring->count++;
    }
    return true;
}

/* The link condition: the two ends of an edge share just the two neighbours that are opposite it. */
static bool keeps_topology(const one_ring *from, const one_ring *to) {
    int shared = 0;
    for (int i = 0; i < from->count; i++)
        for (int k = 0; k < to->count; k++)
            if (from->after[i] == to->after[k])
                shared++;
    /* A tetrahedron passes that test, and would collapse to nothing. */
    const int valence = from->count + to->count - 4;
    return shared == 2 && valence >= 3 && valence <= MOST_VALENCE;
}

static bool folds_a_triangle(const sp_mesh *mesh, uint32_t from, const one_ring *ring, uint32_t to) {
    for (int i = 0; i < ring->count; i++) {
        if (ring->after[i] == to || ring->before[i] == to)
            continue;
        const sp_vec3 b = mesh->vertices[ring->after[i]];
        const sp_vec3 c = mesh->vertices[ring->before[i]];
        const sp_vec3 old_area = area_vector(mesh->vertices[from], b, c);
        const sp_vec3 new_area = area_vector(mesh->vertices[to], b, c);
        if (sp_dot(old_area, new_area) <= LEAST_TURN_COSINE * sp_length(old_area) * sp_length(new_area))
            return true;
    }
    return false;
}

static void collapse(decimator *work, uint32_t from, uint32_t to) {
    for (uint32_t i = work->starts[from]; i < work->starts[from + 1]; i++) {
        uint32_t *corners = &work->mesh->triangles[3 * (size_t)work->incident[i]];
        if (corners[0] == DEAD || corners[0] == to || corners[1] == to || corners[2] == to) {
            corners[0] = DEAD;
            continue;
        }
        for (int k = 0; k < 3; k++)
            if (corners[k] == from)
                corners[k] = to;
    }
    add_quadric(&work->quadrics[to], &work->quadrics[from]);
    work->is_stale[from] = true;
    work->is_stale[to] = true;
}

/* Takes the shortest edge that may collapse, which keeps the triangles well shaped. */
static void try_to_remove(decimator *work, uint32_t vertex) {
    const sp_mesh *mesh = work->mesh;
    one_ring ring;
    if (!find_ring(work, vertex, &ring))
        return;
    uint32_t best = vertex;
    double shortest = INFINITY;
    for (int i = 0; i < ring.count; i++) {
        const uint32_t neighbor = ring.after[i];
        const sp_vec3 there = mesh->vertices[neighbor];
        const sp_vec3 edge = sp_sub(there, mesh->vertices[vertex]);
        if (work->is_stale[neighbor] || sp_dot(edge, edge) >= shortest)
            continue;
        if (error_at(&work->quadrics[vertex], there) + error_at(&work->quadrics[neighbor], there) >
            work->most_error)
            continue;
        one_ring other;
        if (find_ring(work, neighbor, &other) && keeps_topology(&ring, &other) &&
            !folds_a_triangle(mesh, vertex, &ring, neighbor)) {
            best = neighbor;
            shortest = sp_dot(edge, edge);
        }
    }
    if (best != vertex)
        collapse(work, vertex, best);
}

static void drop_dead_triangles(sp_mesh *mesh) {
    size_t kept = 0;
    for (size_t triangle = 0; triangle < mesh->triangle_count; triangle++)
        if (mesh->triangles[3 * triangle] != DEAD)
            memmove(&mesh->triangles[3 * kept++], &mesh->triangles[3 * triangle],
                    3 * sizeof *mesh->triangles);
    mesh->triangle_count = kept;
}

static void drop_unused_vertices(decimator *work) {
    sp_mesh *mesh = work->mesh;
    list_incident_triangles(work);
    /* Each entry of `starts` is read for the last time here, so it can take the vertex's new number. */
    uint32_t *numbers = work->starts;
    uint32_t kept = 0;
    for (size_t vertex = 0; vertex < mesh->vertex_count; vertex++) {
        if (work->starts[vertex] == work->starts[vertex + 1])
            continue;
        mesh->vertices[kept] = mesh->vertices[vertex];
        numbers[vertex] = kept++;
    }
    for (size_t corner = 0; corner < 3 * mesh->triangle_count; corner++)
        mesh->triangles[corner] = numbers[mesh->triangles[corner]];
    mesh->vertex_count = kept;
}

static sp_status run_passes(decimator *work, const sp_runtime *runtime) {
    sp_mesh *mesh = work->mesh;
    start_quadrics(work);
    for (int pass = 0; pass < MOST_PASSES; pass++) {
        if (sp_cancelled(runtime))
            return SP_CANCELLED;
        const size_t before = mesh->triangle_count;
        list_incident_triangles(work);
        for (uint32_t vertex = 0; vertex < mesh->vertex_count; vertex++)
            try_to_remove(work, vertex);
        drop_dead_triangles(mesh);
        if (before - mesh->triangle_count <= before / LEAST_GAIN)
            break;
    }
    drop_unused_vertices(work);
    return SP_OK;
}

sp_status sp_decimate(sp_mesh *mesh, double tolerance, const sp_runtime *runtime) {
    decimator work = {.mesh = mesh,
                      .most_error = tolerance * tolerance,
                      .quadrics = calloc(mesh->vertex_count + 1, sizeof *work.quadrics),
                      .starts = calloc(mesh->vertex_count + 1, sizeof *work.starts),
                      .incident = calloc(3 * mesh->triangle_count + 1, sizeof *work.incident),
                      .is_stale = calloc(mesh->vertex_count + 1, sizeof *work.is_stale)};
    const bool has_memory = work.quadrics && work.starts && work.incident && work.is_stale;
    const sp_status status = has_memory ? run_passes(&work, runtime) : SP_NO_MEMORY;
    free(work.quadrics);
    free(work.starts);
    free(work.incident);
    free(work.is_stale);
    return status;
}
