/* The rays are parallel and evenly spaced, so each triangle is scan-converted, as a graphics card would do
 * it.
 *
 * 1. Project each triangle along the rays, and list the rays that lie inside its projection.
 * 2. Group the crossings by ray, with a counting sort.
 * 3. Sort each ray's crossings along it.
 *
 * A ray through an edge or a vertex must meet just one of the triangles that share it, or it would stay
 * inside for ever. The side of an edge is therefore computed so that two neighbours get opposite signs to the
 * last bit, and a tie is settled as if the ray had been shifted by a hair. */
#include "ray_cast.h"

#include "fail.h"
#include "polygon.h"

#include <assert.h>
#include <stdlib.h>

/* About 640 MB while they are sorted. A statue has a few crossings on each ray. */
enum { MOST_CROSSINGS = 16000000 };

typedef struct {
    size_t ray;
    sp_crossing crossing;
} found_crossing;

typedef struct {
    const sp_lattice *lattice;
    int axis;
    found_crossing *found;
    size_t count, capacity;
} scan;

/* +1 if the origin is to the left of the edge from a to b, and -1 if it is to the right. `area` is a × b. */
static int side_of_edge(sp_vec2 a, sp_vec2 b, double area) {
    if (area != 0)
        return area > 0 ? 1 : -1;
    if (a.y != b.y)
        return a.y > b.y ? 1 : -1;
    return (b.x > a.x) - (b.x < a.x);
}

/* Each corner is (column axis, row axis, ray axis). Returns whether the ray at `at` meets the triangle. */
static bool find_crossing(const sp_vec3 corners[3], sp_vec2 at, sp_crossing *crossing) {
    double area = 0;
    double weighted_depth = 0;
    int sides = 0;
    for (int i = 0; i < 3; i++) {
        const sp_vec3 from = corners[(i + 1) % 3];
        const sp_vec3 to = corners[(i + 2) % 3];
        const sp_vec2 a = {from.x - at.x, from.y - at.y};
        const sp_vec2 b = {to.x - at.x, to.y - at.y};
        /* The area opposite a corner is that corner's barycentric weight. */
        const double weight = sp_cross2(a, b);
        sides += side_of_edge(a, b, weight);
        area += weight;
        weighted_depth += weight * corners[i].z;
    }
    if (abs(sides) != 3)
        return false;
    crossing->at = area != 0 ? weighted_depth / area : corners[0].z;
    crossing->winding = sides > 0 ? -1 : 1;
    return true;
}

/* The triangle's extent along the column axis, on the line where the row axis is `y`. */
static sp_span extent_on_row(const sp_vec3 corners[3], double y) {
    sp_span extent = {INFINITY, -INFINITY};
    for (int i = 0; i < 3; i++) {
        const sp_vec3 a = corners[i];
        const sp_vec3 b = corners[(i + 1) % 3];
        if (y < sp_min(a.y, b.y) || y > sp_max(a.y, b.y))
            continue;
        const double x = a.y == b.y ? a.x : a.x + (b.x - a.x) * (y - a.y) / (b.y - a.y);
        extent = (sp_span){sp_min(extent.low, x), sp_max(extent.high, x)};
    }
    return extent;
}

static sp_status scan_triangle(scan *work, const sp_vec3 corners[3], uint32_t triangle) {
    const sp_lattice *lattice = work->lattice;
    const int column_axis = sp_column_axis(work->axis);
    const int row_axis = sp_row_axis(work->axis);
    /* The ranges are widened, so that only the exact test decides about a ray on the outline. */
    const double slack = sp_greatest_pitch(lattice) / 1024;
    const double lowest = sp_min(corners[0].y, sp_min(corners[1].y, corners[2].y));
    const double highest = sp_max(corners[0].y, sp_max(corners[1].y, corners[2].y));
    const sp_node_range rows = sp_nodes_between(lattice, row_axis, lowest - slack, highest + slack);
    for (int row = rows.first; row <= rows.last; row++) {
        const double y = sp_node_position(lattice, row_axis, row);
        const sp_span extent = extent_on_row(corners, y);
        const sp_node_range columns =
            sp_nodes_between(lattice, column_axis, extent.low - slack, extent.high + slack);
        for (int column = columns.first; column <= columns.last; column++) {
            sp_crossing crossing = {.triangle = triangle};
            if (!find_crossing(corners, (sp_vec2){sp_node_position(lattice, column_axis, column), y},
                               &crossing))
                continue;
            if (work->count == MOST_CROSSINGS)
                return SP_LIMIT_EXCEEDED;
            found_crossing *found = sp_grow(work->found, &work->capacity, work->count + 1, sizeof *found);
            if (!found)
                return SP_NO_MEMORY;
            work->found = found;
            found[work->count++] =
                (found_crossing){.ray = sp_ray_index(lattice, work->axis, column, row), .crossing = crossing};
        }
    }
    return SP_OK;
}

