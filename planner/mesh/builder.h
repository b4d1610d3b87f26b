/* Collects what a reader finds into an sp_mesh, within the limits. */
#ifndef SP_BUILDER_H
#define SP_BUILDER_H

#include "sawplan/mesh.h"

typedef struct {
    sp_mesh mesh;
    sp_mesh_limits limits;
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

/* A format that lists its vertices uses the next three instead, and checks that each index is in range. */
sp_status sp_builder_add_vertex(sp_mesh_builder *builder, sp_vec3 point);

/* A face that is being added corner by corner. Starts zeroed. */
typedef struct {
    size_t first, last, count;
} sp_fan;

sp_status sp_builder_add_corner(sp_mesh_builder *builder, sp_fan *face, size_t vertex);

/* Joins equal vertices and drops those that no face uses. With no faces, all stay as a point cloud. */
sp_status sp_builder_weld(sp_mesh_builder *builder);

/* Refuses what a header counts if it is over the limits. */
sp_status sp_builder_check_claim(const sp_mesh_builder *builder, size_t vertices, size_t faces);

/* `unit` is "line" or "byte". */
sp_status sp_builder_refuse_index(const sp_mesh_builder *builder, const char *unit, size_t place,
                                  double index, size_t vertices);

/* Asks the caller whether to go on. */
sp_status sp_builder_check_in(const sp_mesh_builder *builder);

/* Whether `value` is a whole number, not negative, and small enough for a double to hold exactly. */
static inline bool sp_is_count(double value) {
    return value >= 0 && value <= 0x1p53 && value == floor(value);
}

/* Keeps the first warning of each code. */
__attribute__((format(printf, 3, 4))) void sp_builder_warn(sp_mesh_builder *builder, const char *code,
                                                           const char *format, ...);

/* Hands over the mesh, which has at least one vertex, and releases the rest. */
sp_mesh sp_builder_finish(sp_mesh_builder *builder);

void sp_builder_discard(sp_mesh_builder *builder);

#endif
