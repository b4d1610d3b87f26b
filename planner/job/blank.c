/* Every blank gets a convex stone that encloses it. A box is that stone, a cylinder is a prism round it, and
 * a mesh is its hull. With the shape `exact`, a mesh that is not convex also keeps its own surface. */
#include "blank.h"

#include "fail.h"
#include "solid_volume.h"

#include <stdlib.h>

/* A cylinder's prism stands out from it by 0.054 % of the radius. */
enum { CYLINDER_SIDES = 96, MOST_HULL_FACES = 4096 };

#define SMALLEST_SIDE_MM 0.01

/* As a share of the blank's diagonal: the least that a facet of its hull must take off to become a face. The
 * triangles of one flat face differ by less, even in a file of single precision. */
#define FACET_TOLERANCE 1e-6

/* A mesh whose hull is no larger than this many times itself is convex, but for the rounding in its file. */
#define CONVEX_HULL_RATIO 1.00001

static sp_box standing_box(sp_vec3 size) {
    return (sp_box){{-size.x / 2, -size.y / 2, 0}, {size.x / 2, size.y / 2, size.z}};
}

sp_vec3 sp_size_with_margin(const sp_placed_target *target, double margin, bool stays_put) {
    const sp_box bounds = sp_envelope_bounds(&target->envelope);
    sp_vec3 size = sp_box_size(bounds);
    /* The blank is centred on the origin and stands on z = 0, so it must reach out to such a target. */
    if (stays_put)
        size = (sp_vec3){2 * sp_max(bounds.max.x, -bounds.min.x), 2 * sp_max(bounds.max.y, -bounds.min.y),
                         sp_max(bounds.max.z, 0) - margin};
    return (sp_vec3){sp_max(size.x + 2 * margin, SMALLEST_SIDE_MM),
                     sp_max(size.y + 2 * margin, SMALLEST_SIDE_MM),
                     sp_max(size.z + 2 * margin, SMALLEST_SIDE_MM)};
}

static bool make_cylinder(sp_convex_stone *stone, double diameter, double height) {
    if (!sp_convex_stone_from_box(stone, standing_box((sp_vec3){diameter, diameter, height}), CYLINDER_SIDES))
        return false;
    for (int side = 0; side < CYLINDER_SIDES; side++) {
        const double angle = 2 * SP_PI * side / CYLINDER_SIDES;
        /* Four of the sides are the box's own. */
        if (side % (CYLINDER_SIDES / 4))
            sp_convex_stone_clip(stone, (sp_plane){{cos(angle), sin(angle), 0}, diameter / 2});
    }
    return true;
}

typedef struct {
    double area;
    int triangle;
} facet;

static int larger_first(const void *first, const void *second) {
    const facet *a = first;
    const facet *b = second;
    if (a->area != b->area)
        return a->area > b->area ? -1 : 1;
    return a->triangle - b->triangle;
}

/* Clips the hull's box by each facet that takes off more than the tolerance. False if there are too many. */
static bool clip_by_facets(sp_convex_stone *stone, const sp_hull *hull, const facet *facets,
                           double tolerance) {
    sp_polytope_set_box(&stone->solid, sp_points_bounds(&hull->vertices));
    for (int i = 0; i < hull->triangle_count; i++) {
        if (stone->solid.face_count == MOST_HULL_FACES)
            return false;
        const sp_vec3 normal = hull->triangles[facets[i].triangle].normal;
        const double offset = sp_dot(normal, sp_hull_corner(hull, facets[i].triangle, 0));
        if (sp_points_support(&stone->solid.vertices, normal) > offset + tolerance)
            sp_convex_stone_clip(stone, (sp_plane){normal, sp_points_support(&hull->vertices, normal)});
    }
    return true;
}

/* The largest facets come first. A scan with too many gets a coarser tolerance. */
static bool make_from_hull(sp_convex_stone *stone, const sp_hull *hull) {
    const sp_box bounds = sp_points_bounds(&hull->vertices);
    const int faces = hull->triangle_count < MOST_HULL_FACES ? hull->triangle_count : MOST_HULL_FACES;
    facet *facets = malloc((size_t)hull->triangle_count * sizeof *facets);
    if (!facets || !sp_convex_stone_from_box(stone, bounds, faces)) {
        free(facets);
        return false;
    }
    for (int i = 0; i < hull->triangle_count; i++)
        facets[i] = (facet){.area = sp_hull_triangle_area(hull, i), .triangle = i};
    qsort(facets, (size_t)hull->triangle_count, sizeof *facets, larger_first);
    double tolerance = FACET_TOLERANCE * sp_length(sp_box_size(bounds));
    while (!clip_by_facets(stone, hull, facets, tolerance))
        tolerance *= 4;
    free(facets);
    return true;
}

