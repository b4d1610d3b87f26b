/* A bounding volume hierarchy (BVH) of axis-aligned boxes over a target's triangles, built from the top down.
 *
 *   1. Place the mesh in the job frame, or tessellate the ellipsoid.
 *   2. Split the triangles at the middle of their centroids' longest extent, until few are left.
 *   3. Write each leaf's triangles back in tree order, and merge the boxes on the way up. */
#include "surface.h"

#include "outliers.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

enum {
    LEAF_SIZE = 8,
    BANDS = 180, /* of latitude on an ellipsoid: one a degree leaves under 0.1 mm of slack for each metre of
                    radius */
    UNEVEN_LEVELS = 64 /* below this depth ranges are halved, which keeps the tree within SP_SURFACE_DEPTH */
};

typedef struct {
    float center[3]; /* three times the centroid; it only orders triangles, so single precision will do */
    uint32_t corners[3];
} item;

typedef struct {
    sp_surface *surface;
    item *items;
    uint32_t node_count;
} builder;

/* Step 2: reorders the items, and returns how many go to the first child. Each child gets at least two, so
 * the tree has no more nodes than triangles. */
static uint32_t partition(item *items, uint32_t count, int level) {
    sp_box bounds = sp_box_empty();
    for (uint32_t i = 0; i < count; i++)
        bounds =
            sp_box_including(bounds, (sp_vec3){items[i].center[0], items[i].center[1], items[i].center[2]});
    const sp_vec3 size = sp_box_size(bounds);
    const int axis = size.x >= size.y && size.x >= size.z ? 0 : size.y >= size.z ? 1 : 2;
    const float middle = (float)sp_component(sp_box_center(bounds), axis);
    uint32_t low = 0;
    for (uint32_t i = 0; i < count; i++)
        if (items[i].center[axis] < middle) {
            const item other = items[low];
            items[low++] = items[i];
            items[i] = other;
        }
    if (low < 2 || count - low < 2 || level > UNEVEN_LEVELS)
        return count / 2;
    return low;
}

static void build(builder *work, uint32_t index, uint32_t first, uint32_t count, int level) {
    sp_mesh *mesh = &work->surface->mesh;
    sp_surface_node *nodes = work->surface->nodes;
    assert(level < SP_SURFACE_DEPTH && index <= mesh->triangle_count);
    if (count <= LEAF_SIZE) {
        sp_box bounds = sp_box_empty();
        for (size_t i = 0; i < 3 * (size_t)count; i++) {
            const uint32_t vertex = work->items[first + i / 3].corners[i % 3];
            mesh->triangles[3 * (size_t)first + i] = vertex;
            bounds = sp_box_including(bounds, mesh->vertices[vertex]);
        }
        nodes[index] = (sp_surface_node){.bounds = bounds, .first = first, .count = count};
        return;
    }
    const uint32_t low = partition(work->items + first, count, level);
    const uint32_t children = work->node_count;
    work->node_count += 2;
    build(work, children, first, low, level + 1);
    build(work, children + 1, first + low, count - low, level + 1);
    const sp_box other = nodes[children + 1].bounds;
    const sp_box bounds = sp_box_including(sp_box_including(nodes[children].bounds, other.min), other.max);
    nodes[index] = (sp_surface_node){.bounds = bounds, .first = children};
}

static bool index_triangles(sp_surface *surface) {
    sp_mesh *mesh = &surface->mesh;
    builder work = {
        .surface = surface, .items = calloc(mesh->triangle_count, sizeof *work.items), .node_count = 1};
    surface->nodes = calloc(mesh->triangle_count + 1, sizeof *surface->nodes);
    if (!work.items || !surface->nodes) {
        free(work.items);
        return false;
    }
    for (size_t i = 0; i < mesh->triangle_count; i++) {
        sp_vec3 corners[3];
        sp_surface_triangle(surface, i, corners);
        const sp_vec3 sum = sp_add(sp_add(corners[0], corners[1]), corners[2]);
        work.items[i] = (item){.center = {(float)sum.x, (float)sum.y, (float)sum.z}};
        memcpy(work.items[i].corners, &mesh->triangles[3 * i], sizeof work.items[i].corners);
    }
    build(&work, 0, 0, (uint32_t)mesh->triangle_count, 0);
    mesh->bounds = surface->nodes[0].bounds;
    free(work.items);
    return true;
}

static bool allocate(sp_surface *surface, size_t vertices, size_t triangles) {
    *surface = (sp_surface){.mesh = {.vertices = calloc(vertices, sizeof(sp_vec3)),
                                     .vertex_count = vertices,
                                     .triangles = calloc(triangles, 3 * sizeof(uint32_t)),
                                     .triangle_count = triangles}};
    return surface->mesh.vertices && surface->mesh.triangles;
}

bool sp_surface_of_mesh(sp_surface *surface, const sp_mesh *mesh, const sp_mat3 *linear, sp_vec3 shift) {
    if (!allocate(surface, mesh->vertex_count,
                  mesh->triangle_count ? mesh->triangle_count : mesh->vertex_count))
        return false;
    surface->is_cloud = mesh->triangle_count == 0;
    for (size_t i = 0; i < mesh->vertex_count; i++)
        surface->mesh.vertices[i] = sp_add(sp_apply(linear, mesh->vertices[i]), shift);
    surface->outliers = surface->is_cloud ? sp_drop_outliers(&surface->mesh) : 0;
    if (surface->outliers == SIZE_MAX)
        return false;
    surface->mesh.triangle_count -= surface->outliers;
    for (size_t i = 0; i < 3 * surface->mesh.triangle_count; i++)
        surface->mesh.triangles[i] = surface->is_cloud ? (uint32_t)(i / 3) : mesh->triangles[i];
    return index_triangles(surface);
}

bool sp_surface_of_ellipsoid(sp_surface *surface, const sp_ellipsoid *shape) {
    const uint32_t round = 2 * BANDS;
    const double step = SP_PI / BANDS;
    if (!allocate(surface, (size_t)(BANDS + 1) * round, (size_t)2 * BANDS * round))
        return false;
    for (uint32_t i = 0; i < (BANDS + 1) * round; i++) {
        const uint32_t band = i / round;
        const uint32_t next = band * round + (i + 1) % round;
        const double down = band * step;
        const double about = (i % round) * step;
        /* The sine of π is not quite zero, and each pole must be a single point. */
        const double ring = band % BANDS ? sin(down) : 0;
        const sp_vec3 local = {shape->radii[0] * ring * cos(about), shape->radii[1] * ring * sin(about),
                               shape->radii[2] * cos(down)};
        surface->mesh.vertices[i] = sp_add(shape->center, sp_apply_transposed(&shape->axes, local));
        const uint32_t quad[6] = {i, i + round, next + round, i, next + round, next};
        if (band < BANDS)
            memcpy(&surface->mesh.triangles[6 * (size_t)i], quad, sizeof quad);
    }
    /* The sagitta of a quad's diagonal: radius × angle² ÷ 8, for an angle of √2 steps. */
    surface->slack = sp_max(shape->radii[0], sp_max(shape->radii[1], shape->radii[2])) * step * step / 4;
    return index_triangles(surface);
}

void sp_surface_free(sp_surface *surface) {
    free(surface->mesh.vertices);
    free(surface->mesh.triangles);
    free(surface->nodes);
    *surface = (sp_surface){0};
}
