/* The minimum-volume enclosing ellipsoid, by Khachiyan's algorithm with away steps (Todd and Yıldırım, "On
 * Khachiyan's algorithm for the computation of minimum-volume enclosing ellipsoids"). Each point has a
 * weight, and the weighted mean and covariance define an ellipsoid.
 *
 *   1. Start a core set with six extreme points of equal weight.
 *   2. Shift weight within the core set until its ellipsoid is optimal.
 *   3. Add the point that lies farthest outside to the core set, and repeat from 2 until none does.
 *   4. Scale the ellipsoid so that it just holds every point. */
#include "enclosing.h"
#include "linear.h"

#include <assert.h>

/* At most nine points determine an ellipsoid, so the core set has ample room. The other two limits bound the
 * work; step 4 keeps the result enclosing when they are reached. */
enum { CORE_SET_SIZE = 96, MAX_ROUNDS = 300, STEPS_A_ROUND = 400 };

/* The dimension plus one. At the optimum no point's leverage is above this, and each weighted point's equals
 * it. */
#define LEVERAGE 4.0

/* On the leverage within the core set. Other points get ten times as much, so that a point which has
 * converged is not added again. */
#define TOLERANCE 1e-7

/* Keeps the step finite for a point at the very centre, whose leverage is 1. */
#define LEAST_DIVISOR 1e-12

typedef struct {
    sp_vec3 points[CORE_SET_SIZE];
    double weights[CORE_SET_SIZE];
    int count;
    sp_vec3 center;
    sp_mat3 covariance, inverse;
} core_set;

/* Updates the centre, the covariance and its inverse from the weights. */
static void measure(core_set *set) {
    set->center = (sp_vec3){0};
    set->covariance = (sp_mat3){0};
    for (int i = 0; i < set->count; i++)
        set->center = sp_add_scaled(set->center, set->points[i], set->weights[i]);
    sp_vec3 *rows = set->covariance.row;
    for (int i = 0; i < set->count; i++) {
        sp_vec3 offset = sp_sub(set->points[i], set->center);
        for (int axis = 0; axis < 3; axis++)
            rows[axis] = sp_add_scaled(rows[axis], offset, set->weights[i] * sp_component(offset, axis));
    }
    /* The inverse of a symmetric matrix, by cofactors. */
    double determinant = sp_dot(rows[0], sp_cross(rows[1], rows[2]));
    for (int axis = 0; axis < 3; axis++)
        set->inverse.row[axis] =
            sp_scale(sp_cross(rows[(axis + 1) % 3], rows[(axis + 2) % 3]), 1 / determinant);
}

/* One plus the squared Mahalanobis distance from the centre. */
static double leverage(const core_set *set, sp_vec3 point) {
    sp_vec3 offset = sp_sub(point, set->center);
    return 1 + sp_dot(offset, sp_apply(&set->inverse, offset));
}

/* Step 2: shifts weight to the point that lies farthest out, or away from the weighted one that lies deepest.
 * Returns false at the optimum. */
static bool improve(core_set *set) {
    int chosen = 0;
    double chosen_leverage = LEVERAGE;
    for (int i = 0; i < set->count; i++) {
        double value = leverage(set, set->points[i]);
        if ((value > LEVERAGE || set->weights[i] > 0) &&
            fabs(value - LEVERAGE) > fabs(chosen_leverage - LEVERAGE)) {
            chosen = i;
            chosen_leverage = value;
        }
    }
    if (fabs(chosen_leverage - LEVERAGE) < TOLERANCE)
        return false;
    /* This step is the exact line search. An away step is negative, and can at most drop the point's weight
     * to zero. */
    double step = (chosen_leverage - LEVERAGE) / (LEVERAGE * sp_max(chosen_leverage - 1, LEAST_DIVISOR));
    double drop_step = -set->weights[chosen] / (1 - set->weights[chosen]);
    for (int i = 0; i < set->count; i++)
        set->weights[i] *= 1 - sp_max(step, drop_step);
    if (step > drop_step)
        set->weights[chosen] += step;
    else
        set->weights[chosen] = 0;
    measure(set);
    return true;
}

