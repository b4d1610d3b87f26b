/* The stone that is left over the target, and its coloured picture. */
#include "faces.h"

#include "sawplan/verify.h"
#include "text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The first distance from `near` to `far` at which the ray is in air, or infinity. */
static double first_air(const sp_bsp_node *nodes, int tree, sp_vec3 from, sp_vec3 direction, double near,
                        double far) {
    if (tree < 0)
        return tree == SP_AIR ? near : INFINITY;
    const sp_bsp_node *node = &nodes[tree];
    const double first = sp_height(node->plane, sp_add_scaled(from, direction, near));
    const double last = sp_height(node->plane, sp_add_scaled(from, direction, far));
    if (first * last >= 0)
        return first_air(nodes, node->children[first + last > 0], from, direction, near, far);
    const double crossing = near + (far - near) * first / (first - last);
    const double found = first_air(nodes, node->children[first > 0], from, direction, near, crossing);
    return isinf(found) ? first_air(nodes, node->children[last > 0], from, direction, crossing, far) : found;
}

static double exit_distance(sp_box box, sp_vec3 from, sp_vec3 direction) {
    double least = INFINITY;
    for (int axis = 0; axis < 3; axis++) {
        const double rate = sp_component(direction, axis);
        if (rate != 0)
            least = sp_min(least, sp_component(sp_sub(rate > 0 ? box.max : box.min, from), axis) / rate);
    }
    return least;
}

/* At most `limit`. The blank's underside is no way out, since the table is there. */
static double way_out(const sp_bsp_stock *stock, sp_vec3 from, sp_vec3 direction, double limit) {
    const double edge = sp_max(exit_distance(stock->bounds, from, direction), 0);
    for (double near = 0, step = 1e-7; near < sp_min(edge, limit);) {
        const size_t index = sp_bsp_cell_at(stock, sp_add_scaled(from, direction, near + step));
        const double far = sp_max(exit_distance(sp_bsp_cell_box(stock, index), from, direction), near + step);
        const double found =
            first_air(stock->cells[index].nodes, stock->cells[index].root, from, direction, near, far);
        if (!isinf(found))
            return sp_min(found, limit);
        /* A ray that runs along a wall may be placed in the cell that it has left. */
        step *= far > near + step ? 1 : 4;
        near = far;
    }
    return direction.z < 0 && from.z + edge * direction.z < stock->bounds.min.z + 1e-6 ? limit
                                                                                       : sp_min(edge, limit);
}

/* Each normal's length is the area that its vertex stands for, less the faces that the target stands on. */
static void sum_normals(const sp_surface *target, double table, sp_vec3 *normals) {
    double volume = 0;
    for (size_t i = 0; i < target->mesh.triangle_count; i++) {
        sp_vec3 p[3];
        sp_surface_triangle(target, i, p);
        const sp_vec3 normal = sp_cross(sp_sub(p[1], p[0]), sp_sub(p[2], p[0]));
        volume += sp_dot(normal, (sp_vec3){p[0].x, p[0].y, p[0].z - table});
        for (size_t k = 0; k < 3 && sp_max(p[0].z, sp_max(p[1].z, p[2].z)) > table + 0.01; k++) {
            sp_vec3 *sum = &normals[target->mesh.triangles[3 * i + k]];
            *sum = sp_add(*sum, normal);
        }
    }
    for (size_t i = 0; volume < 0 && i < target->mesh.vertex_count; i++)
        normals[i] = sp_negate(normals[i]);
}

bool sp_measure_leftover(const sp_bsp_stock *stock, const sp_surface *target, float *depths, double *greatest,
                         double *mean) {
    static const sp_vec3 sides[] = {{0, 0, 1}, {1, 0, 0}, {-1, 0, 0}, {0, 1, 0}, {0, -1, 0}};
    sp_vec3 *normals = calloc(target->mesh.vertex_count, sizeof *normals);
    if (!normals)
        return false;
    sum_normals(target, stock->bounds.min.z, normals);
    double sum = 0, area = 0;
    *greatest = 0;
    for (size_t i = 0; i < target->mesh.vertex_count; i++) {
        const double weight = target->is_cloud ? 1 : sp_length(normals[i]);
        double depth =
            weight > 0 ? way_out(stock, target->mesh.vertices[i], sp_unit(normals[i]), INFINITY) : 0;
        for (size_t side = 0; side < sizeof sides / sizeof *sides; side++)
            depth = way_out(stock, target->mesh.vertices[i], sides[side], depth);
        depths[i] = (float)depth;
        sum += weight * depth;
        area += weight;
        *greatest = sp_max(*greatest, depth);
    }
    *mean = area > 0 ? sum / area : 0;
    free(normals);
    return true;
}

static void put_word(sp_text *out, uint32_t word) {
    const char bytes[4] = {(char)word, (char)(word >> 8), (char)(word >> 16), (char)(word >> 24)};
    sp_text_append(out, bytes, sizeof bytes);
}

static void put_float(sp_text *out, double value) {
    const float narrow = (float)value;
    uint32_t word;
    memcpy(&word, &narrow, sizeof word);
    put_word(out, word);
}

sp_status sp_leftover_write_ply(const sp_verification *result, sp_bytes *ply, sp_error *error) {
    const sp_mesh *mesh = &result->target;
    sp_text out = {0};
    char header[400];
    snprintf(header, sizeof header,
             "ply\nformat binary_little_endian 1.0\nelement vertex %zu\nproperty float x\nproperty float y\n"
             "property float z\nproperty float quality\nproperty uchar red\nproperty uchar green\nproperty "
             "uchar blue\n"
             "element face %zu\nproperty list uchar uint vertex_indices\nend_header\n",
             mesh->vertex_count, mesh->triangle_count);
    sp_text_add(&out, header);
    for (size_t i = 0; i < mesh->vertex_count; i++) {
        /* From blue for none to yellow for the most. */
        const double share = sp_min(result->leftover_mm[i] / sp_max(result->leftover_max_mm, 1e-9), 1);
        const unsigned char colour[3] = {(unsigned char)(40 + 210 * share), (unsigned char)(80 + 135 * share),
                                         (unsigned char)(170 - 130 * share)};
        for (int axis = 0; axis < 3; axis++)
            put_float(&out, sp_component(mesh->vertices[i], axis));
        put_float(&out, result->leftover_mm[i]);
        sp_text_append(&out, (const char *)colour, sizeof colour);
    }
    for (size_t i = 0; i < 3 * mesh->triangle_count; i++) {
        if (i % 3 == 0)
            sp_text_add(&out, "\3");
        put_word(&out, mesh->triangles[i]);
    }
    return sp_text_finish(&out, ply, error);
}
