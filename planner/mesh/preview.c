/* A lighter copy of a mesh, by Rossignac and Borrel's vertex clustering.
 *
 *   1. Try the mesh as it is, centred on the origin. A cloud is thinned by taking every nth point.
 *   2. If it has too many triangles, snap the vertices to a grid and drop the triangles that collapse.
 *   3. Repeat with a coarser grid until the rest fit. */
#include "builder.h"
#include "fail.h"

/* The grid starts near this many cells along the longest side, about a pixel or two each on a screen. A
 * surface's triangles fall with the square of the cell, so each round sheds about 40 % of them. */
#define FINEST_CELLS 400
#define CELL_GROWTH 1.3

static sp_vec3 centered(sp_vec3 p, sp_box bounds) {
    return (sp_vec3){p.x - (bounds.min.x + bounds.max.x) / 2, p.y - (bounds.min.y + bounds.max.y) / 2,
                     p.z - (bounds.min.z + bounds.max.z) / 2};
}

/* A cell of 0 leaves the point where it is. */
static sp_vec3 snapped(sp_vec3 p, double cell) {
    if (cell > 0)
        return (sp_vec3){cell * round(p.x / cell), cell * round(p.y / cell), cell * round(p.z / cell)};
    return p;
}

static bool coincide(sp_vec3 a, sp_vec3 b) {
    return a.x == b.x && a.y == b.y && a.z == b.z;
}

static sp_status thin_cloud(const sp_mesh *mesh, sp_mesh_builder *builder) {
    const size_t stride = mesh->vertex_count / builder->limits.max_triangles + 1;
    sp_status status = SP_OK;
    for (size_t i = 0; status == SP_OK && i < mesh->vertex_count; i += stride) {
        const sp_vec3 point = centered(mesh->vertices[i], mesh->bounds);
        status = sp_builder_add_triangle(builder, (sp_vec3[]){point, point, point});
    }
    return status;
}

/* Gives SP_LIMIT_EXCEEDED as soon as too many triangles survive. */
static sp_status cluster(const sp_mesh *mesh, double cell, sp_mesh_builder *builder) {
    sp_status status = SP_OK;
    for (size_t i = 0; status == SP_OK && i < mesh->triangle_count; i++) {
        sp_vec3 p[3];
        for (size_t k = 0; k < 3; k++)
            p[k] = snapped(centered(mesh->vertices[mesh->triangles[3 * i + k]], mesh->bounds), cell);
        /* The first triangle stays even if it collapses, so that the preview is never empty. */
        if (i == 0 || !(coincide(p[0], p[1]) || coincide(p[1], p[2]) || coincide(p[2], p[0])))
            status = sp_builder_add_triangle(builder, p);
    }
    return status;
}

sp_status sp_mesh_preview(const sp_mesh *mesh, size_t most_triangles, sp_mesh *preview, sp_error *error) {
    const sp_vec3 min = mesh->bounds.min;
    const sp_vec3 max = mesh->bounds.max;
    const double longest = fmax(max.x - min.x, fmax(max.y - min.y, max.z - min.z));
    const sp_mesh_limits limits = {.max_triangles = most_triangles ? most_triangles : 1};
    sp_status status = SP_LIMIT_EXCEEDED;
    *preview = (sp_mesh){0};
    for (int round = 0; status == SP_LIMIT_EXCEEDED; round++) {
        sp_mesh_builder builder = sp_builder_start(&limits, NULL);
        const double cell = round ? longest / FINEST_CELLS * pow(CELL_GROWTH, round) : 0;
        status = mesh->triangle_count ? cluster(mesh, cell, &builder) : thin_cloud(mesh, &builder);
        if (status == SP_OK)
            *preview = sp_builder_finish(&builder);
        sp_builder_discard(&builder);
    }
    return status == SP_OK ? SP_OK : sp_fail_memory(error);
}
