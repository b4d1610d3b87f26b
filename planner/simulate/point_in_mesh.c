/* Point in polyhedron, by casting a ray straight up.
 *
 * 1. Find the triangles whose shadow holds the point, by the crossing-number test. Each edge is tested from
 *    its lower end, whichever triangle asks, so a ray through an edge or a vertex counts exactly once.
 * 2. Sum those above the point with the sign of their facing: that is the winding number.
 * 3. The point is inside if the sum is not zero, which also serves a mesh that is inside out and shells that
 *    overlap. Where the triangles do not agree on their facing, it is inside if the sum is odd. */
#include "point_in_mesh.h"

/* The finaliser of SplitMix64. */
static uint64_t hash_edge(uint32_t from, uint32_t to) {
    uint64_t bits = (uint64_t)from << 32 | to;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
    return bits ^ bits >> 31;
}

sp_point_in_mesh sp_point_in_mesh_prepare(const sp_surface *surface) {
    /* In an oriented mesh each edge is run as often one way as the other, so the hashes cancel. */
    uint64_t balance = 0;
    for (size_t triangle = 0; triangle < surface->mesh.triangle_count; triangle++) {
        const uint32_t *corners = &surface->mesh.triangles[3 * triangle];
        for (int i = 0; i < 3; i++)
            balance +=
                hash_edge(corners[i], corners[(i + 1) % 3]) - hash_edge(corners[(i + 1) % 3], corners[i]);
    }
    return (sp_point_in_mesh){.surface = surface, .is_oriented = balance == 0};
}

/* +1 or -1, by the triangle's facing, if the ray meets it. Otherwise 0. */
static int crossing_of(const sp_vec3 corners[3], sp_vec3 point) {
    /* The upright plane through the point, square to Y, meets two of the edges or none. */
    sp_vec3 rising = {0};
    sp_vec3 falling = {0};
    for (int i = 0; i < 3; i++) {
        const sp_vec3 from = corners[i];
        const sp_vec3 to = corners[(i + 1) % 3];
        if (from.y <= point.y && to.y > point.y)
            rising = sp_lerp(from, to, (point.y - from.y) / (to.y - from.y));
        else if (to.y <= point.y && from.y > point.y)
            falling = sp_lerp(to, from, (point.y - to.y) / (from.y - to.y));
    }
    if ((rising.x > point.x) == (falling.x > point.x))
        return 0;
    const double height = rising.z + (falling.z - rising.z) * (point.x - rising.x) / (falling.x - rising.x);
    if (height <= point.z)
        return 0;
    return rising.x > point.x ? 1 : -1;
}

bool sp_point_in_mesh_test(const sp_point_in_mesh *mesh, sp_vec3 point) {
    uint32_t stack[SP_SURFACE_DEPTH];
    int count = 1;
    int winding = 0;
    stack[0] = 0;
    while (count > 0) {
        const sp_surface_node *node = &mesh->surface->nodes[stack[--count]];
        const sp_box box = node->bounds;
        if (point.x < box.min.x || point.x > box.max.x || point.y < box.min.y || point.y > box.max.y ||
            point.z > box.max.z)
            continue;
        if (node->count == 0) {
            stack[count++] = node->first;
            stack[count++] = node->first + 1;
        }
        for (uint32_t i = 0; i < node->count; i++) {
            sp_vec3 corners[3];
            sp_surface_triangle(mesh->surface, node->first + i, corners);
            winding += crossing_of(corners, point);
        }
    }
    return mesh->is_oriented ? winding != 0 : winding % 2 != 0;
}
