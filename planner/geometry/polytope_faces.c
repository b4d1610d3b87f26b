/* A polytope's faces: their corners, areas and triangles. Clipping leaves several vertices at one position
 * where more than three faces meet, so edges of no length are skipped or collapsed here. */
#include "polytope.h"

#include <assert.h>
#include <stdlib.h>

/* In units of the polytope's tolerance. An edge shorter than the first is left by rounding alone. The second
 * is 2e-7 of the coordinates' size, below which STL's single precision cannot keep two vertices apart. */
#define SAME_CORNER_TOLERANCES 1000
#define SAME_FLOAT_TOLERANCES 2e5

static sp_vec3 edge_start(const sp_polytope *solid, int edge) {
    return sp_point(&solid->vertices, sp_edge_vertex(edge));
}

int sp_polytope_face_edge(const sp_polytope *solid, int face) {
    for (int vertex = solid->vertices.count - 1; vertex >= 0; vertex--)
        for (int slot = 0; slot < 3; slot++)
            if (solid->links[vertex].face[slot] == face)
                return sp_edge(vertex, slot);
    return -1;
}

int sp_polytope_face_corners(const sp_polytope *solid, int face, sp_vec3 *corners) {
    int first = sp_polytope_face_edge(solid, face);
    if (first < 0)
        return 0;
    int edge = first;
    int count = 0;
    do {
        assert(sp_edge_face(solid, edge) == face);
        int next = sp_next_edge(solid, edge);
        if (sp_distance(edge_start(solid, edge), edge_start(solid, next)) >
            SAME_CORNER_TOLERANCES * solid->tolerance)
            corners[count++] = edge_start(solid, edge);
        edge = next;
    } while (edge != first);
    return count;
}

sp_face_measure sp_polytope_face_measure(const sp_polytope *solid, int face) {
    int first = sp_polytope_face_edge(solid, face);
    if (first < 0)
        return (sp_face_measure){0};
    /* Sum a fan of triangles from the first corner. Each cross product is twice a triangle's area. */
    sp_vec3 origin = edge_start(solid, first);
    sp_vec3 previous = {0}, moment = {0};
    double doubled = 0;
    for (int edge = sp_next_edge(solid, first); edge != first; edge = sp_next_edge(solid, edge)) {
        sp_vec3 corner = sp_sub(edge_start(solid, edge), origin);
        double piece = sp_length(sp_cross(previous, corner));
        doubled += piece;
        moment = sp_add_scaled(moment, sp_add(previous, corner), piece);
        previous = corner;
    }
    sp_vec3 centroid = doubled > 0 ? sp_add_scaled(origin, moment, 1 / (3 * doubled)) : origin;
    return (sp_face_measure){.area = doubled / 2, .centroid = centroid};
}

/* Union-find, in which the root of a set is its lowest vertex. */
static int find_root(const int *parents, int vertex) {
    while (parents[vertex] != vertex)
        vertex = parents[vertex];
    return vertex;
}

static void unite(int *parents, int first, int second) {
    int a = find_root(parents, first);
    int b = find_root(parents, second);
    if (a > b)
        parents[a] = b;
    else
        parents[b] = a;
}

/* Collapses the edges that single precision could not tell from points, and gives each vertex its number in
 * the mesh. Collapsing keeps the surface closed. */
static void number_vertices(const sp_polytope *solid, int *numbers, sp_mesh *mesh) {
    int count = solid->vertices.count;
    for (int vertex = 0; vertex < count; vertex++)
        numbers[vertex] = vertex;
    for (int vertex = 0; vertex < count; vertex++)
        for (int slot = 0; slot < 3; slot++) {
            int other = sp_edge_vertex(solid->links[vertex].twin[slot]);
            double length =
                sp_distance(sp_point(&solid->vertices, vertex), sp_point(&solid->vertices, other));
            if (length < SAME_FLOAT_TOLERANCES * solid->tolerance)
                unite(numbers, vertex, other);
        }
    /* Replace parents by mesh indices in place. A parent comes before its children, so it has its index by
     * then. */
    for (int vertex = 0; vertex < count; vertex++) {
        if (numbers[vertex] != vertex) {
            assert(numbers[vertex] < vertex);
            numbers[vertex] = numbers[numbers[vertex]];
            continue;
        }
        numbers[vertex] = (int)mesh->vertex_count;
        mesh->vertices[mesh->vertex_count++] = sp_point(&solid->vertices, vertex);
    }
}

/* Triangulates the face to the left of edge `first`, unless it has been walked already. */
static void add_fan(const sp_polytope *solid, int first, const int *numbers, bool *walked, sp_mesh *mesh) {
    int apex = numbers[sp_edge_vertex(first)];
    for (int edge = first; !walked[edge]; edge = sp_next_edge(solid, edge)) {
        int a = numbers[sp_edge_vertex(edge)];
        int b = numbers[sp_edge_vertex(sp_twin(solid, edge))];
        walked[edge] = true;
        if (a == b || a == apex || b == apex)
            continue;
        uint32_t *triangle = &mesh->triangles[3 * mesh->triangle_count++];
        triangle[0] = (uint32_t)apex;
        triangle[1] = (uint32_t)a;
        triangle[2] = (uint32_t)b;
    }
}

bool sp_polytope_mesh(const sp_polytope *solid, sp_mesh *mesh) {
    size_t room = (size_t)solid->vertices.count + 1;
    int *numbers = calloc(room, sizeof *numbers);
    bool *walked = calloc(4 * room, sizeof *walked);
    *mesh = (sp_mesh){.vertices = malloc(room * sizeof(sp_vec3)),
                      .triangles = malloc(9 * room * sizeof(uint32_t)),
                      .bounds = solid->vertices.count ? sp_points_bounds(&solid->vertices) : sp_box_empty()};
    bool made = numbers && walked && mesh->vertices && mesh->triangles;
    if (made) {
        number_vertices(solid, numbers, mesh);
        for (int vertex = 0; vertex < solid->vertices.count; vertex++)
            for (int slot = 0; slot < 3; slot++)
                add_fan(solid, sp_edge(vertex, slot), numbers, walked, mesh);
    } else {
        free(mesh->vertices);
        free(mesh->triangles);
        *mesh = (sp_mesh){0};
    }
    free(numbers);
    free(walked);
    return made;
}
