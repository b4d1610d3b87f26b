/* A lighter copy of a mesh, by Rossignac and Borrel's vertex clustering: corners move to a grid, and the
 * triangles that collapse go. */
#include "builder.h"
#include "fail.h"

static sp_vec3 placed(sp_vec3 p, sp_box bounds, double cell) {
    p = (sp_vec3){p.x - (bounds.min.x + bounds.max.x) / 2, p.y - (bounds.min.y + bounds.max.y) / 2,
                  p.z - (bounds.min.z + bounds.max.z) / 2};
    return cell > 0 ? (sp_vec3){cell * round(p.x / cell), cell * round(p.y / cell), cell * round(p.z / cell)}
                    : p;
}

static bool coincide(sp_vec3 a, sp_vec3 b) {
    return a.x == b.x && a.y == b.y && a.z == b.z;
}

static sp_status cluster(const sp_mesh *mesh, double cell, sp_mesh_builder *builder) {
    const size_t stride = mesh->vertex_count / builder->limits.max_triangles + 1;
    sp_status status = SP_OK;
    for (size_t i = 0; !mesh->triangle_count && status == SP_OK && i < mesh->vertex_count; i += stride) {
        const sp_vec3 point = placed(mesh->vertices[i], mesh->bounds, 0);
        status = sp_builder_add_triangle(builder, (sp_vec3[]){point, point, point});
    }
    for (size_t i = 0; status == SP_OK && i < mesh->triangle_count; i++) {
        sp_vec3 p[3];
        for (size_t k = 0; k < 3; k++)
            p[k] = placed(mesh->vertices[mesh->triangles[3 * i + k]], mesh->bounds, cell);
        if (i == 0 || !(coincide(p[0], p[1]) || coincide(p[1], p[2]) || coincide(p[2], p[0])))
            status = sp_builder_add_triangle(builder, p);
    }
    return status;
}

sp_status sp_mesh_preview(const sp_mesh *mesh, size_t most_triangles, sp_mesh *preview, sp_error *error) {
    const sp_vec3 min = mesh->bounds.min, max = mesh->bounds.max;
    const double longest = fmax(max.x - min.x, fmax(max.y - min.y, max.z - min.z));
    const sp_mesh_limits limits = {.max_triangles = most_triangles ? most_triangles : 1};
    sp_status status = SP_LIMIT_EXCEEDED;
    *preview = (sp_mesh){0};
    for (int round = 0; status == SP_LIMIT_EXCEEDED; round++) {
        sp_mesh_builder builder = sp_builder_start(&limits, NULL);
        status = cluster(mesh, round ? longest / 400 * pow(1.3, round) : 0, &builder);
        if (status == SP_OK)
            *preview = sp_builder_finish(&builder);
        sp_builder_discard(&builder);
    }
    return status == SP_OK ? SP_OK : sp_fail_memory(error);
}