/* Where two shells touch, the entry comes first, so that they make one stretch. */
static int along_the_ray(const void *first, const void *second) {
    const sp_crossing *a = first;
    const sp_crossing *b = second;
    if (a->at != b->at)
        return a->at < b->at ? -1 : 1;
    if (a->winding != b->winding)
        return b->winding - a->winding;
    return (a->triangle > b->triangle) - (a->triangle < b->triangle);
}

static void sort_by_ray(const scan *work, size_t ray_count, sp_ray_hits *hits) {
    for (size_t i = 0; i < work->count; i++)
        hits->starts[work->found[i].ray]++;
    for (size_t ray = 0; ray < ray_count; ray++)
        hits->starts[ray + 1] += hits->starts[ray];
    /* Each start now marks the end of its group, and moves back as the group is filled. */
    for (size_t i = 0; i < work->count; i++)
        hits->crossings[--hits->starts[work->found[i].ray]] = work->found[i].crossing;
    assert(hits->starts[0] == 0 && hits->starts[ray_count] == work->count);
    for (size_t ray = 0; ray < ray_count; ray++)
        qsort(&hits->crossings[hits->starts[ray]], hits->starts[ray + 1] - hits->starts[ray],
              sizeof *hits->crossings, along_the_ray);
}

sp_status sp_cast_rays(sp_solid solid, const sp_lattice *lattice, int axis, sp_ray_hits *hits) {
    const sp_mesh *mesh = solid.mesh;
    scan work = {.lattice = lattice, .axis = axis};
    sp_status status = SP_OK;
    *hits = (sp_ray_hits){.fill = solid.fill};
    for (size_t triangle = 0; triangle < mesh->triangle_count && status == SP_OK; triangle++) {
        sp_vec3 corners[3];
        for (size_t i = 0; i < 3; i++) {
            const sp_vec3 p = mesh->vertices[mesh->triangles[3 * triangle + i]];
            corners[i] = (sp_vec3){sp_component(p, sp_column_axis(axis)), sp_component(p, sp_row_axis(axis)),
                                   sp_component(p, axis)};
        }
        status = scan_triangle(&work, corners, (uint32_t)triangle);
    }
    if (status == SP_OK) {
        const size_t ray_count = sp_ray_count(lattice, axis);
        hits->starts = calloc(ray_count + 1, sizeof *hits->starts);
        hits->crossings = calloc(work.count + 1, sizeof *hits->crossings);
        if (hits->starts && hits->crossings)
            sort_by_ray(&work, ray_count, hits);
        else
            status = SP_NO_MEMORY;
    }
    free(work.found);
    return status;
}

void sp_ray_hits_free(sp_ray_hits *hits) {
    free(hits->crossings);
    free(hits->starts);
    *hits = (sp_ray_hits){0};
}

bool sp_next_stretch(const sp_ray_hits *hits, size_t ray, sp_inside_stretch *stretch) {
    const sp_crossing *entry = stretch->exit ? stretch->exit + 1 : &hits->crossings[hits->starts[ray]];
    const sp_crossing *end = &hits->crossings[hits->starts[ray + 1]];
    int winding = 0;
    for (const sp_crossing *each = entry; each < end; each++) {
        winding += each->winding;
        const bool is_outside = hits->fill == SP_FILL_EVEN_ODD ? winding % 2 == 0 : winding == 0;
        if (is_outside) {
            *stretch = (sp_inside_stretch){.entry = entry, .exit = each};
            return true;
        }
    }
    return false;
}

double sp_length_inside(const sp_ray_hits *hits, size_t ray, double low, double high) {
    double length = 0;
    for (sp_inside_stretch stretch = {0}; sp_next_stretch(hits, ray, &stretch);)
        length += sp_max(sp_min(high, stretch.exit->at) - sp_max(low, stretch.entry->at), 0);
    return length;
}
