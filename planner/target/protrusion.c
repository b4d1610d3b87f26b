/* Along each ray, take the stretches that are in the target and not in the blank, and measure from their ends
 * and middles to the blank's surface. */
#include "protrusion.h"

#include "surface_distance.h"

typedef struct {
    const sp_closed_surface *blank;
    const sp_lattice *lattice;
    int axis;
    sp_vec3 nearest; /* the last answer, which speeds up the next query */
    sp_protrusion worst;
} search;

static void measure_gap(search *work, size_t ray, double low, double high) {
    /* A gap no longer than the deepest so far is passed over: the rays across it measure it better. */
    if (!(high - low > work->worst.depth_mm))
        return;
    for (int half = 0; half <= 2; half++) {
        const sp_vec3 point = sp_ray_point(work->lattice, work->axis, ray, low + (high - low) * half / 2);
        if (sp_distance(point, work->nearest) <= work->worst.depth_mm)
            continue;
        work->nearest = sp_surface_nearest(&work->blank->surface, point, work->nearest);
        if (sp_distance(point, work->nearest) > work->worst.depth_mm)
            work->worst = (sp_protrusion){.depth_mm = sp_distance(point, work->nearest), .point = point};
    }
}

static void search_ray(search *work, const sp_ray_hits *target, const sp_ray_hits *blank, size_t ray) {
    for (sp_inside_stretch figure = {0}; sp_next_stretch(target, ray, &figure);) {
        double covered_to = figure.entry->at;
        for (sp_inside_stretch stone = {0}; sp_next_stretch(blank, ray, &stone);) {
            measure_gap(work, ray, covered_to, sp_min(stone.entry->at, figure.exit->at));
            covered_to = sp_max(covered_to, stone.exit->at);
        }
        measure_gap(work, ray, covered_to, figure.exit->at);
    }
}

sp_status sp_find_protrusion(sp_solid target, const sp_closed_surface *blank, const sp_lattice *lattice,
                             sp_protrusion *protrusion) {
    const sp_mesh *mesh = &blank->surface.mesh;
    search work = {.blank = blank, .lattice = lattice, .nearest = mesh->vertices[mesh->triangles[0]]};
    sp_status status = SP_OK;
    for (; work.axis < 3 && status == SP_OK; work.axis++) {
        sp_ray_hits target_hits;
        sp_ray_hits blank_hits = {0};
        status = sp_cast_rays(target, lattice, work.axis, &target_hits);
        if (status == SP_OK)
            status = sp_cast_rays(sp_solid_of(blank), lattice, work.axis, &blank_hits);
        for (size_t ray = 0; status == SP_OK && ray < sp_ray_count(lattice, work.axis); ray++)
            search_ray(&work, &target_hits, &blank_hits, ray);
        sp_ray_hits_free(&target_hits);
        sp_ray_hits_free(&blank_hits);
    }
    *protrusion = work.worst;
    return status;
}
