/* A pass has thousands of moves, and each sweeps nearly the same large disc. So the moves of one plane are
 * first united in two dimensions, and the rays are then cut only once.
 *
 * 1. Divide the plane into strips, as wide as the rays are apart.
 * 2. A move sweeps a stadium: two discs and the rectangle between them. In each strip, unite the band that it
 *    covers with those that are there.
 * 3. Follow each ray through the prism's thickness, strip by strip, and subtract where it is within a band.
 *
 * A band is bounded by tangents. A blade's rim is so flat over one strip that they stray from it by microns.
 */
#include "sawn_area.h"

#include <assert.h>
#include <stdlib.h>

/* Two spans of a ray that are nearer than this, in mm, are one. */
#define JOINING_GAP_MM 1e-6

/* A ray is followed this far, in mm, past the ends of its stone, so that rounding leaves no skin. */
#define OVERSHOOT_MM 0.1

/* Rays that cross the plane more flatly than this sine are within the prism for too long to be placed by one
 * point. */
#define LEAST_CROSSING_RISE 0.02

bool sp_sawn_area_create(sp_sawn_area *area, const sp_lattice *lattice, sp_vec3 normal) {
    *area = (sp_sawn_area){.frame = sp_plane_frame_of((sp_plane){normal, 0}),
                           .strip_width = sp_greatest_pitch(lattice),
                           .v_range = {INFINITY, -INFINITY},
                           .radius = -1};
    double center = 0;
    double half_width = area->strip_width;
    for (int axis = 0; axis < 3; axis++) {
        const double rate = sp_component(area->frame.u, axis);
        center += rate * sp_node_position(lattice, axis, (lattice->counts[axis] - 1) / 2.0);
        half_width += fabs(rate) * lattice->pitch[axis] * lattice->counts[axis] / 2;
    }
    area->first_u = center - half_width;
    area->strip_count = (int)ceil(2 * half_width / area->strip_width);
    area->strips = calloc((size_t)area->strip_count, sizeof *area->strips);
    return area->strips;
}

void sp_sawn_area_free(sp_sawn_area *area) {
    free(area->strips);
    *area = (sp_sawn_area){0};
}

static double strip_middle(const sp_sawn_area *area, int strip) {
    return area->first_u + (strip + 0.5) * area->strip_width;
}

static int strip_at(const sp_sawn_area *area, double u) {
    return (int)sp_clamp((u - area->first_u) / area->strip_width, 0, area->strip_count - 1);
}

/* The stadium's edge at `u`, on the side that `side_normal` points to. `side` is +1 for the upper edge and -1
 * for the lower, and `left` is the centre with the lesser U. */
static sp_band_edge stadium_edge(sp_vec2 left, sp_vec2 right, double radius, sp_vec2 side_normal, double side,
                                 double u) {
    const sp_vec2 start = sp_add_scaled2(left, side_normal, radius);
    const sp_vec2 end = sp_add_scaled2(right, side_normal, radius);
    if (u > start.x && u < end.x)
        return (sp_band_edge){.v = start.y + (end.y - start.y) * (u - start.x) / (end.x - start.x),
                              .normal = side_normal};
    const sp_vec2 center = u <= start.x ? left : right;
    const double cosine = (u - center.x) / radius;
    const double sine = side * sqrt(sp_max(1 - cosine * cosine, 0));
    return (sp_band_edge){.v = center.y + radius * sine, .normal = {cosine, sine}};
}

/* A band that would be one too many is left out, which only leaves stone in the model. */
static void unite_band(sp_strip *strip, sp_band added) {
    /* The bands from `first` up to `end` overlap the new one, and are replaced by their union with it. */
    int first = 0;
    while (first < strip->count && strip->bands[first].high.v < added.low.v)
        first++;
    int end = first;
    for (; end < strip->count && strip->bands[end].low.v <= added.high.v; end++) {
        if (strip->bands[end].low.v < added.low.v)
            added.low = strip->bands[end].low;
        if (strip->bands[end].high.v > added.high.v)
            added.high = strip->bands[end].high;
    }
    if (end == first + 1) {
        strip->bands[first] = added;
        return;
    }
    if (end == first && strip->count == SP_MOST_BANDS)
        return;
    const sp_strip old = *strip;
    strip->count = first;
    strip->bands[strip->count++] = added;
    for (int i = end; i < old.count; i++)
        strip->bands[strip->count++] = old.bands[i];
}

/* Grows the area's circle to the smallest that also holds this one. */
static void include_circle(sp_sawn_area *area, sp_vec2 center, double radius) {
    const double apart = sp_distance2(area->center, center);
    if (area->radius < 0 || radius >= apart + area->radius) {
        area->center = center;
        area->radius = radius;
    } else if (apart + radius > area->radius) {
        const double grown = (apart + radius + area->radius) / 2;
        area->center = sp_lerp2(area->center, center, (grown - area->radius) / apart);
        area->radius = grown;
    }
}