/* Turns the mesh, and moves its hull to where the job says. */
static sp_status place_hull(sp_placed_blank *placed, const sp_blank *blank, sp_hull *hull, double max_length,
                            sp_error *error) {
    const sp_mat3 upright = sp_file_to_mm(blank->mesh, blank->units, blank->scale, blank->up);
    const sp_mat3 rotation = sp_rotation_by_degrees(blank->rotate_deg);
    const sp_mat3 linear = sp_compose(&rotation, &upright);
    const sp_status status = sp_scaled_hull(hull, blank->mesh, &linear, "/blank", max_length, error);
    if (status != SP_OK)
        return status;
    const sp_vec3 center = sp_apply(&linear, sp_box_center(blank->mesh->bounds));
    const sp_box bounds = sp_points_bounds(&hull->vertices);
    const sp_vec3 to_base = {-sp_box_center(bounds).x, -sp_box_center(bounds).y, -bounds.min.z};
    const sp_vec3 move = blank->placement == SP_PLACE_AS_IS ? center : to_base;
    const sp_mat3 unturned = sp_identity();
    sp_hull_move(hull, &unturned, move);
    placed->frame = (sp_affine){.linear = linear, .shift = sp_sub(move, center)};
    return SP_OK;
}

/* Finds the mesh's own volume, and takes its own shape if the job asks for that and it differs from the hull.
 */
static sp_status measure_mesh(sp_placed_blank *placed, const sp_blank *blank, double hull_volume,
                              sp_error *error) {
    const bool is_exact = blank->shape == SP_SHAPE_EXACT;
    const bool is_cloud = blank->mesh->triangle_count == 0;
    if (!is_cloud && !sp_close_surface(&placed->closed, blank->mesh, &placed->frame.linear,
                                       placed->frame.shift, sp_blank_bounds(placed).min.z))
        return SP_NO_MEMORY;
    if (is_exact && (is_cloud || placed->closed.was_open))
        return sp_fail(
            error, SP_INVALID_MESH, "/blank/mesh",
            "the shape \"exact\" needs a closed mesh, and the blank's %s; %s, or use the shape \"hull\"",
            is_cloud ? "file is a point cloud" : "has holes", is_cloud ? "make a mesh of it" : "close them");
    if (is_cloud)
        return SP_OK;
    sp_solid_measure measure;
    const sp_status status = sp_measure_solid(sp_solid_of(&placed->closed), NULL, &measure);
    free(measure.inner_points);
    if (status != SP_OK)
        return status;
    if (is_exact && !(measure.volume > 0))
        return sp_fail(
            error, SP_INVALID_MESH, "/blank/mesh",
            "the blank's mesh encloses no volume, as when each face is given twice; use the shape \"hull\"");
    placed->hull_ratio = measure.volume > 0 ? hull_volume / measure.volume : 1;
    if (is_exact && placed->hull_ratio > CONVEX_HULL_RATIO) {
        placed->is_convex = false;
        placed->volume = measure.volume;
    }
    return SP_OK;
}

static sp_status make_from_mesh(sp_placed_blank *placed, const sp_blank *blank, double max_length,
                                sp_error *error) {
    sp_hull hull;
    sp_status status = place_hull(placed, blank, &hull, max_length, error);
    if (status == SP_OK && !make_from_hull(&placed->convex, &hull))
        status = SP_NO_MEMORY;
    if (status == SP_OK)
        status = measure_mesh(placed, blank, hull.volume, error);
    sp_hull_free(&hull);
    return status;
}

static sp_status make_from_sizes(sp_placed_blank *placed, const sp_blank *blank) {
    const bool is_made =
        blank->kind == SP_BLANK_BOX
            ? sp_convex_stone_from_box(&placed->convex, standing_box(blank->size_mm), 0)
            : make_cylinder(&placed->convex, blank->cylinder.diameter_mm, blank->cylinder.height_mm);
    return is_made ? SP_OK : SP_NO_MEMORY;
}

sp_status sp_blank_create(sp_placed_blank *placed, const sp_blank *blank, double max_length,
                          sp_error *error) {
    *placed = (sp_placed_blank){.is_convex = true, .frame.linear = sp_identity(), .hull_ratio = 1};
    const sp_status status = blank->kind == SP_BLANK_MESH ? make_from_mesh(placed, blank, max_length, error)
                                                          : make_from_sizes(placed, blank);
    if (status != SP_OK)
        return status;
    if (placed->is_convex)
        placed->volume = placed->convex.solid.volume;
    const sp_vec3 reach = sp_box_size(sp_box_including(sp_blank_bounds(placed), (sp_vec3){0}));
    const double length = sp_max(reach.x, sp_max(reach.y, reach.z));
    if (length > max_length)
        return sp_fail(
            error, SP_LIMIT_EXCEEDED, "/blank",
            "the blank reaches over %.6g mm from the origin, and the limit on lengths is %g mm: check "
            "units, scale and placement",
            length, max_length);
    return SP_OK;
}

void sp_blank_free(sp_placed_blank *placed) {
    sp_convex_stone_free(&placed->convex);
    sp_surface_free(&placed->closed.surface);
}