/* Step 1, after Kumar and Yıldırım: both extremes along three directions, each square to the chords so far.
 * The chords also give a frame in which even a thin shape is well conditioned. */
static sp_mat3 start(core_set *set, const sp_points *points) {
    sp_mat3 frame = sp_identity();
    sp_vec3 chords[3];
    for (int i = 0; i < 3; i++) {
        sp_vec3 direction = frame.row[0];
        if (i == 1)
            direction = sp_perpendicular(chords[0]);
        else if (i == 2)
            direction = sp_unit(sp_cross(chords[0], chords[1]));
        set->points[set->count++] = sp_point(points, sp_farthest(points, direction));
        set->points[set->count++] = sp_point(points, sp_farthest(points, sp_negate(direction)));
        chords[i] = sp_sub(set->points[set->count - 1], set->points[set->count - 2]);
    }
    frame.row[0] = sp_unit(chords[0]);
    frame.row[2] = sp_unit(sp_cross(chords[0], chords[1]));
    frame.row[1] = sp_cross(frame.row[2], frame.row[0]);
    for (int i = 0; i < set->count; i++) {
        set->points[i] = sp_apply(&frame, set->points[i]);
        set->weights[i] = 1.0 / set->count;
    }
    measure(set);
    return frame;
}

/* Step 3: adds a point with no weight. In a full set it replaces one that has none; false if there is no such
 * point. */
static bool admit(core_set *set, sp_vec3 point) {
    int vacant = set->count;
    for (int i = 0; i < set->count; i++) {
        if (sp_distance(set->points[i], point) == 0)
            return true;
        if (set->count == CORE_SET_SIZE && set->weights[i] == 0)
            vacant = i;
    }
    if (vacant == CORE_SET_SIZE)
        return false;
    set->points[vacant] = point;
    set->weights[vacant] = 0;
    if (vacant == set->count)
        set->count++;
    return true;
}

/* Step 4: the ellipsoid of the weights, grown or shrunk until it just holds every point. */
static sp_ellipsoid finish(const core_set *set, const sp_mat3 *frame, const sp_points *points) {
    double squares[3]; /* of the radii, before scaling */
    double reach = 0;  /* the square of the scale */
    sp_mat3 axes = sp_eigenvectors(set->covariance, squares);
    sp_ellipsoid shape = {.center = sp_apply_transposed(frame, set->center),
                          .axes = sp_compose(&axes, frame)};
    for (int i = 0; i < points->count; i++) {
        sp_vec3 p = sp_apply(&shape.axes, sp_sub(sp_point(points, i), shape.center));
        reach = sp_max(reach, p.x * p.x / squares[0] + p.y * p.y / squares[1] + p.z * p.z / squares[2]);
    }
    for (int axis = 0; axis < 3; axis++)
        shape.radii[axis] = sqrt(squares[axis] * reach);
    return shape;
}

sp_ellipsoid sp_enclosing_ellipsoid(const sp_points *points) {
    assert(points->count >= 4);
    core_set set = {0};
    sp_mat3 frame = start(&set, points);
    for (int round = 0; round < MAX_ROUNDS; round++) {
        for (int step = 0; step < STEPS_A_ROUND; step++)
            if (!improve(&set))
                break;
        sp_vec3 outsider = set.center;
        double most = 0;
        for (int i = 0; i < points->count; i++) {
            sp_vec3 point = sp_apply(&frame, sp_point(points, i));
            double value = leverage(&set, point);
            if (value > most)
                outsider = point;
            most = sp_max(most, value);
        }
        if (most < LEVERAGE + 10 * TOLERANCE || !admit(&set, outsider))
            break;
    }
    return finish(&set, &frame, points);
}
