/* A target's triangles in the job frame, with a tree of boxes over them. */
#ifndef SP_SURFACE_H
#define SP_SURFACE_H

#include "enclosing.h"
#include "sawplan/mesh.h"

/* A leaf holds `count` triangles from `first` on. Any other node has its two children at `first`. */
typedef struct {
    sp_box bounds;
    uint32_t first, count;
} sp_surface_node;

/* Each point of a cloud is a triangle of no size. Triangles are reordered to suit the tree. */
typedef struct {
    sp_mesh mesh;
    bool is_cloud;
    size_t outliers; /* points of a cloud that were dropped */
    double slack;    /* the true surface lies no farther outside than this */
    sp_surface_node *nodes;
} sp_surface;

enum { SP_SURFACE_DEPTH = 128 }; /* room for a stack that walks the tree */

/* Both return false when memory runs out. The surface must be freed either way. */
bool sp_surface_of_mesh(sp_surface *surface, const sp_mesh *mesh, const sp_mat3 *linear, sp_vec3 shift);
bool sp_surface_of_ellipsoid(sp_surface *surface, const sp_ellipsoid *shape);
void sp_surface_free(sp_surface *surface);

static inline void sp_surface_triangle(const sp_surface *surface, size_t index, sp_vec3 corners[3]) {
    for (size_t i = 0; i < 3; i++)
        corners[i] = surface->mesh.vertices[surface->mesh.triangles[3 * index + i]];
}

#endif
