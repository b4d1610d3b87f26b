/* Finds a mesh's boundary by cancelling opposite half-edges.
 *
 *   1. Give each vertex room for the half-edges that leave it, by a prefix sum of its corners.
 *   2. For each half-edge, remove its opposite if that is listed, and otherwise list it. */
#include "open_edges.h"

#include <assert.h>
#include <stdlib.h>

bool sp_take_edge(const sp_open_edges *open, uint32_t from, uint32_t to) {
    uint32_t *ends = &open->ends[open->starts[from]];
    for (uint32_t i = open->counts[from]; i-- > 0;)
        if (ends[i] == to) {
            /* The order does not matter, so the vertex's last edge fills the gap. */
            ends[i] = ends[--open->counts[from]];
            return true;
        }
    return false;
}

bool sp_open_edges_of(const sp_mesh *mesh, sp_open_edges *open) {
    *open = (sp_open_edges){.starts = calloc(mesh->vertex_count + 1, sizeof(uint32_t)),
                            .counts = calloc(mesh->vertex_count, sizeof(uint32_t)),
                            .ends = calloc(mesh->triangle_count, 3 * sizeof(uint32_t))};
    if (!open->starts || !open->counts || !open->ends)
        return false;
    for (size_t i = 0; i < 3 * mesh->triangle_count; i++)
        open->starts[mesh->triangles[i] + 1]++;
    for (size_t i = 0; i < mesh->vertex_count; i++)
        open->starts[i + 1] += open->starts[i];
    for (size_t i = 0; i < 3 * mesh->triangle_count; i++) {
        const uint32_t from = mesh->triangles[i];
        const uint32_t to = mesh->triangles[i % 3 == 2 ? i - 2 : i + 1];
        /* A collapsed triangle's edge from a vertex to itself bounds nothing. */
        if (from == to || sp_take_edge(open, to, from))
            continue;
        assert(open->starts[from] + open->counts[from] < open->starts[from + 1]);
        open->ends[open->starts[from] + open->counts[from]] = to;
        open->counts[from]++;
    }
    return true;
}

void sp_open_edges_free(sp_open_edges *open) {
    free(open->starts);
    free(open->counts);
    free(open->ends);
}
