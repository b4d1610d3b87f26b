/* A cylinder that moves in a straight line sweeps a convex solid, so each ray passes through it in one span.
 *
 * 1. Put the ray in the move's own frame: Z along the spindle, and X along the part of the move that is
 * square to it. The tip goes from the origin to (run, 0, rise).
 * 2. The solid is the union of the cylinder at both ends, the box that its diameter sweeps, and the leaning
 *    cylinders that its two end faces sweep. The ray's span runs from the first entry to the last exit.
 * 3. A mill with a corner radius lies within that solid. Newton's method moves each end of the span in to the
 *    rounded surface.
 *
 * Most rays beside the shank meet only air. So the rays that run most nearly along the spindle are cut first,
 * with the whole mill, and the others only as high as those found stone. That can only leave stone in the
 * model, and never takes any that is really there. */
#include "mill_sweep.h"

#include <assert.h>

/* A move with less rise or run than this, in mm, has none. */
#define LEAST_MOTION_MM 1e-6

/* A rounded mill that ramps is followed in level steps of this height, in mm, each at its higher end. */
#define RAMP_STEP_MM 0.25

/* How near, in mm, Newton's method must come to the rounded surface. */
#define SURFACE_TOLERANCE_MM 1e-4

enum { MOST_NEWTON_STEPS = 40, MOST_RAMP_STEPS = 4000 };

static const sp_span NO_SPAN = {INFINITY, -INFINITY};

typedef struct {
    sp_mat3 axes; /* rows: the frame's X, Y and Z in the job frame */
    sp_vec3 origin;
    double run, rise;
    double radius, corner_radius, length;
} swept_mill;

/* The points start + t × direction, in the move's frame. */
typedef struct {
    sp_vec3 start, direction;
} local_ray;

static bool is_empty(sp_span span) {
    return !(span.low < span.high);
}

static sp_span enclose(sp_span span, sp_span part) {
    return is_empty(part) ? span : (sp_span){sp_min(span.low, part.low), sp_max(span.high, part.high)};
}

/* Narrows `span` to where the point start + t × rate is within `radius` of the origin. */
static sp_span clip_to_circle(sp_span span, sp_vec2 start, sp_vec2 rate, double radius) {
    const double square_rate = sp_dot2(rate, rate);
    if (square_rate < LEAST_MOTION_MM * LEAST_MOTION_MM * LEAST_MOTION_MM)
        return sp_dot2(start, start) <= radius * radius ? span : NO_SPAN;
    const double miss = sp_cross2(start, rate);
    const double discriminant = radius * radius * square_rate - miss * miss;
    if (discriminant <= 0)
        return NO_SPAN;
    const double nearest = -sp_dot2(start, rate) / square_rate;
    const double half_chord = sqrt(discriminant) / square_rate;
    return (sp_span){sp_max(span.low, nearest - half_chord), sp_min(span.high, nearest + half_chord)};
}

/* Step 2. `within` is the ray's span in the solid's bounding box. */
static sp_span span_in_flat_mill(const swept_mill *mill, local_ray ray, sp_span within) {
    const sp_vec3 p = ray.start;
    const sp_vec3 d = ray.direction;
    sp_span span = NO_SPAN;
    for (int end = 0; end < 2; end++) {
        const sp_span slab = sp_clip_span(within, p.z - end * mill->rise, d.z, 0, mill->length);
        const sp_vec2 from_axis = {p.x - end * mill->run, p.y};
        span = enclose(span, clip_to_circle(slab, from_axis, (sp_vec2){d.x, d.y}, mill->radius));
    }
    if (mill->run > 0) {
        const double slope = mill->rise / mill->run;
        const sp_span between_ends = sp_clip_span(within, p.x, d.x, 0, mill->run);
        span =
            enclose(span, sp_clip_span(between_ends, p.z - slope * p.x, d.z - slope * d.x, 0, mill->length));
    }
    /* A leaning cylinder becomes an upright one when X is sheared along the move. */
    for (int face = 0; face < 2 && mill->rise != 0; face++) {
        const double shear = mill->run / mill->rise;
        const double height = p.z - face * mill->length;
        const sp_span slab = sp_clip_span(within, height, d.z, sp_min(mill->rise, 0), sp_max(mill->rise, 0));
        span = enclose(span, clip_to_circle(slab, (sp_vec2){p.x - shear * height, p.y},
                                            (sp_vec2){d.x - shear * d.z, d.y}, mill->radius));
    }
    return span;
}

