/* The signed distance to a swept volume. The idea of short screw motions and their grazing curves is from
 * Kurennov, Katz and Kovács, "Swept volume evaluation using the BSP-dexel representation for the 5-axis CNC
 * machining simulation".
 *
 * 1. Express the point in the body's frame at both ends of the motion. Between them it moves on a line.
 * 2. The body's own signed distance is convex along that line. If it rises from the start or still falls at
 *    the end, its least is at that end.
 * 3. Otherwise find the least by cutting planes: the tangents at a falling and a rising sample meet below it.
 * 4. Turn the gradient there back into the job frame, as the normal of the tangent plane. */
#include "swept_volume.h"

#include <assert.h>

/* A body that moves less than this along its spindle stays in its plane. It only absorbs rounding. */
#define PLANAR_MM 1e-9

/* A slope under this share of the wanted precision counts as level. */
#define LEVEL_SHARE 1e-3

/* A test against a box needs no more precision than this, plus a share of the box's size. */
#define BOX_PRECISION_MM 1e-3
#define BOX_PRECISION_SHARE 0.02

enum { MOST_ROUNDS = 40 }; /* each at least halves the gap */

static sp_vec3 place_in_job(const sp_frame *frame, sp_vec3 local) {
    return sp_add(frame->origin, sp_apply_transposed(&frame->axes, local));
}

sp_swept_volume sp_sweep(const sp_body_shape *shape, const sp_frame *from, const sp_frame *to) {
    sp_swept_volume swept = {.kind = SP_SWEEP_GENERAL, .shape = *shape, .from = *from, .to = *to};
    if (!shape->is_round)
        return swept;
    const sp_vec3 spindle = from->axes.row[1];
    const double drift = fabs(sp_dot(spindle, sp_sub(to->origin, from->origin)));
    const double length = fabs(shape->center.y) + shape->half.y + shape->half.x;
    sp_vec3 center = shape->center;
    if (drift + length * sp_distance(spindle, to->axes.row[1]) < PLANAR_MM) {
        swept.kind = SP_SWEEP_PLANAR;
    } else if (shape->half.x == 0 && shape->rounding > 0 && shape->half.y >= 0) {
        swept.kind = SP_SWEEP_BALL;
        center.y -= shape->half.y;
    } else if (length * sp_distance(spindle, to->axes.row[1]) < PLANAR_MM) {
        swept.kind = SP_SWEEP_STRAIGHT;
    }
    swept.start = place_in_job(from, center);
    swept.travel = sp_sub(place_in_job(to, center), swept.start);
    if (sp_length(swept.travel) > PLANAR_MM)
        swept.inverse_travel_squared = 1 / sp_dot(swept.travel, swept.travel);
    return swept;
}

/* The body's signed distance at a share of the motion, with its gradient and its rate along the motion. */
typedef struct {
    double share, value, slope;
    sp_vec3 gradient;
} sample;

/* Combines the distances from the body's side and from its nearer end face. A sharp body is measured by the
 * worse of the two alone, so that each bounding plane is one of its own faces. */
static inline sample combine(const sp_body_shape *shape, double radial, sp_vec3 outward, double axial,
                             sp_vec3 along) {
    sample found = {.value = radial, .gradient = outward};
    if (shape->rounding > 0 && radial > 0 && axial > 0) {
        found.value = sqrt(radial * radial + axial * axial);
        found.gradient = sp_scale(sp_add_scaled(sp_scale(outward, radial), along, axial), 1 / found.value);
    } else if (axial > radial) {
        found.value = axial;
        found.gradient = along;
    }
    found.value -= shape->rounding;
    return found;
}

static inline sample sample_at(const sp_body_shape *shape, sp_vec3 start, sp_vec3 motion, double share) {
    const sp_vec3 p = sp_add_scaled(start, motion, share);
    double radial = fabs(p.x) - shape->half.x;
    sp_vec3 outward = {copysign(1, p.x), 0, 0};
    if (shape->is_round) {
        const double radius = sqrt(p.x * p.x + p.z * p.z);
        radial = radius - shape->half.x;
        if (radius > 0)
            outward = sp_scale((sp_vec3){p.x, 0, p.z}, 1 / radius);
    } else if (fabs(p.z) - shape->half.z > radial) {
        radial = fabs(p.z) - shape->half.z;
        outward = (sp_vec3){0, 0, copysign(1, p.z)};
    }
    sample found =
        combine(shape, radial, outward, fabs(p.y) - shape->half.y, (sp_vec3){0, copysign(1, p.y), 0});
    found.share = share;
    found.slope = sp_dot(found.gradient, motion);
    return found;
}

/* The nearest approach to a ball's centre, or else to the axis, is often the grazing point itself. */
static double first_guess(const sp_body_shape *shape, sp_vec3 start, sp_vec3 motion) {
    const sp_vec3 from_ball = {start.x, start.y + shape->half.y, start.z};
    if (shape->half.x == 0 && from_ball.y < 0)
        return -sp_dot(from_ball, motion) / sp_dot(motion, motion);
    const double across = motion.x * motion.x + motion.z * motion.z;
    return across > 0 ? -(start.x * motion.x + start.z * motion.z) / across : 0.5;
}

/* Step 3. Returns the mix of the two samples that is level along the motion, whose value is a lower bound.
 * `*least` is the lowest value seen. */
