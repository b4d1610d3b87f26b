/* What the fuzz targets share. Each fuzz_NAME.c is one target, with its seeds in corpus/NAME/. */
#ifndef TEST_FUZZ_H
#define TEST_FUZZ_H

#include "sawplan/mesh.h"

#include <stdio.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define ensure(condition)                                                                                    \
    do {                                                                                                     \
        if (!(condition)) {                                                                                  \
            fprintf(stderr, "%s:%d: %s is false\n", __FILE__, __LINE__, #condition);                         \
            abort();                                                                                         \
        }                                                                                                    \
    } while (0)

/* Either a refusal with a cause, or a mesh that keeps its promises and the limits. */
static inline void try_mesh(const void *data, size_t size) {
    const sp_mesh_limits limits = {.max_bytes = 1 << 20, .max_triangles = 5000};
    sp_mesh mesh;
    sp_error error = {0};
    bool watertight = false;
    if (sp_mesh_read(data, size, &limits, &mesh, &error) != SP_OK) {
        ensure(error.detail[0] && !mesh.vertices);
        return;
    }
    ensure(mesh.format && mesh.vertex_count > 0 && mesh.triangle_count <= limits.max_triangles);
    for (size_t i = 0; i < mesh.vertex_count; i++)
        ensure(isfinite(mesh.vertices[i].x) && isfinite(mesh.vertices[i].y) && isfinite(mesh.vertices[i].z));
    for (size_t i = 0; i < 3 * mesh.triangle_count; i++)
        ensure(mesh.triangles[i] < mesh.vertex_count);
    ensure(sp_mesh_watertight(&mesh, &watertight, &error) == SP_OK);
    sp_mesh_free(&mesh);
}

#endif