/* The signed distance from the mill's side, corner and tip, with its gradient. It is exact for a level move.
 * On a ramp only the gradient is used, and the floor is taken to be level. */
static double distance_to_mill(const swept_mill *mill, sp_vec3 point, sp_vec3 *gradient) {
    const double along = sp_clamp(point.x, 0, mill->run);
    const sp_vec2 from_axis = {point.x - along, point.y};
    const sp_vec2 outward = sp_unit2(from_axis);
    const double tip = mill->run > 0 ? mill->rise * along / mill->run : sp_min(mill->rise, 0);
    /* Measured from the centre of the corner's arc. */
    const sp_vec2 beyond = {sp_length2(from_axis) - (mill->radius - mill->corner_radius),
                            mill->corner_radius - (point.z - tip)};
    sp_vec2 normal = beyond.x > beyond.y ? (sp_vec2){1, 0} : (sp_vec2){0, 1};
    if (mill->corner_radius > 0 && beyond.x > 0 && beyond.y > 0)
        normal = sp_unit2(beyond);
    *gradient = (sp_vec3){normal.x * outward.x, normal.x * outward.y, -normal.y};
    return sp_dot2(normal, beyond) - mill->corner_radius;
}

/* Step 3, from `*at` along the ray (`heading` +1) or against it (-1). The distance is convex along the ray,
 * so no step passes the surface. False if the ray misses. */
static bool move_in_to_surface(const swept_mill *mill, local_ray ray, double heading, double *at) {
    for (int step = 0; step < MOST_NEWTON_STEPS; step++) {
        sp_vec3 gradient;
        const double distance =
            distance_to_mill(mill, sp_add_scaled(ray.start, ray.direction, *at), &gradient);
        if (distance < SURFACE_TOLERANCE_MM)
            return true;
        const double approach = -heading * sp_dot(gradient, ray.direction);
        if (approach < LEAST_MOTION_MM)
            return false;
        *at += heading * distance / approach;
    }
    return false;
}

static sp_vec3 normal_at(const swept_mill *mill, local_ray ray, double at) {
    sp_vec3 gradient;
    distance_to_mill(mill, sp_add_scaled(ray.start, ray.direction, at), &gradient);
    return sp_apply_transposed(&mill->axes, gradient);
}

/* Returns how high up the spindle the ray met stone, or 0 if it met none. */
static double cut_ray(sp_tri_dexel *model, int axis, size_t index, const swept_mill *mill, local_ray ray,
                      sp_removal *removal) {
    const sp_vec3 p = ray.start;
    const sp_vec3 d = ray.direction;
    sp_span span = sp_clip_span((sp_span){-INFINITY, INFINITY}, p.y, d.y, -mill->radius, mill->radius);
    span = sp_clip_span(span, p.x, d.x, -mill->radius, mill->run + mill->radius);
    span = sp_clip_span(span, p.z, d.z, sp_min(mill->rise, 0), sp_max(mill->rise, 0) + mill->length);
    if (is_empty(span) || !sp_dexel_within(model, axis, index, span))
        return 0;
    span = span_in_flat_mill(mill, ray, span);
    if (is_empty(span) || !sp_dexel_within(model, axis, index, span))
        return 0;
    if (mill->corner_radius > 0 &&
        !(move_in_to_surface(mill, ray, 1, &span.low) && move_in_to_surface(mill, ray, -1, &span.high)))
        return 0;
    double highest = 0;
    const sp_dexel_list list = sp_dexels_of(model, axis, index);
    for (const sp_dexel *dexel = list.begin; dexel < list.end; dexel++) {
        const sp_span met = {sp_max(dexel->low, span.low), sp_min(dexel->high, span.high)};
        if (!is_empty(met))
            highest = sp_max(highest, p.z + d.z * (d.z > 0 ? met.high : met.low) - sp_min(mill->rise, 0));
    }
    const sp_ray_cut cut = {.span = span,
                            .entry_normal = normal_at(mill, ray, span.low),
                            .exit_normal = normal_at(mill, ray, span.high)};
    sp_ray_subtract(model, axis, index, &cut, removal);
    return highest;
}

/* The swept solid's extent along an axis of the job frame. */
static sp_span extent_along(const swept_mill *mill, int axis) {
    const double spindle = sp_component(mill->axes.row[2], axis);
    const double motion = mill->run * sp_component(mill->axes.row[0], axis) + mill->rise * spindle;
    const double rim = mill->radius * sqrt(sp_max(1 - spindle * spindle, 0));
    const double start = sp_component(mill->origin, axis);
    return (sp_span){start + sp_min(motion, 0) + sp_min(spindle * mill->length, 0) - rim,
                     start + sp_max(motion, 0) + sp_max(spindle * mill->length, 0) + rim};
}

