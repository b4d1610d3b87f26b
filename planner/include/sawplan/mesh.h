/* Triangle meshes: reading them from files' bytes, and writing STL. */
#ifndef SAWPLAN_MESH_H
#define SAWPLAN_MESH_H

#include "sawplan/base.h"

enum { SP_MESH_MAX_WARNINGS = 8 };

/* Every vertex is finite and every index in range. A point cloud has no triangles. */
typedef struct {
    sp_vec3 *vertices;
    size_t vertex_count;
    uint32_t *triangles; /* three vertex indices each */
    size_t triangle_count;
    sp_box bounds;
    const char *format; /* static, such as "stl"; NULL for a mesh that was not read from a file */
    bool in_mm;         /* the file stated its unit, and the vertices were converted to millimetres */
    sp_warning warnings[SP_MESH_MAX_WARNINGS];
    size_t warning_count;
} sp_mesh;

typedef struct {
    size_t max_bytes;     /* also once it is unpacked */
    size_t max_triangles; /* also after instancing; and the points of a cloud */
    /* May be NULL. Called now and then during a long read, which ends as SP_CANCELLED on false. */
    bool (*keep_going)(void *context);
    void *context;
} sp_mesh_limits;

/* 512 MiB and 10 million triangles. */
sp_mesh_limits sp_mesh_limits_default(void);

/* Reads a file, telling its format by content. The mesh keeps no pointer into `data`, and the caller frees
 * it. After a failure it is zeroed, and `error` names the line or byte at fault. */
sp_status sp_mesh_read(const void *data, size_t size, const sp_mesh_limits *limits, sp_mesh *mesh,
                       sp_error *error);

/* Whether the surface is closed: every edge is shared by an even number of triangles. */
sp_status sp_mesh_watertight(const sp_mesh *mesh, bool *watertight, sp_error *error);

/* A copy with at most so many triangles, moved so that the centre of the mesh's bounds is its origin. A
 * cloud's points become triangles of no size. The caller frees it. */
sp_status sp_mesh_preview(const sp_mesh *mesh, size_t most_triangles, sp_mesh *preview, sp_error *error);

/* Writes binary STL. The caller frees `stl`, which is empty after a failure. */
sp_status sp_mesh_write_stl(const sp_mesh *mesh, sp_bytes *stl, sp_error *error);

/* Leaves `mesh` zeroed. Safe on a zeroed mesh. */
void sp_mesh_free(sp_mesh *mesh);

#endif
