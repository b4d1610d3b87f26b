/* The edges of a mesh that no triangle runs along the other way. As many enter each vertex as leave it, so
 * they form closed loops. */
#ifndef SP_OPEN_EDGES_H
#define SP_OPEN_EDGES_H

#include "sawplan/mesh.h"

/* Those that leave vertex v end at ends[starts[v]] up to ends[starts[v] + counts[v]]. */
typedef struct {
    uint32_t *starts, *counts, *ends;
} sp_open_edges;

/* The mesh has triangles. False without memory; the edges must be freed either way. */
bool sp_open_edges_of(const sp_mesh *mesh, sp_open_edges *open);
void sp_open_edges_free(sp_open_edges *open);

/* Removes the edge, and returns whether it was there. */
bool sp_take_edge(const sp_open_edges *open, uint32_t from, uint32_t to);

#endif