void sp_sawn_area_add(sp_sawn_area *area, sp_vec3 from, sp_vec3 to, double radius) {
    const sp_vec2 a = sp_to_plane(&area->frame, from);
    const sp_vec2 b = sp_to_plane(&area->frame, to);
    const sp_vec2 left = a.x <= b.x ? a : b;
    const sp_vec2 right = a.x <= b.x ? b : a;
    const sp_vec2 down = sp_right2(sp_unit2(sp_sub2(right, left)));
    const int last = strip_at(area, right.x + radius);
    for (int strip = strip_at(area, left.x - radius); strip <= last; strip++) {
        const double u = strip_middle(area, strip);
        if (u <= left.x - radius || u >= right.x + radius)
            continue;
        const sp_band band = {.low = stadium_edge(left, right, radius, down, -1, u),
                              .high = stadium_edge(left, right, radius, sp_negate2(down), 1, u)};
        unite_band(&area->strips[strip], band);
    }
    include_circle(area, a, radius);
    include_circle(area, b, radius);
    area->v_range = (sp_span){sp_min(area->v_range.low, sp_min(a.y, b.y) - radius),
                              sp_max(area->v_range.high, sp_max(a.y, b.y) + radius)};
}

void sp_sawn_area_intersect(sp_sawn_area *area, const sp_sawn_area *other) {
    assert(area->strip_count == other->strip_count);
    for (int index = 0; index < area->strip_count; index++) {
        const sp_strip own = area->strips[index];
        const sp_strip *others = &other->strips[index];
        area->strips[index].count = 0;
        for (const sp_band *a = own.bands; a < own.bands + own.count; a++)
            for (const sp_band *b = others->bands; b < others->bands + others->count; b++) {
                const sp_band both = {.low = a->low.v > b->low.v ? a->low : b->low,
                                      .high = a->high.v < b->high.v ? a->high : b->high};
                if (both.low.v < both.high.v)
                    unite_band(&area->strips[index], both);
            }
    }
    area->v_range = (sp_span){sp_max(area->v_range.low, other->v_range.low),
                              sp_min(area->v_range.high, other->v_range.high)};
}

/* One ray on its way through a prism. In the plane it is at start + t × rate. */
typedef struct {
    sp_tri_dexel *model;
    const sp_sawn_area *area;
    sp_removal *removal;
    int axis;
    size_t ray;
    sp_vec2 start, rate;
    sp_vec3 entry_face, exit_face; /* the normals of the prism's two flat faces, as the ray meets them */
    sp_span within;                /* between those faces */
    sp_ray_cut open;               /* the span that is being gathered; empty before the first */
} ray_walk;

static void close_span(ray_walk *walk) {
    if (walk->open.span.low < walk->open.span.high)
        sp_ray_subtract(walk->model, walk->axis, walk->ray, &walk->open, walk->removal);
    walk->open.span = (sp_span){INFINITY, -INFINITY};
}

/* The prism's normal where the ray passes a band's edge. */
static sp_vec3 edge_normal_at(const ray_walk *walk, const sp_band *band, double at) {
    const double v = walk->start.y + at * walk->rate.y;
    const sp_band_edge *nearer = v - band->low.v < band->high.v - v ? &band->low : &band->high;
    return sp_direction_from_plane(&walk->area->frame, nearer->normal);
}

static sp_span clip_to_edge(const ray_walk *walk, sp_span span, double u, const sp_band_edge *edge) {
    const double height = sp_dot2(edge->normal, sp_sub2(walk->start, (sp_vec2){u, edge->v}));
    return sp_clip_span(span, height, sp_dot2(edge->normal, walk->rate), -INFINITY, 0);
}

/* `in_strip` is the ray's span within the strip and the prism's thickness. */
static void cross_strip(ray_walk *walk, int index, sp_span in_strip) {
    const sp_strip *strip = &walk->area->strips[index];
    const double u = strip_middle(walk->area, index);
    for (int i = 0; i < strip->count; i++) {
        const sp_band *band = &strip->bands[walk->rate.y >= 0 ? i : strip->count - 1 - i];
        const sp_span span = clip_to_edge(walk, clip_to_edge(walk, in_strip, u, &band->low), u, &band->high);
        if (!(span.low < span.high))
            continue;
        if (span.low > walk->open.span.high + JOINING_GAP_MM) {
            close_span(walk);
            walk->open.span.low = span.low;
            walk->open.entry_normal =
                span.low <= walk->within.low ? walk->entry_face : edge_normal_at(walk, band, span.low);
        }
        walk->open.span.high = sp_max(walk->open.span.high, span.high);
        walk->open.exit_normal =
            span.high >= walk->within.high ? walk->exit_face : edge_normal_at(walk, band, span.high);
    }
}

