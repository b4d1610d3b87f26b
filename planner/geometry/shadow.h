/* The part of a polytope between two parallel planes, seen square to them. */
#ifndef SP_SHADOW_H
#define SP_SHADOW_H

#include "polygon.h"
#include "polytope.h"

/* Axes in a plane, with u × v = normal. */
typedef struct {
    sp_plane plane;
    sp_vec3 u, v;
} sp_view;

/* U is level and V runs uphill; on a level plane U is +X. */
sp_view sp_view_of(sp_plane plane);

static inline sp_vec2 sp_flatten(const sp_view *view, sp_vec3 p) {
    return (sp_vec2){sp_dot(p, view->u), sp_dot(p, view->v)};
}

static inline sp_vec3 sp_raise_direction(const sp_view *view, sp_vec2 direction) {
    return sp_advance(sp_scale(view->u, direction.x), view->v, direction.y);
}

static inline sp_vec3 sp_raise(const sp_view *view, sp_vec2 p) {
    return sp_advance(sp_raise_direction(view, p), view->plane.normal, view->plane.offset);
}

/* Scratch for casting shadows of polytopes that have up to a given number of faces. */
typedef struct {
    double *heights;
    int *listed;
    sp_vec2 *points;
} sp_lamp;

/* No shadow or outline has more points than this, with two to spare for clipping it. */
static inline size_t sp_shadow_room(int face_room) {
    return 2 * (size_t)sp_vertex_room(face_room) + 8;
}

/* False when memory runs out. The lamp must be freed either way. */
bool sp_lamp_create(sp_lamp *lamp, int face_room);
void sp_lamp_free(sp_lamp *lamp);

/* Points, in no order, whose hull is the shadow of what lies from `low` to `high` over the view's plane. */
sp_polygon sp_shadow(const sp_lamp *lamp, const sp_polytope *solid, const sp_view *view, double low,
                     double high, sp_vec2 *points);

/* That hull. */
sp_polygon sp_outline(const sp_lamp *lamp, const sp_polytope *solid, const sp_view *view, double low,
                      double high, sp_vec2 *corners);

#endif
