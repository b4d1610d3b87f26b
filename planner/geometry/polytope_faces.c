/* Reading a polytope face by face. */
#include "polytope.h"

#include <stdlib.h>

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
    int first = sp_polytope_face_edge(solid, face), edge = first, count = 0;
    if (first < 0)
        return 0;
    do {
        int next = sp_next_edge(solid, edge);
        if (sp_distance(edge_start(solid, edge), edge_start(solid, next)) > 1000 * solid->tolerance)
            corners[count++] = edge_start(solid, edge);
        edge = next;
    } while (edge != first);
    return count;
}

sp_face_measure sp_polytope_face_measure(const sp_polytope *solid, int face) {
    int first = sp_polytope_face_edge(solid, face);
    if (first < 0)
        return (sp_face_measure){0};
    sp_vec3 origin = edge_start(solid, first), previous = {0}, moment = {0};
    double doubled = 0;
    for (int edge = sp_next_edge(solid, first); edge != first; edge = sp_next_edge(solid, edge)) {
        sp_vec3 corner = sp_sub(edge_start(solid, edge), origin);
        double piece = sp_length(sp_cross(previous, corner));
        doubled += piece;
        moment = sp_add_scaled(moment, sp_add(previous, corner), piece);
        previous = corner;
    }
    return (sp_face_measure){doubled / 2,
                             doubled > 0 ? sp_add_scaled(origin, moment, 1 / (3 * doubled)) : origin};
}

static int leader(const int *leaders, int vertex) {
    while (leaders[vertex] != vertex)
        vertex = leaders[vertex];
    return vertex;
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
            int a = leader(numbers, vertex), b = leader(numbers, other);
            if (sp_distance(sp_point(&solid->vertices, vertex), sp_point(&solid->vertices, other)) <
                2e5 * solid->tolerance)
                numbers[a > b ? a : b] = a > b ? b : a;
        }
    /* A leader comes before its followers, so it is numbered by the time that they ask. */
    for (int vertex = 0; vertex < count; vertex++) {
        if (numbers[vertex] != vertex) {
            numbers[vertex] = numbers[numbers[vertex]];
            continue;
        }
        numbers[vertex] = (int)mesh->vertex_count;
        mesh->vertices[mesh->vertex_count++] = sp_point(&solid->vertices, vertex);
    }
}

static void add_fan(const sp_polytope *solid, int first, const int *numbers, bool *walked, sp_mesh *mesh) {
    int apex = numbers[sp_edge_vertex(first)];
    for (int edge = first; !walked[edge]; edge = sp_next_edge(solid, edge)) {
        int a = numbers[sp_edge_vertex(edge)], b = numbers[sp_edge_vertex(sp_twin(solid, edge))];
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