/* Step 3 for one ray. */
static void walk_ray(ray_walk *walk) {
    const sp_sawn_area *area = walk->area;
    const sp_dexel_list stone = sp_dexels_of(walk->model, walk->axis, walk->ray);
    sp_span rest = {sp_max(walk->within.low, stone.begin->low - OVERSHOOT_MM),
                    sp_min(walk->within.high, stone.end[-1].high + OVERSHOOT_MM)};
    rest = sp_clip_span(rest, walk->start.y, walk->rate.y, area->v_range.low - area->strip_width,
                        area->v_range.high + area->strip_width);
    if (!(rest.low < rest.high))
        return;
    const int last = strip_at(area, walk->start.x + rest.high * walk->rate.x);
    const int heading = walk->rate.x < 0 ? -1 : 1;
    walk->open.span = (sp_span){INFINITY, -INFINITY};
    for (int strip = strip_at(area, walk->start.x + rest.low * walk->rate.x); strip != last;
         strip += heading) {
        const double wall = strip_middle(area, strip) + heading * area->strip_width / 2;
        const double at_wall = sp_clamp((wall - walk->start.x) / walk->rate.x, rest.low, rest.high);
        cross_strip(walk, strip, (sp_span){rest.low, at_wall});
        rest.low = at_wall;
    }
    cross_strip(walk, last, rest);
    close_span(walk);
}

/* The columns of a row whose rays may pass through the prism. `start` is a point of the row's first ray. Most
 * rays cross the prism's plane far from its area, and are never looked at. */
static sp_node_range columns_near(const ray_walk *walk, sp_span offsets, sp_vec3 start) {
    const sp_lattice *lattice = &walk->model->lattice;
    const sp_sawn_area *area = walk->area;
    const sp_vec3 normal = area->frame.plane.normal;
    const int column_axis = sp_column_axis(walk->axis);
    const sp_vec3 column_step = sp_scale(sp_axis_vector(column_axis), lattice->pitch[column_axis]);
    const double rise = sp_component(normal, walk->axis);
    const double ends[2] = {rise * sp_node_position(lattice, walk->axis, -1),
                            rise * sp_node_position(lattice, walk->axis, lattice->counts[walk->axis])};
    sp_span columns = sp_clip_span((sp_span){0, lattice->counts[column_axis] - 1}, sp_dot(normal, start),
                                   sp_dot(normal, column_step), offsets.low - sp_max(ends[0], ends[1]),
                                   offsets.high - sp_min(ends[0], ends[1]));
    if (fabs(rise) > LEAST_CROSSING_RISE) {
        /* The points where the rays cross the prism's middle lie on a line, of which the circle holds a
         * chord. */
        const double to_middle = ((offsets.low + offsets.high) / 2 - sp_dot(normal, start)) / rise;
        const sp_vec2 first = sp_add_scaled2(sp_to_plane(&area->frame, start), walk->rate, to_middle);
        const sp_vec2 step = sp_add_scaled2(sp_to_plane(&area->frame, column_step), walk->rate,
                                            -sp_dot(normal, column_step) / rise);
        const double reach = area->radius + area->strip_width +
                             sp_length2(walk->rate) * (offsets.high - offsets.low) / 2 / fabs(rise);
        const sp_vec2 to_center = sp_sub2(area->center, first);
        const double nearest = sp_dot2(to_center, step) / sp_dot2(step, step);
        const double aside = sp_cross2(to_center, step) / sp_length2(step);
        const double half_chord = sqrt(sp_max(reach * reach - aside * aside, 0)) / sp_length2(step);
        columns =
            (sp_span){sp_max(columns.low, nearest - half_chord), sp_min(columns.high, nearest + half_chord)};
    }
    if (columns.low > columns.high)
        return (sp_node_range){.first = 0, .last = -1};
    return (sp_node_range){.first = (int)ceil(columns.low), .last = (int)floor(columns.high)};
}

void sp_subtract_prism(sp_tri_dexel *model, const sp_sawn_area *area, sp_span offsets, sp_removal *removal) {
    const sp_lattice *lattice = &model->lattice;
    const sp_vec3 normal = area->frame.plane.normal;
    for (int axis = 0; axis < 3; axis++) {
        const int column_axis = sp_column_axis(axis);
        const double rise = sp_component(normal, axis);
        const double column_rise = sp_component(normal, column_axis) * lattice->pitch[column_axis];
        ray_walk walk = {.model = model,
                         .area = area,
                         .removal = removal,
                         .axis = axis,
                         .rate = sp_to_plane(&area->frame, sp_axis_vector(axis)),
                         .entry_face = rise > 0 ? sp_negate(normal) : normal,
                         .exit_face = rise > 0 ? normal : sp_negate(normal)};
        for (int row = 0; row < lattice->counts[sp_row_axis(axis)]; row++) {
            const size_t first_ray = sp_ray_index(lattice, axis, 0, row);
            const sp_vec3 start = sp_ray_point(lattice, axis, first_ray, 0);
            const double first_offset = sp_dot(normal, start);
            const sp_node_range columns = columns_near(&walk, offsets, start);
            for (int column = columns.first; column <= columns.last; column++) {
                walk.ray = first_ray + (size_t)column;
                walk.within =
                    sp_clip_span((sp_span){-INFINITY, INFINITY}, first_offset + column * column_rise, rise,
                                 offsets.low, offsets.high);
                if (!sp_dexel_within(model, axis, walk.ray, walk.within))
                    continue;
                walk.start = sp_to_plane(&area->frame, sp_ray_point(lattice, axis, walk.ray, 0));
                walk_ray(&walk);
            }
        }
    }
}
