/* The part of a polytope between two parallel planes, seen square to them. */
#ifndef SP_PROJECTION_H
#define SP_PROJECTION_H

#include "polygon.h"
#include "polytope.h"

/* Axes in a plane, with u × v = normal. */
typedef struct {
    sp_plane plane;
    sp_vec3 u, v;
} sp_plane_frame;

/* U is level and V runs uphill; on a level plane U is +X. */
sp_plane_frame sp_plane_frame_of(sp_plane plane);

static inline sp_vec2 sp_to_plane(const sp_plane_frame *view, sp_vec3 p) {
    return (sp_vec2){sp_dot(p, view->u), sp_dot(p, view->v)};
}

static inline sp_vec3 sp_direction_from_plane(const sp_plane_frame *view, sp_vec2 direction) {
    return sp_add_scaled(sp_scale(view->u, direction.x), view->v, direction.y);
}

static inline sp_vec3 sp_from_plane(const sp_plane_frame *view, sp_vec2 p) {
    return sp_add_scaled(sp_direction_from_plane(view, p), view->plane.normal, view->plane.offset);
}

/* Scratch for projecting polytopes that have up to a given number of faces. */
typedef struct {
    double *heights;
    int *listed;
    sp_vec2 *points;
} sp_projection_buffer;

/* No projection or outline has more points than this, with two to spare for clipping it. */
static inline size_t sp_projection_capacity(int face_capacity) {
    return 2 * (size_t)sp_vertex_capacity(face_capacity) + 8;
}

/* False when memory runs out. The buffer must be freed either way. */
bool sp_projection_buffer_create(sp_projection_buffer *projection_buffer, int face_capacity);
void sp_projection_buffer_free(sp_projection_buffer *projection_buffer);

/* Points, in no order, whose hull is the projection of what lies from `low` to `high` over the view's plane.
 */
sp_polygon sp_project_slab(const sp_projection_buffer *projection_buffer, const sp_polytope *solid,
                           const sp_plane_frame *view, double low, double high, sp_vec2 *points);

/* The outline of the same projection, as a convex polygon. It overwrites the buffer's points. */
sp_polygon sp_slab_outline(const sp_projection_buffer *projection_buffer, const sp_polytope *solid,
                           const sp_plane_frame *view, double low, double high, sp_vec2 *corners);

#endif