static sample find_grazing_point(const sp_body_shape *shape, sp_vec3 start, sp_vec3 motion, sample falling,
                                 sample rising, double precision, double *least) {
    double share = first_guess(shape, start, motion);
    *least = sp_min(falling.value, rising.value);
    for (int round = 0;; round++) {
        assert(!(falling.slope >= 0) && !(rising.slope < 0));
        const double weight = rising.slope / (rising.slope - falling.slope);
        const double floor = weight * (falling.value - falling.slope * falling.share) +
                             (1 - weight) * (rising.value - rising.slope * rising.share);
        const double meeting = falling.share + (floor - falling.value) / falling.slope;
        if ((round > 0 && *least - floor <= precision) || round == MOST_ROUNDS)
            return (sample){.share = sp_clamp(meeting, 0, 1),
                            .value = floor,
                            .gradient = sp_lerp(rising.gradient, falling.gradient, weight)};
        if (round > 0 || !(share > 0 && share < 1))
            share = sp_clamp(meeting, falling.share, rising.share);
        const sample middle = sample_at(shape, start, motion, share);
        *least = sp_min(*least, middle.value);
        if (fabs(middle.slope) <= LEVEL_SHARE * precision)
            return middle;
        if (middle.slope < 0)
            falling = middle;
        else
            rising = middle;
    }
}

static sp_signed_distance general_distance(const sp_swept_volume *swept, sp_vec3 point, double precision) {
    /* Step 1. */
    const sp_body_shape *shape = &swept->shape;
    const sp_vec3 first = sp_apply(&swept->from.axes, sp_sub(point, swept->from.origin));
    const sp_vec3 motion = sp_sub(sp_apply(&swept->to.axes, sp_sub(point, swept->to.origin)), first);
    const sp_vec3 start = sp_sub(first, shape->center);

    /* Steps 2 and 3. */
    sample nearest = sample_at(shape, start, motion, 0);
    double least = nearest.value;
    if (nearest.slope < -LEVEL_SHARE * precision) {
        const sample last = sample_at(shape, start, motion, 1);
        least = last.value;
        if (last.slope <= 0)
            nearest = last;
        else
            nearest = find_grazing_point(shape, start, motion, nearest, last, precision, &least);
    }

    /* Step 4. */
    const sp_vec3 normal = sp_lerp(sp_apply_transposed(&swept->from.axes, nearest.gradient),
                                   sp_apply_transposed(&swept->to.axes, nearest.gradient), nearest.share);
    return (sp_signed_distance){.distance = least, .bound = {normal, sp_dot(normal, point) - nearest.value}};
}

sp_signed_distance sp_swept_distance(const sp_swept_volume *swept, sp_vec3 point, double precision) {
    if (swept->kind == SP_SWEEP_GENERAL || swept->kind == SP_SWEEP_STRAIGHT)
        return general_distance(swept, point, precision);

    const sp_vec3 offset = sp_swept_offset(swept, point);
    const sp_vec3 spindle = swept->from.axes.row[1];
    const double height = sp_dot(offset, spindle);
    sample nearest;
    if (swept->kind == SP_SWEEP_BALL) {
        if (height >= 0 || sp_dot(offset, swept->to.axes.row[1]) >= 0)
            return general_distance(swept, point, precision);
        const double length = sp_length(offset);
        nearest = (sample){.value = length - swept->shape.rounding, .gradient = sp_scale(offset, 1 / length)};
    } else {
        const sp_vec3 across = sp_add_scaled(offset, spindle, -height);
        const double radius = sp_length(across);
        /* On the axis every direction is as near. No direction at all gives a bound that holds for any. */
        const sp_vec3 outward = sp_scale(across, radius > PLANAR_MM ? 1 / radius : 0);
        nearest = combine(&swept->shape, radius - swept->shape.half.x, outward,
                          fabs(height) - swept->shape.half.y, sp_scale(spindle, copysign(1, height)));
    }
    return (sp_signed_distance){.distance = nearest.value,
                                .bound = {nearest.gradient, sp_dot(nearest.gradient, point) - nearest.value}};
}

double sp_swept_support(const sp_swept_volume *swept, sp_vec3 direction) {
    if (swept->kind == SP_SWEEP_GENERAL)
        return INFINITY;
    const sp_body_shape *shape = &swept->shape;
    const double path = sp_dot(direction, swept->start) + sp_max(sp_dot(direction, swept->travel), 0);
    const double along = sp_dot(direction, swept->from.axes.row[1]);
    if (swept->kind == SP_SWEEP_BALL) {
        const double up_shank = sp_max(sp_max(along, sp_dot(direction, swept->to.axes.row[1])), 0);
        return path + shape->rounding + 2 * shape->half.y * up_shank;
    }
    /* The square root of 1 − along² would lose half of its digits for a direction near the spindle. */
    const double across = sp_length(sp_add_scaled(direction, swept->from.axes.row[1], -along));
    return path + shape->rounding + shape->half.y * fabs(along) + shape->half.x * across;
}

bool sp_swept_misses_box(const sp_swept_volume *swept, sp_box box, double margin) {
    const sp_vec3 center = sp_box_center(box);
    const double size = sp_box_reach(box, (sp_vec3){1, 1, 1});
    const sp_plane bound =
        sp_swept_distance(swept, center, BOX_PRECISION_MM + BOX_PRECISION_SHARE * size).bound;
    const double clearance = sp_height(bound, center) - sp_box_reach(box, bound.normal);
    if (clearance < margin || swept->kind == SP_SWEEP_PLANAR)
        return clearance >= margin;
    /* The volume of a turning body is only nearly convex, and less so across a large box. */
    const double turn = sp_distance(swept->from.axes.row[0], swept->to.axes.row[0]) +
                        sp_distance(swept->from.axes.row[1], swept->to.axes.row[1]);
    return clearance - turn * size >= margin;
}
