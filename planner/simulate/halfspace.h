/* Small operations on planes, boxes and convex polygons in space. */
#ifndef SP_HALFSPACE_H
#define SP_HALFSPACE_H

#include "polytope.h"

/* A point this close to a plane lies on it: a hundred times the rounding of a double at 20 m. */
#define SP_ON_PLANE_MM 1e-9

/* The two sides of a plane. Its normal points from behind to beyond. */
enum { SP_BEHIND, SP_BEYOND };

/* Positive beyond the plane. */
static inline double sp_height(sp_plane plane, sp_vec3 point) {
    return sp_dot(plane.normal, point) - plane.offset;
}

/* The same plane, turned so that `side` lies behind it. */
static inline sp_plane sp_plane_keeping(sp_plane plane, int side) {
    return side == SP_BEHIND ? plane : (sp_plane){sp_negate(plane.normal), -plane.offset};
}

static inline bool sp_boxes_overlap(const sp_box *a, const sp_box *b) {
    return a->min.x <= b->max.x && b->min.x <= a->max.x && a->min.y <= b->max.y && b->min.y <= a->max.y &&
           a->min.z <= b->max.z && b->min.z <= a->max.z;
}

/* How far the box reaches from its centre along a direction, times that direction's length. */
static inline double sp_box_reach(sp_box box, sp_vec3 direction) {
    const sp_vec3 size = sp_box_size(box);
    return (fabs(direction.x) * size.x + fabs(direction.y) * size.y + fabs(direction.z) * size.z) / 2;
}

/* Through the box's centre, square to its longest side. */
sp_plane sp_halving_plane(sp_box box);

sp_vec3 sp_mean_point(const sp_points *points);

/* The part of a convex polygon behind a plane, by Sutherland and Hodgman's method. Corners within `slack` of
 * the plane count as on it. `kept` has room for twice the corners, since rounding can make a sliver cross
 * more than twice. */
int sp_clip_face(const sp_vec3 *corners, int count, sp_plane plane, double slack, sp_vec3 *kept);

/* A convex polygon's area, and the mean of its corners. */
sp_face_measure sp_measure_face(const sp_vec3 *corners, int count);

#endif
