/* The hull of many points, in rounds that follow Quickhull's outside sets. It is exact where the hull has few
 * corners, and stops just short of a dense smooth surface, on which qhull alone would take seconds.
 *
 *   1. Choose seeds: the extremes of each axis, and the outermost point in each cell of a cube map.
 *   2. Have qhull wrap the chosen points.
 *   3. Drop the points inside that hull, and assign each other one to the triangle that it lies over.
 *   4. Choose the hull's corners and the farthest point over each triangle, or all points if few are left.
 *      Repeat from 2 until no point is far outside. The hull's `slack` reports the distance that remains. */
#include "refine.h"

#include "fail.h"
#include "triangle.h"
#include "wrap.h"

#include <assert.h>
#include <stdlib.h>

enum {
    GRID = 32, /* cells along each edge of the cube map */
    CELLS = 6 * GRID * GRID,
    FEW_CORNERS = 30000,  /* qhull is quick on this many, so they are wrapped exactly */
    MOST_CORNERS = 60000, /* with MOST_ROUNDS, bounds the time on a smooth surface */
    MOST_ROUNDS = 24,
    MOST_WALK_STEPS = 2000 /* far more than a walk round the largest hull needs */
};

/* As shares of the points' extent: a slack of 0.1 mm in a metre, which is finer than a saw cuts, and a height
 * that is only rounding. */
#define CLOSE_ENOUGH 1e-4
#define ROUNDING 1e-10

/* A ray within 1e-12 radians of an edge belongs to both its triangles, so that rounding cannot send a walk
 * back and forth. */
#define ON_EDGE_SINE_SQUARED 1e-24

/* Just under a half, so that a direction on the cube's edge still falls in the last cell. */
#define HALF_FACE 0.4999

/* The points that lie over one triangle. */
typedef struct {
    int point;       /* the farthest */
    double distance; /* of that point */
    int count;
    double heights; /* their sum, over the triangle's plane */
} outside_set;

typedef struct {
    sp_vec3 *points; /* those not yet known to lie inside */
    size_t count;
    sp_vec3 middle, stretch; /* map the points' bounds to a unit cube */
    double extent;
    sp_vec3 *chosen;
    size_t chosen_count;
    int cells[CELLS]; /* for each direction, a point and later a triangle */
} refinement;

static sp_vec3 normalised(const refinement *work, sp_vec3 point) {
    sp_vec3 p = sp_sub(point, work->middle);
    return (sp_vec3){p.x * work->stretch.x, p.y * work->stretch.y, p.z * work->stretch.z};
}

/* The cube map's cell in the direction of `p`. */
static int cell_of(sp_vec3 p) {
    int axis = fabs(p.x) >= fabs(p.y) && fabs(p.x) >= fabs(p.z) ? 0 : fabs(p.y) >= fabs(p.z) ? 1 : 2;
    double main = sp_component(p, axis);
    double scale = HALF_FACE * GRID / (fabs(main) + SP_TINY_DIVISOR);
    int row = (int)(0.5 * GRID + scale * sp_component(p, (axis + 1) % 3));
    int column = (int)(0.5 * GRID + scale * sp_component(p, (axis + 2) % 3));
    assert(row >= 0 && row < GRID && column >= 0 && column < GRID);
    return ((2 * axis + (main < 0)) * GRID + row) * GRID + column;
}

/* Step 1. The extremes of each axis come first, so that the hull's bounds are exact. */
static void choose_seeds(refinement *work, const sp_vec3 spanning[4]) {
    sp_vec3 *chosen = work->chosen;
    /* Six places for the extremes, which any point can start, and then the four spanning points. */
    for (int i = 0; i < 10; i++)
        chosen[work->chosen_count++] = spanning[i % 4];
    for (size_t i = 0; i < work->count; i++)
        for (int axis = 0; axis < 3; axis++) {
            double at = sp_component(work->points[i], axis);
            if (at < sp_component(chosen[axis], axis))
                chosen[axis] = work->points[i];
            if (at > sp_component(chosen[3 + axis], axis))
                chosen[3 + axis] = work->points[i];
        }
    sp_box bounds = {{chosen[0].x, chosen[1].y, chosen[2].z}, {chosen[3].x, chosen[4].y, chosen[5].z}};
    sp_vec3 size = sp_box_size(bounds);
    work->middle = sp_box_center(bounds);
    work->stretch = (sp_vec3){1 / size.x, 1 / size.y, 1 / size.z};
    work->extent = sp_max(size.x, sp_max(size.y, size.z));
    double reach[CELLS] = {0};
    for (size_t i = 0; i < work->count; i++) {
        sp_vec3 p = normalised(work, work->points[i]);
        int cell = cell_of(p);
        if (sp_dot(p, p) > reach[cell])
            work->cells[cell] = (int)i;
        reach[cell] = sp_max(reach[cell], sp_dot(p, p));
    }
    for (int cell = 0; cell < CELLS; cell++)
        if (reach[cell] > 0)
            chosen[work->chosen_count++] = work->points[work->cells[cell]];
}

