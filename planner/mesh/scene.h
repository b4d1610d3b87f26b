/* Objects that are placed, also within each other, and flattening them to one mesh. */
#ifndef SP_SCENE_H
#define SP_SCENE_H

#include "builder.h"

enum { SP_MAX_PLACEMENTS = 1000000 };

/* 3MF's order: the images of X, Y and Z, then the shift. */
typedef struct {
    double rows[4][3];
} sp_scene_transform;

typedef struct {
    size_t part, id;
} sp_object_key;

typedef struct {
    sp_object_key object;
    sp_scene_transform transform;
    size_t found; /* the object's index, once the scene is measured */
} sp_component;

typedef struct {
    sp_object_key key;
    size_t first_vertex, vertex_count, first_triangle, triangle_count, first_component, component_count;
    /* With all that it holds, once it is measured. Doubles, since these can pass any integer. */
    double triangles, placements;
    int height;
} sp_object;

typedef struct {
    sp_mesh_builder pool; /* every object's own triangles, each with indices from its first vertex */
    sp_object *objects;
    sp_component *components;
    size_t object_count, object_room, component_count, component_room;
} sp_scene;

/* Adds `root` and all that it holds, after checking that this stays within the limits. */
sp_status sp_scene_flatten(sp_scene *scene, sp_object *root, double scale, sp_mesh_builder *builder);

#endif
