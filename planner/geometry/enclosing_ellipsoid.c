/* Khachiyan's weights with away steps, after Todd and Yıldırım, "On Khachiyan's algorithm for the computation
 * of minimum-volume enclosing ellipsoids". The weights live on a small working set, and the point that sticks
 * out most joins it in each round. */
#include "enclosing.h"
#include "linear.h"

enum { WORKING_SET = 96, MAX_ROUNDS = 300, STEPS_A_ROUND = 400 };

/* At the optimum no point's leverage is above 4, and each weighted one's is 4. */
#define LEVERAGE 4.0
#define TOLERANCE 1e-7

typedef struct {
    sp_vec3 points[WORKING_SET];
    double weights[WORKING_SET];
    int count;
    sp_vec3 center;
    sp_mat3 spread, inverse;
} design;

static void measure(design *set) {
    set->center = (sp_vec3){0};
    set->spread = (sp_mat3){0};
    for (int i = 0; i < set->count; i++)
        set->center = sp_add_scaled(set->center, set->points[i], set->weights[i]);
    sp_vec3 *rows = set->spread.row;
    for (int i = 0; i < set->count; i++) {
        sp_vec3 offset = sp_sub(set->points[i], set->center);
        for (int axis = 0; axis < 3; axis++)
            rows[axis] = sp_add_scaled(rows[axis], offset, set->weights[i] * sp_component(offset, axis));
    }
    double determinant = sp_dot(rows[0], sp_cross(rows[1], rows[2]));
    for (int axis = 0; axis < 3; axis++)
        set->inverse.row[axis] =
            sp_scale(sp_cross(rows[(axis + 1) % 3], rows[(axis + 2) % 3]), 1 / determinant);
}

static double leverage(const design *set, sp_vec3 point) {
    sp_vec3 offset = sp_sub(point, set->center);
    return 1 + sp_dot(offset, sp_apply(&set->inverse, offset));
}

/* Shifts weight to the point that sticks out most, or from the one that lies deepest. */
static bool improve(design *set) {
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
    double step = (chosen_leverage - LEVERAGE) / (LEVERAGE * sp_max(chosen_leverage - 1, 1e-12));
    double all_of_it = -set->weights[chosen] / (1 - set->weights[chosen]);
    for (int i = 0; i < set->count; i++)
        set->weights[i] *= 1 - sp_max(step, all_of_it);
    set->weights[chosen] = step > all_of_it ? set->weights[chosen] + step : 0;
    measure(set);
    return true;
}

/* Kumar and Yıldırım's start: both extremes along three directions, each square to the chords so far. The
 * chords also give a frame in which even a thin shape is well conditioned. */
static sp_mat3 start(design *set, const sp_points *points) {
    sp_mat3 frame = sp_identity();
    sp_vec3 chords[3];
    for (int i = 0; i < 3; i++) {
        sp_vec3 direction = i == 0   ? frame.row[0]
                            : i == 1 ? sp_perpendicular(chords[0])
                                     : sp_unit(sp_cross(chords[0], chords[1]));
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

static bool admit(design *set, sp_vec3 point) {
    int vacant = set->count;
    for (int i = 0; i < set->count; i++) {
        if (sp_distance(set->points[i], point) == 0)
            return true;
        if (set->count == WORKING_SET && set->weights[i] == 0)
            vacant = i;
    }
    if (vacant == WORKING_SET)
        return false;
    set->points[vacant] = point;
    set->weights[vacant] = 0;
    set->count += vacant == set->count;
    return true;
}

/* The ellipsoid of the weights, grown or shrunk until it just holds every point. */
static sp_ellipsoid finish(const design *set, const sp_mat3 *frame, const sp_points *points) {
    double squares[3], reach = 0;
    sp_mat3 axes = sp_eigenvectors(set->spread, squares);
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
    design set = {0};
    sp_mat3 frame = start(&set, points);
    for (int round = 0; round < MAX_ROUNDS; round++) {
        for (int step = 0; step < STEPS_A_ROUND && improve(&set); step++)
            continue;
        sp_vec3 outsider = set.center;
        double most = 0;
        for (int i = 0; i < points->count; i++) {
            sp_vec3 point = sp_apply(&frame, sp_point(points, i));
            double value = leverage(&set, point);
            outsider = value > most ? point : outsider;
            most = sp_max(most, value);
        }
        if (most < LEVERAGE + 10 * TOLERANCE || !admit(&set, outsider))
            break;
    }
    return finish(&set, &frame, points);
}