/* Walks to the triangle that the ray from `center` through the point crosses. False if it gave up. */
static bool locate(const sp_hull *hull, sp_vec3 center, sp_vec3 point, int *triangle) {
    sp_vec3 ray = sp_sub(point, center);
    /* Starting each step at another edge keeps the walk from going round in a circle. */
    for (int step = 0; step < MOST_WALK_STEPS; step++) {
        sp_vec3 spokes[3];
        for (int i = 0; i < 3; i++)
            spokes[i] = sp_sub(sp_hull_corner(hull, *triangle, i), center);
        /* Find an edge whose plane through the centre has the ray on its outer side. */
        int crossed = -1;
        for (int i = 0; i < 3 && crossed < 0; i++) {
            int edge = (i + step + step / 7) % 3;
            sp_vec3 wall = sp_cross(spokes[(edge + 1) % 3], spokes[(edge + 2) % 3]);
            double side = sp_dot(wall, ray);
            if (side < 0 && side * side > ON_EDGE_SINE_SQUARED * sp_dot(wall, wall) * sp_dot(ray, ray))
                crossed = edge;
        }
        if (crossed < 0)
            return sp_dot(hull->triangles[*triangle].normal, ray) > 0;
        *triangle = hull->triangles[*triangle].across[crossed];
    }
    return false;
}

/* Step 3. */
static void assign_outside_points(refinement *work, const sp_hull *hull, outside_set *outside) {
    sp_vec3 center = {0};
    for (int i = 0; i < hull->vertices.count; i++)
        center = sp_add_scaled(center, sp_point(&hull->vertices, i), 1.0 / hull->vertices.count);
    for (int cell = 0; cell < CELLS; cell++)
        work->cells[cell] = -1;
    size_t kept = 0;
    int triangle = 0;
    for (size_t i = 0; i < work->count; i++) {
        sp_vec3 point = work->points[i];
        /* The walk starts where the last one in this direction ended, which is seldom more than a few steps
         * away. */
        int *hint = &work->cells[cell_of(normalised(work, point))];
        if (*hint >= 0)
            triangle = *hint;
        bool is_located = locate(hull, center, point, &triangle);
        *hint = triangle;
        sp_vec3 corners[3];
        for (int k = 0; k < 3; k++)
            corners[k] = sp_sub(sp_hull_corner(hull, triangle, k), point);
        double height = -sp_dot(hull->triangles[triangle].normal, corners[0]);
        if (is_located && height <= ROUNDING * work->extent)
            continue;
        /* The distance to any triangle bounds that to the hull, so a walk that gave up does no harm. */
        unsigned needed = 0;
        double distance = sp_length(sp_triangle_nearest(corners, &needed));
        outside_set *here = &outside[triangle];
        if (distance > here->distance)
            here->point = (int)kept;
        here->distance = sp_max(here->distance, distance);
        here->heights += sp_max(height, 0);
        here->count++;
        work->points[kept++] = point;
    }
    work->count = kept;
}

/* Step 4: chooses the next round's points, and returns whether there is to be one. */
static bool choose_more(refinement *work, sp_hull *hull, const outside_set *outside, bool is_last) {
    size_t corners = (size_t)hull->vertices.count;
    bool takes_all = corners + work->count <= FEW_CORNERS;
    assert(corners <= MOST_CORNERS);
    for (int i = 0; i < hull->vertices.count; i++)
        work->chosen[i] = sp_point(&hull->vertices, i);
    work->chosen_count = corners;
    for (int i = 0; i < hull->triangle_count; i++) {
        hull->slack = sp_max(hull->slack, outside[i].distance);
        /* Estimate the volume still outside: a pyramid for one point, tending to the mean height for many. */
        hull->volume += sp_hull_triangle_area(hull, i) * outside[i].heights / (outside[i].count + 2);
        if (!takes_all && outside[i].distance > CLOSE_ENOUGH * work->extent / 2 &&
            work->chosen_count < MOST_CORNERS)
            work->chosen[work->chosen_count++] = work->points[outside[i].point];
    }
    if (takes_all) {
        for (; work->count > 0; work->count--)
            work->chosen[work->chosen_count++] = work->points[work->count - 1];
        return work->chosen_count > corners;
    }
    return work->chosen_count > corners && !is_last && hull->slack > CLOSE_ENOUGH * work->extent;
}

static int by_position(const void *first, const void *second) {
    const sp_vec3 gap = sp_sub(*(const sp_vec3 *)first, *(const sp_vec3 *)second);
    const double lead = gap.x != 0 ? gap.x : gap.y != 0 ? gap.y : gap.z;
    return (lead > 0) - (lead < 0);
}

/* Joggling would make two corners of one point, and a climb could stall between them. */
static void drop_repeats(refinement *work) {
    size_t kept = 1;
    qsort(work->chosen, work->chosen_count, sizeof *work->chosen, by_position);
    for (size_t i = 1; i < work->chosen_count; i++)
        if (by_position(&work->chosen[kept - 1], &work->chosen[i]) != 0)
            work->chosen[kept++] = work->chosen[i];
    work->chosen_count = kept;
}

static sp_status refine(refinement *work, sp_hull *hull, sp_error *error) {
    for (int round = 1;; round++) {
        /* Step 2. */
        sp_hull_free(hull);
        drop_repeats(work);
        sp_status status = sp_qhull(hull, work->chosen, work->chosen_count, true, error);
        if (status != SP_OK)
            return status;
        outside_set *outside = calloc((size_t)hull->triangle_count, sizeof *outside);
        if (!outside)
            return sp_fail_memory(error);
        assign_outside_points(work, hull, outside);
        bool goes_on = choose_more(work, hull, outside, round >= MOST_ROUNDS);
        free(outside);
        if (!goes_on)
            return SP_OK;
    }
}

sp_status sp_qhull_by_rounds(sp_hull *hull, sp_vec3 *points, size_t count, const sp_vec3 spanning[4],
                             sp_error *error) {
    refinement work = {
        .points = points, .count = count, .chosen = malloc(MOST_CORNERS * sizeof *work.chosen)};
    if (!work.chosen)
        return sp_fail_memory(error);
    choose_seeds(&work, spanning);
    sp_status status = refine(&work, hull, error);
    free(work.chosen);
    return status;
}
