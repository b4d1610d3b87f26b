/* Every blank is planned as a convex stone that encloses the real one. */
#include "fail.h"
#include "setup.h"

#include <stdlib.h>

/* A cylinder's prism stands out from it by 0.054 % of the radius. */
enum { CYLINDER_SIDES = 96, MAX_BLANK_FACES = 4096 };

static sp_box standing_box(sp_vec3 size) {
    return (sp_box){{-size.x / 2, -size.y / 2, 0}, {size.x / 2, size.y / 2, size.z}};
}

static sp_vec3 size_with_margin(const sp_job *job, const sp_placed_target *target) {
    sp_box bounds = sp_envelope_bounds(&target->envelope);
    sp_vec3 size = sp_box_size(bounds);
    double margin = job->blank.margin_mm;
    if (job->target.placement == SP_PLACE_AS_IS) {
        sp_vec3 low = sp_sub(bounds.min, target->shift), high = sp_sub(bounds.max, target->shift);
        size = (sp_vec3){2 * sp_max(high.x, -low.x), 2 * sp_max(high.y, -low.y), sp_max(high.z, 0) - margin};
    }
    return (sp_vec3){sp_max(size.x + 2 * margin, 0.01), sp_max(size.y + 2 * margin, 0.01),
                     sp_max(size.z + 2 * margin, 0.01)};
}

static bool make_cylinder(sp_convex_stone *stone, double diameter, double height, int cuts) {
    if (!sp_convex_stone_from_box(stone, standing_box((sp_vec3){diameter, diameter, height}),
                                  CYLINDER_SIDES + cuts))
        return false;
    for (int side = 0; side < CYLINDER_SIDES; side++) {
        double angle = 2 * SP_PI * side / CYLINDER_SIDES;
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
    const facet *a = first, *b = second;
    return a->area != b->area ? (a->area < b->area) - (a->area > b->area) : a->triangle - b->triangle;
}

/* Facets come largest first, and one that would take off less than the tolerance is left out. That merges
 * the triangles of a flat face, and a scan with too many facets gets a coarser tolerance. */
static void trim_to_hull(sp_convex_stone *stone, const sp_hull *hull, const facet *facets) {
    sp_box bounds = sp_points_bounds(&hull->vertices);
    for (int next = 0, round = 0; next < hull->triangle_count; round++) {
        double tolerance = ldexp(1e-6 * sp_length(sp_box_size(bounds)), 2 * round);
        sp_polytope_set_box(&stone->solid, bounds);
        for (next = 0; next < hull->triangle_count && stone->solid.face_count < MAX_BLANK_FACES; next++) {
            int triangle = facets[next].triangle;
            sp_vec3 normal = hull->triangles[triangle].normal;
            double near = sp_dot(normal, sp_hull_corner(hull, triangle, 0));
            if (sp_points_support(&stone->solid.vertices, normal) > near + tolerance)
                sp_convex_stone_clip(stone, (sp_plane){normal, sp_points_support(&hull->vertices, normal)});
        }
    }
}

static sp_status make_scanned(sp_convex_stone *stone, const sp_blank *blank, int cuts, double max_length,
                              sp_error *error) {
    sp_mat3 linear = sp_file_to_mm(blank->mesh, blank->units, blank->scale, blank->up),
            upright = sp_identity();
    sp_hull hull;
    sp_status status = sp_scaled_hull(&hull, blank->mesh, &linear, "/blank", max_length, error);
    if (status != SP_OK)
        return status;
    sp_hull_move(&hull, &upright,
                 blank->placement == SP_PLACE_AS_IS
                     ? sp_apply(&linear, sp_box_center(blank->mesh->bounds))
                     : (sp_vec3){0, 0, -sp_points_bounds(&hull.vertices).min.z});
    int faces = hull.triangle_count < MAX_BLANK_FACES ? hull.triangle_count : MAX_BLANK_FACES;
    facet *facets = malloc((size_t)hull.triangle_count * sizeof *facets);
    status = facets && sp_convex_stone_from_box(stone, sp_points_bounds(&hull.vertices), faces + cuts)
                 ? SP_OK
                 : SP_NO_MEMORY;
    if (status == SP_OK) {
        for (int i = 0; i < hull.triangle_count; i++)
            facets[i] = (facet){sp_hull_triangle_area(&hull, i), i};
        qsort(facets, (size_t)hull.triangle_count, sizeof *facets, larger_first);
        trim_to_hull(stone, &hull, facets);
    }
    free(facets);
    sp_hull_free(&hull);
    return status;
}

sp_status sp_blank_create(sp_convex_stone *stone, sp_job *job, const sp_placed_target *target, int cuts,
                          double max_length, sp_error *error) {
    sp_blank *blank = &job->blank;
    *stone = (sp_convex_stone){0};
    if (blank->kind == SP_BLANK_MARGIN) {
        blank->size_mm = size_with_margin(job, target);
        blank->margin_mm = SP_NONE;
        blank->kind = SP_BLANK_BOX;
    }
    sp_status status = SP_OK;
    if (blank->kind == SP_BLANK_MESH)
        status = make_scanned(stone, blank, cuts, max_length, error);
    else if (blank->kind == SP_BLANK_BOX
                 ? !sp_convex_stone_from_box(stone, standing_box(blank->size_mm), cuts)
                 : !make_cylinder(stone, blank->cylinder.diameter_mm, blank->cylinder.height_mm, cuts))
        status = SP_NO_MEMORY;
    if (status != SP_OK)
        return status;
    sp_box bounds = sp_box_including(sp_points_bounds(&stone->solid.vertices), (sp_vec3){0});
    sp_vec3 size = sp_box_size(bounds);
    double length = sp_max(size.x, sp_max(size.y, size.z));
    if (length > max_length)
        return sp_fail(
            error, SP_LIMIT_EXCEEDED, "/blank",
            "the blank reaches over %.6g mm from the origin, and the limit on lengths is %g mm: check "
            "units, scale and placement",
            length, max_length);
    return SP_OK;
}
