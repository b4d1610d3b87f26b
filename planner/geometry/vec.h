/* Vectors in space (sp_*) and in a plane (sp_*2), and rigid motions. */
#ifndef SP_VEC_H
#define SP_VEC_H

#include "sawplan/base.h"

#define SP_PI 3.14159265358979323846
#define SP_DEGREE (SP_PI / 180)

/* Added to a divisor that may be zero, it turns 0 ÷ 0 into 0 and is lost in the rounding of any other value.
 */
#define SP_TINY_DIVISOR 1e-300

/* The square of a shorter length is close to underflow, so such a vector cannot be normalised. */
#define SP_SHORTEST_VECTOR 1e-150

/* Unlike fmin and fmax these compile to one instruction; they are for numbers that are never NaN. */
static inline double sp_min(double a, double b) {
    return a < b ? a : b;
}
static inline double sp_max(double a, double b) {
    return a > b ? a : b;
}
static inline double sp_clamp(double value, double least, double most) {
    return sp_min(sp_max(value, least), most);
}
static inline double sp_or(double optional, double fallback) {
    return sp_given(optional) ? optional : fallback;
}

static inline sp_vec3 sp_add(sp_vec3 a, sp_vec3 b) {
    return (sp_vec3){a.x + b.x, a.y + b.y, a.z + b.z};
}
static inline sp_vec3 sp_sub(sp_vec3 a, sp_vec3 b) {
    return (sp_vec3){a.x - b.x, a.y - b.y, a.z - b.z};
}
static inline sp_vec3 sp_scale(sp_vec3 a, double k) {
    return (sp_vec3){a.x * k, a.y * k, a.z * k};
}
static inline sp_vec3 sp_negate(sp_vec3 a) {
    return (sp_vec3){-a.x, -a.y, -a.z};
}
static inline sp_vec3 sp_add_scaled(sp_vec3 from, sp_vec3 direction, double distance) {
    return sp_add(from, sp_scale(direction, distance));
}
static inline sp_vec3 sp_lerp(sp_vec3 a, sp_vec3 b, double share) {
    return sp_add_scaled(a, sp_sub(b, a), share);
}
static inline double sp_dot(sp_vec3 a, sp_vec3 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}
static inline sp_vec3 sp_cross(sp_vec3 a, sp_vec3 b) {
    return (sp_vec3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
static inline double sp_length(sp_vec3 a) {
    return sqrt(sp_dot(a, a));
}
static inline double sp_distance(sp_vec3 a, sp_vec3 b) {
    return sp_length(sp_sub(a, b));
}

/* +Z for a vector too short to have a direction. */
static inline sp_vec3 sp_unit(sp_vec3 a) {
    double length = sp_length(a);
    return length > SP_SHORTEST_VECTOR ? sp_scale(a, 1 / length) : (sp_vec3){0, 0, 1};
}

static inline double sp_component(sp_vec3 a, int axis) {
    return axis == 0 ? a.x : axis == 1 ? a.y : a.z;
}
static inline sp_vec3 sp_axis_vector(int axis) {
    return (sp_vec3){axis == 0, axis == 1, axis == 2};
}

/* Some unit vector square to `a`. */
static inline sp_vec3 sp_perpendicular(sp_vec3 a) {
    /* Cross it with Z, or with X when it is within 26 degrees of Z and the product would be short. */
    return sp_unit(sp_cross(sp_axis_vector(fabs(a.z) < 0.9 * sp_length(a) ? 2 : 0), a));
}

static inline sp_box sp_box_empty(void) {
    return (sp_box){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
}
static inline sp_box sp_box_including(sp_box box, sp_vec3 p) {
    return (sp_box){{sp_min(box.min.x, p.x), sp_min(box.min.y, p.y), sp_min(box.min.z, p.z)},
                    {sp_max(box.max.x, p.x), sp_max(box.max.y, p.y), sp_max(box.max.z, p.z)}};
}
static inline sp_vec3 sp_box_center(sp_box box) {
    return sp_lerp(box.min, box.max, 0.5);
}
static inline sp_vec3 sp_box_size(sp_box box) {
    return sp_sub(box.max, box.min);
}
static inline sp_vec3 sp_box_nearest(sp_box box, sp_vec3 p) {
    return (sp_vec3){sp_clamp(p.x, box.min.x, box.max.x), sp_clamp(p.y, box.min.y, box.max.y),
                     sp_clamp(p.z, box.min.z, box.max.z)};
}

typedef struct {
    sp_vec3 row[3];
} sp_mat3;

static inline sp_mat3 sp_identity(void) {
    return (sp_mat3){{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
}
static inline sp_vec3 sp_apply(const sp_mat3 *m, sp_vec3 p) {
    return (sp_vec3){sp_dot(m->row[0], p), sp_dot(m->row[1], p), sp_dot(m->row[2], p)};
}
static inline sp_vec3 sp_apply_transposed(const sp_mat3 *m, sp_vec3 p) {
    return sp_add_scaled(sp_add_scaled(sp_scale(m->row[0], p.x), m->row[1], p.y), m->row[2], p.z);
}

/* `first`, then `second`. */
static inline sp_mat3 sp_compose(const sp_mat3 *second, const sp_mat3 *first) {
    return (sp_mat3){{sp_apply_transposed(first, second->row[0]), sp_apply_transposed(first, second->row[1]),
                      sp_apply_transposed(first, second->row[2])}};
}

static inline sp_vec2 sp_add2(sp_vec2 a, sp_vec2 b) {
    return (sp_vec2){a.x + b.x, a.y + b.y};
}
static inline sp_vec2 sp_sub2(sp_vec2 a, sp_vec2 b) {
    return (sp_vec2){a.x - b.x, a.y - b.y};
}
static inline sp_vec2 sp_scale2(sp_vec2 a, double k) {
    return (sp_vec2){a.x * k, a.y * k};
}
static inline sp_vec2 sp_negate2(sp_vec2 a) {
    return (sp_vec2){-a.x, -a.y};
}
static inline sp_vec2 sp_add_scaled2(sp_vec2 from, sp_vec2 direction, double distance) {
    return sp_add2(from, sp_scale2(direction, distance));
}
static inline sp_vec2 sp_lerp2(sp_vec2 a, sp_vec2 b, double share) {
    return sp_add_scaled2(a, sp_sub2(b, a), share);
}
static inline double sp_dot2(sp_vec2 a, sp_vec2 b) {
    return a.x * b.x + a.y * b.y;
}
static inline double sp_cross2(sp_vec2 a, sp_vec2 b) {
    return a.x * b.y - a.y * b.x;
}
static inline double sp_length2(sp_vec2 a) {
    return sqrt(sp_dot2(a, a));
}
static inline double sp_distance2(sp_vec2 a, sp_vec2 b) {
    return sp_length2(sp_sub2(a, b));
}

/* A quarter turn clockwise: the outward normal of a counter-clockwise polygon's edge. */
static inline sp_vec2 sp_right2(sp_vec2 a) {
    return (sp_vec2){a.y, -a.x};
}

/* +Y for a vector too short to have a direction. */
static inline sp_vec2 sp_unit2(sp_vec2 a) {
    double length = sp_length2(a);
    return length > SP_SHORTEST_VECTOR ? sp_scale2(a, 1 / length) : (sp_vec2){0, 1};
}

static inline sp_vec2 sp_nearest_on_segment2(sp_vec2 p, sp_vec2 a, sp_vec2 b) {
    sp_vec2 step = sp_sub2(b, a);
    return sp_add_scaled2(
        a, step, sp_clamp(sp_dot2(sp_sub2(p, a), step) / (sp_dot2(step, step) + SP_TINY_DIVISOR), 0, 1));
}

#endif
