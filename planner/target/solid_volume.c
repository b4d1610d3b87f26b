/* The divergence theorem gives a closed mesh's volume exactly, but counts each point as often as the surface
 * winds round it: twice where two shells overlap. Rays count each point once, but only sample.
 *
 * 1. Sum the signed volumes of the tetrahedra between each triangle and one point.
 * 2. Along upright rays, measure both the length that is inside and the length as step 1 counts it.
 * 3. Correct the sum by the two lengths, which are the same for a mesh that does not overlap itself. */
#include "solid_volume.h"

#include <stdlib.h>

/* A mesh of very many layers gets fewer rays, so that the work stays bounded. */
#define USUAL_RAYS 1e4
#define MOST_CROSSINGS 1e6

#define LEAST_SIZE_MM 1e-9

typedef struct {
    double volume;         /* signed */
    double projected_area; /* of all its layers, seen from above */
} surface_sums;

/* Step 1. The point is near the mesh, which keeps the precision. */
static surface_sums sum_triangles(const sp_mesh *mesh) {
    const sp_vec3 center = sp_box_center(mesh->bounds);
    surface_sums sums = {0};
    for (size_t triangle = 0; triangle < mesh->triangle_count; triangle++) {
        const uint32_t *corners = &mesh->triangles[3 * triangle];
        const sp_vec3 first = mesh->vertices[corners[0]];
        const sp_vec3 normal =
            sp_cross(sp_sub(mesh->vertices[corners[1]], first), sp_sub(mesh->vertices[corners[2]], first));
        sums.volume += sp_dot(normal, sp_sub(first, center)) / 6;
        sums.projected_area += fabs(normal.z) / 2;
    }
    return sums;
}

static sp_lattice lattice_over(sp_box bounds, double projected_area) {
    const sp_vec3 size = sp_box_size(bounds);
    const double ray_area = sp_max(size.x * size.y / USUAL_RAYS, projected_area / MOST_CROSSINGS);
    const double pitch = sp_max(sqrt(ray_area), sp_max(sp_max(size.x, size.y), LEAST_SIZE_MM) / USUAL_RAYS);
    /* Only the upright rays are cast, so one layer of nodes will do. A box of no width gets one too. */
    bounds.max =
        sp_add(bounds.min, (sp_vec3){sp_max(size.x, LEAST_SIZE_MM), sp_max(size.y, LEAST_SIZE_MM), pitch});
    return sp_lattice_in(bounds, pitch);
}

typedef struct {
    double inside;  /* each point once */
    double winding; /* each point by its winding number */
} ray_lengths;

/* Step 2 for one ray. It also keeps the middle of each stretch that is inside. */
static void measure_ray(const sp_lattice *lattice, const sp_ray_hits *hits, const sp_ray_hits *within,
                        size_t ray, ray_lengths *lengths, sp_solid_measure *measure) {
    for (sp_inside_stretch stretch = {0}; sp_next_stretch(hits, ray, &stretch);) {
        const double low = stretch.entry->at;
        const double high = stretch.exit->at;
        lengths->inside += within ? sp_length_inside(within, ray, low, high) : high - low;
        int winding = 0;
        for (const sp_crossing *each = stretch.entry; each < stretch.exit; each++) {
            winding += each->winding;
            lengths->winding += winding * (each[1].at - each->at);
        }
        measure->inner_points[measure->inner_point_count++] = sp_ray_point(lattice, 2, ray, (low + high) / 2);
    }
}

/* Step 3. Where shells overlap, the ratio of the two samples cancels most of their error. Where shells of
 * opposite winding cancel in the sum, a ratio would magnify it, so the difference is added. */
static double corrected_volume(double summed, double sampled_inside, double sampled_winding) {
    if (sampled_inside < sampled_winding)
        return summed * (sampled_inside / sampled_winding);
    return summed + (sampled_inside - sampled_winding);
}

sp_status sp_measure_solid(sp_solid solid, const sp_solid *within, sp_solid_measure *measure) {
    const surface_sums sums = sum_triangles(solid.mesh);
    const sp_lattice lattice = lattice_over(solid.mesh->bounds, sums.projected_area);
    const size_t ray_count = sp_ray_count(&lattice, 2);
    sp_ray_hits hits;
    sp_ray_hits within_hits = {0};
    *measure = (sp_solid_measure){0};
    sp_status status = sp_cast_rays(solid, &lattice, 2, &hits);
    if (status == SP_OK && within)
        status = sp_cast_rays(*within, &lattice, 2, &within_hits);
    if (status == SP_OK) {
        measure->inner_points = calloc(hits.starts[ray_count] / 2 + 1, sizeof *measure->inner_points);
        status = measure->inner_points ? SP_OK : SP_NO_MEMORY;
    }
    if (status == SP_OK) {
        ray_lengths lengths = {0};
        for (size_t ray = 0; ray < ray_count; ray++)
            measure_ray(&lattice, &hits, within ? &within_hits : NULL, ray, &lengths, measure);
        /* Under the even-odd rule the triangles' winding means nothing, and nor does step 1. */
        const double area = sp_ray_area(&lattice, 2);
        measure->volume = lengths.inside * area;
        if (solid.fill == SP_FILL_NON_ZERO)
            measure->volume =
                corrected_volume(fabs(sums.volume), measure->volume, fabs(lengths.winding) * area);
    }
    sp_ray_hits_free(&hits);
    sp_ray_hits_free(&within_hits);
    return status;
}
