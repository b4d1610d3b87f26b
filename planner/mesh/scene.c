/* Flattens a 3MF's scene graph, in which objects hold transformed instances of each other.
 *
 *   1. Sort the objects by key, and refuse one that is defined twice.
 *   2. Measure the graph depth first: resolve each component, and count the triangles that it will expand to.
 *      A cycle shows as too great a depth.
 *   3. If that is within the limits, compose the transforms down the graph and add each instance's triangles.
 */
#include "scene.h"

#include "fail.h"

#include <stdlib.h>

/* Bounds the recursion. Real assemblies nest a few levels deep. */
enum { DEEPEST = 64 };

static int by_key(const void *first, const void *second) {
    const sp_object_key *a = first, *b = second;
    if (a->part != b->part)
        return a->part < b->part ? -1 : 1;
    if (a->id != b->id)
        return a->id < b->id ? -1 : 1;
    return 0;
}

/* Each object is measured once, so components that repeat cost nothing here. */
static sp_status measure(sp_scene *scene, sp_object *object, int depth, sp_error *error) {
    if (depth + object->height > DEEPEST)
        return sp_fail(error, SP_LIMIT_EXCEEDED, "",
                       "the 3MF's components hold themselves, or nest past the limit of %d levels", DEEPEST);
    if (object->placements > 0)
        return SP_OK;
    sp_object sum = {.triangles = (double)object->triangle_count, .placements = 1};
    for (size_t i = 0; i < object->component_count; i++) {
        sp_component *component = &scene->components[object->first_component + i];
        sp_object *held = scene->object_count ? bsearch(&component->object, scene->objects,
                                                        scene->object_count, sizeof *held, by_key)
                                              : NULL;
        if (!held)
            return sp_fail(error, SP_INVALID_MESH, "", "the 3MF places object %zu, which it does not define",
                           component->object.id);
        const sp_status status = measure(scene, held, depth + 1, error);
        if (status != SP_OK)
            return status;
        component->found = (size_t)(held - scene->objects);
        sum.triangles += held->triangles;
        sum.placements += held->placements;
        if (sum.height <= held->height)
            sum.height = held->height + 1;
    }
    object->triangles = sum.triangles;
    object->placements = sum.placements;
    object->height = sum.height;
    return SP_OK;
}

/* `weight` is the homogeneous coordinate: 1 for a point, 0 for a direction. */
static void apply_transform(const sp_scene_transform *transform, const double from[3], double weight,
                            double to[3]) {
    for (int i = 0; i < 3; i++)
        to[i] = from[0] * transform->rows[0][i] + from[1] * transform->rows[1][i] +
                from[2] * transform->rows[2][i] + weight * transform->rows[3][i];
}

/* Whether the determinant is negative. */
static bool mirrors(const sp_scene_transform *transform) {
    double volume = 0;
    for (int i = 0; i < 3; i++)
        volume += transform->rows[0][i] * (transform->rows[1][(i + 1) % 3] * transform->rows[2][(i + 2) % 3] -
                                           transform->rows[1][(i + 2) % 3] * transform->rows[2][(i + 1) % 3]);
    return volume < 0;
}

static sp_status place_triangles(const sp_mesh *pool, const sp_object *object,
                                 const sp_scene_transform *transform, sp_mesh_builder *builder) {
    const bool is_mirrored = mirrors(transform);
    sp_status status = SP_OK;
    for (size_t i = 0; i < object->triangle_count && status == SP_OK; i++) {
        sp_vec3 corners[3];
        for (size_t k = 0; k < 3; k++) {
            const uint32_t vertex = pool->triangles[3 * (object->first_triangle + i) + k];
            const sp_vec3 p = pool->vertices[object->first_vertex + vertex];
            double moved[3];
            apply_transform(transform, (double[]){p.x, p.y, p.z}, 1, moved);
            if (!isfinite(moved[0] + moved[1] + moved[2]))
                return sp_fail(builder->error, SP_INVALID_MESH, "",
                               "a vertex of object %zu is not finite once it is placed", object->key.id);
            /* A mirror turns a triangle inside out, and reversing its corners turns it back. */
            corners[is_mirrored ? 2 - k : k] = (sp_vec3){moved[0], moved[1], moved[2]};
        }
        status = sp_builder_add_triangle(builder, corners);
    }
    return status;
}

static sp_status place(const sp_scene *scene, const sp_object *object, const sp_scene_transform *transform,
                       sp_mesh_builder *builder) {
    sp_status status = place_triangles(&scene->pool.mesh, object, transform, builder);
    for (size_t i = 0; i < object->component_count && status == SP_OK; i++) {
        const sp_component *component = &scene->components[object->first_component + i];
        sp_scene_transform both;
        for (int row = 0; row < 4; row++)
            apply_transform(transform, component->transform.rows[row], row == 3, both.rows[row]);
        status = place(scene, &scene->objects[component->found], &both, builder);
    }
    return status;
}

sp_status sp_scene_flatten(sp_scene *scene, sp_object *root, double scale, sp_mesh_builder *builder) {
    if (scene->object_count)
        qsort(scene->objects, scene->object_count, sizeof *scene->objects, by_key);
    for (size_t i = 1; i < scene->object_count; i++)
        if (by_key(&scene->objects[i - 1], &scene->objects[i]) == 0)
            return sp_fail(builder->error, SP_INVALID_MESH, "", "the 3MF defines object %zu twice",
                           scene->objects[i].key.id);
    const sp_status status = measure(scene, root, 0, builder->error);
    if (status != SP_OK)
        return status;
    if (root->triangles > (double)builder->limits.max_triangles || root->placements > SP_MAX_PLACEMENTS)
        return sp_fail(
            builder->error, SP_LIMIT_EXCEEDED, "",
            "the 3MF's components come to %.3g triangles in %.3g placements, over the limit of %zu "
            "triangles or %d placements",
            root->triangles, root->placements, builder->limits.max_triangles, SP_MAX_PLACEMENTS);
    return place(scene, root, &(sp_scene_transform){.rows = {{scale, 0, 0}, {0, scale, 0}, {0, 0, scale}}},
                 builder);
}
