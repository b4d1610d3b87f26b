#include "swept_volume.h"

enum { MAX_ROUNDS = 40 };

/* The shape's measure at a share of the motion, with its gradient and its rate along the motion. */
typedef struct {
    double share, value, slope;
    sp_vec3 gradient;
} sample;

/* A sharp shape is measured by its worst face alone, so that each bounding plane is one of its own. */
static inline sample measure(const sp_body_shape *shape, sp_vec3 start, sp_vec3 motion, double share) {
    const sp_vec3 p = sp_add_scaled(start, motion, share);
    const double axial = fabs(p.y) - shape->half.y, up = copysign(1, p.y);
    sample found = {share, .gradient = {copysign(1, p.x), 0, 0}};
    if (shape->is_round) {
        const double radius = sqrt(p.x * p.x + p.z * p.z), inverse = radius > 0 ? 1 / radius : 0;
        found.value = radius - shape->half.x;
        found.gradient = (sp_vec3){radius > 0 ? p.x * inverse : 1, 0, p.z * inverse};
    } else if (fabs(p.x) - shape->half.x >= fabs(p.z) - shape->half.z) {
        found.value = fabs(p.x) - shape->half.x;
    } else {
        found.value = fabs(p.z) - shape->half.z;
        found.gradient = (sp_vec3){0, 0, copysign(1, p.z)};
    }
    if (shape->rounding > 0 && found.value > 0 && axial > 0) {
        const double distance = sqrt(found.value * found.value + axial * axial), inverse = 1 / distance;
        found.gradient = sp_scale(found.gradient, found.value * inverse);
        found.gradient.y = up * axial * inverse;
        found.value = distance;
    } else if (axial > found.value) {
        found.value = axial;
        found.gradient = (sp_vec3){0, up, 0};
    }
    found.value -= shape->rounding;
    found.slope = sp_dot(found.gradient, motion);
    return found;
}

/* The measure is convex along the line, so the tangents at a falling and a rising sample meet below its
 * least. Their mix that is level along the motion is returned, and `*least` is the lowest value seen. */
static sample graze(const sp_body_shape *shape, sp_vec3 start, sp_vec3 motion, sample falling, sample rising,
                    double precision, double *least) {
    /* The nearest approach to the axis is the answer for a move square to it, and to the tip for a ball. */
    const sp_vec3 core = {start.x, start.y + shape->half.y, start.z};
    const double across = motion.x * motion.x + motion.z * motion.z;
    double share = shape->half.x == 0 && core.y < 0 ? -sp_dot(core, motion) / sp_dot(motion, motion)
                   : across > 0                     ? -(start.x * motion.x + start.z * motion.z) / across
                                                    : 0.5;
    *least = sp_min(falling.value, rising.value);
    for (int round = 0;; round++) {
        const double weight = rising.slope / (rising.slope - falling.slope);
        const double floor = weight * (falling.value - falling.slope * falling.share) +
                             (1 - weight) * (rising.value - rising.slope * rising.share);
        const double meeting = falling.share + (floor - falling.value) / falling.slope;
        if ((round > 0 && *least - floor <= precision) || round == MAX_ROUNDS)
            return (sample){sp_clamp(meeting, 0, 1), floor, 0,
                            sp_lerp(rising.gradient, falling.gradient, weight)};
        if (round > 0 || !(share > 0 && share < 1))
            share = sp_clamp(meeting, falling.share, rising.share);
        const sample middle = measure(shape, start, motion, share);
        *least = sp_min(*least, middle.value);
        if (fabs(middle.slope) <= 1e-3 * precision)
            return middle;
        *(middle.slope < 0 ? &falling : &rising) = middle;
    }
}

sp_signed_distance sp_swept_distance(const sp_swept_volume *swept, sp_vec3 point, double precision) {
    const sp_body_shape *shape = &swept->shape;
    const sp_vec3 first = sp_apply(&swept->from.axes, sp_sub(point, swept->from.origin));
    const sp_vec3 motion = sp_sub(sp_apply(&swept->to.axes, sp_sub(point, swept->to.origin)), first);
    const sp_vec3 start = sp_sub(first, shape->center);
    sample nearest = measure(shape, start, motion, 0);
    double least = nearest.value;
    if (nearest.slope < -1e-3 * precision) {
        const sample last = measure(shape, start, motion, 1);
        least = last.value;
        nearest = last.slope <= 0 ? last : graze(shape, start, motion, nearest, last, precision, &least);
    }
    const sp_vec3 normal = sp_lerp(sp_apply_transposed(&swept->from.axes, nearest.gradient),
                                   sp_apply_transposed(&swept->to.axes, nearest.gradient), nearest.share);
    return (sp_signed_distance){least, {normal, sp_dot(normal, point) - nearest.value}};
}

bool sp_swept_misses_box(const sp_swept_volume *swept, sp_box box, double margin) {
    const sp_vec3 center = sp_box_center(box), half = sp_sub(box.max, center);
    const double reach = half.x + half.y + half.z;
    const sp_plane bound = sp_swept_distance(swept, center, 1e-3 + reach / 50).bound;
    /* A turning swept volume is convex only nearly, and less so across a large box. */
    const double turn = sp_distance(swept->from.axes.row[0], swept->to.axes.row[0]) +
                        sp_distance(swept->from.axes.row[1], swept->to.axes.row[1]);
    return sp_height(bound, center) - fabs(bound.normal.x) * half.x - fabs(bound.normal.y) * half.y -
               fabs(bound.normal.z) * half.z - turn * reach >=
           margin;
}
