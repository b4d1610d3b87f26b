/* Collects what a reader finds into an sp_mesh, within the limits. */
#ifndef SP_BUILDER_H
#define SP_BUILDER_H

#include "sawplan/mesh.h"

typedef struct {
    sp_mesh mesh;
    size_t max_triangles;
    size_t vertex_capacity, triangle_capacity;
    /* An open-addressed table of vertex index + 1, with 0 for a free slot. It is at most half full. */
    uint32_t *slots;
    size_t slot_count;
    sp_error *error;
} sp_mesh_builder;

sp_mesh_builder sp_builder_start(const sp_mesh_limits *limits, sp_error *error);

/* Makes room for a number of triangles that the file is known to hold, or refuses it as too many. */
sp_status sp_builder_reserve(sp_mesh_builder *builder, size_t triangles);

/* Adds a triangle with finite corners. Corners that are exactly equal become one vertex. */
sp_status sp_builder_add_triangle(sp_mesh_builder *builder, const sp_vec3 corners[3]);

/* Keeps the first warning of each code. */
__attribute__((format(printf, 3, 4))) void sp_builder_warn(sp_mesh_builder *builder, const char *code,
                                                           const char *format, ...);

/* Hands over the mesh, which has at least one vertex, and releases the rest. */
sp_mesh sp_builder_finish(sp_mesh_builder *builder);

void sp_builder_discard(sp_mesh_builder *builder);

#endif
