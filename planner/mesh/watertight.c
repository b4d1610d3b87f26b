/* Whether a surface is closed, in linear time: edges are grouped by their lower vertex with a counting sort,
 * and within a group each higher vertex must turn up an even number of times. */
#include "fail.h"
#include "sawplan/mesh.h"

#include <stdlib.h>

typedef struct {
    uint32_t low, high;
} edge;

static edge edge_from(const sp_mesh *mesh, size_t corner) {
    uint32_t from = mesh->triangles[corner];
    uint32_t to = mesh->triangles[corner % 3 == 2 ? corner - 2 : corner + 1];
    return from < to ? (edge){.low = from, .high = to} : (edge){.low = to, .high = from};
}

/* Afterwards vertex v's group is highs[starts[v]] up to highs[starts[v + 1]]. */
static void group_edges(const sp_mesh *mesh, size_t *starts, uint32_t *highs) {
    size_t corners = 3 * mesh->triangle_count;
    for (size_t corner = 0; corner < corners; corner++)
        starts[edge_from(mesh, corner).low]++;
    for (size_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        starts[vertex + 1] += starts[vertex];
    for (size_t corner = 0; corner < corners; corner++) {
        edge side = edge_from(mesh, corner);
        highs[--starts[side.low]] = side.high;
    }
}

/* `odd` starts all false, and each group that passes leaves it so for the next. */
static bool all_paired(size_t vertex_count, const size_t *starts, const uint32_t *highs, bool *odd) {
    for (size_t vertex = 0; vertex < vertex_count; vertex++) {
        for (size_t i = starts[vertex]; i < starts[vertex + 1]; i++)
            odd[highs[i]] = !odd[highs[i]];
        /* A collapsed triangle's edge from a vertex to itself bounds nothing. */
        odd[vertex] = false;
        for (size_t i = starts[vertex]; i < starts[vertex + 1]; i++)
            if (odd[highs[i]])
                return false;
    }
    return true;
}

sp_status sp_mesh_watertight(const sp_mesh *mesh, bool *watertight, sp_error *error) {
    *watertight = false;
    if (mesh->triangle_count == 0 || mesh->vertex_count == 0)
        return SP_OK;
    size_t *starts = calloc(mesh->vertex_count + 1, sizeof *starts);
    uint32_t *highs = calloc(mesh->triangle_count, 3 * sizeof *highs);
    bool *odd = calloc(mesh->vertex_count, sizeof *odd);
    bool allocated = starts && highs && odd;
    if (allocated) {
        group_edges(mesh, starts, highs);
        *watertight = all_paired(mesh->vertex_count, starts, highs, odd);
    }
    free(starts);
    free(highs);
    free(odd);
    return allocated ? SP_OK : sp_fail_memory(error);
}