/* Returns how high up the spindle any ray met stone. */
static double cut_family(sp_tri_dexel *model, int axis, const swept_mill *mill, sp_removal *removal) {
    const sp_lattice *lattice = &model->lattice;
    const int column_axis = sp_column_axis(axis);
    const int row_axis = sp_row_axis(axis);
    const sp_span along = extent_along(mill, axis);
    const sp_span width = extent_along(mill, column_axis);
    const sp_span height = extent_along(mill, row_axis);
    const sp_node_range columns = sp_nodes_between(lattice, column_axis, width.low, width.high);
    const sp_node_range rows = sp_nodes_between(lattice, row_axis, height.low, height.high);
    local_ray ray = {.direction = sp_apply(&mill->axes, sp_axis_vector(axis))};
    const sp_vec3 first = sp_apply(&mill->axes, sp_sub(sp_ray_point(lattice, axis, 0, 0), mill->origin));
    const sp_vec3 column_step =
        sp_scale(sp_apply(&mill->axes, sp_axis_vector(column_axis)), lattice->pitch[column_axis]);
    const sp_vec3 row_step =
        sp_scale(sp_apply(&mill->axes, sp_axis_vector(row_axis)), lattice->pitch[row_axis]);
    /* A floor that the tip has just made is not met again, whichever way its height was rounded. */
    const sp_span sought = {along.low + SURFACE_TOLERANCE_MM, along.high - SURFACE_TOLERANCE_MM};
    double highest = 0;
    for (int row = rows.first; row <= rows.last; row++)
        for (int column = columns.first; column <= columns.last; column++) {
            const size_t index = sp_ray_index(lattice, axis, column, row);
            if (!sp_dexel_within(model, axis, index, sought))
                continue;
            ray.start = sp_add_scaled(sp_add_scaled(first, row_step, row), column_step, column);
            highest = sp_max(highest, cut_ray(model, axis, index, mill, ray, removal));
        }
    return highest;
}

static void cut_all_families(sp_tri_dexel *model, swept_mill mill, double usual_depth, sp_removal *removal) {
    assert(mill.corner_radius == 0 || mill.rise == 0);
    const int main_axis = sp_dominant_axis(mill.axes.row[2]);
    const double highest = cut_family(model, main_axis, &mill, removal);
    mill.length = sp_min(mill.length, sp_max(highest, usual_depth) + 2 * sp_greatest_pitch(&model->lattice));
    cut_family(model, sp_column_axis(main_axis), &mill, removal);
    cut_family(model, sp_row_axis(main_axis), &mill, removal);
}

void sp_subtract_mill_sweep(sp_tri_dexel *model, const sp_mill_sweep *sweep, sp_removal *removal) {
    /* Step 1. */
    const sp_vec3 motion = sp_sub(sweep->to, sweep->from);
    const double rise = sp_dot(motion, sweep->spindle);
    const sp_vec3 level_motion = sp_add_scaled(motion, sweep->spindle, -rise);
    const bool has_run = sp_length(level_motion) > LEAST_MOTION_MM;
    const sp_vec3 ahead = has_run ? sp_unit(level_motion) : sp_perpendicular(sweep->spindle);
    swept_mill mill = {.axes = {{ahead, sp_cross(sweep->spindle, ahead), sweep->spindle}},
                       .origin = sweep->from,
                       .run = has_run ? sp_length(level_motion) : 0,
                       .rise = fabs(rise) > LEAST_MOTION_MM ? rise : 0,
                       .radius = sweep->radius,
                       .corner_radius = sweep->corner_radius,
                       .length = sweep->length};
    if (mill.corner_radius == 0 || mill.rise == 0) {
        cut_all_families(model, mill, sweep->usual_depth, removal);
        return;
    }
    const int steps = (int)sp_min(ceil(fabs(rise) / RAMP_STEP_MM), MOST_RAMP_STEPS);
    mill.run /= steps;
    mill.rise = 0;
    mill.length -= fabs(rise) / steps;
    for (int step = 0; step < steps; step++) {
        const sp_vec3 start = sp_add_scaled(sweep->from, motion, (double)step / steps);
        mill.origin = sp_add_scaled(start, sweep->spindle, sp_max(rise, 0) / steps);
        cut_all_families(model, mill, sweep->usual_depth, removal);
    }
}
