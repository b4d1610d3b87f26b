#include "pedestal.h"

#include <stdlib.h>

enum { CONE_SIDES = 12 };

/* The stone that stays on the figure moves its centre of mass. So the cone is wide enough for this many times
 * the lean that the stone must withstand. */
#define LEAN_FACTOR 3.0

/* Lists the rays on which the figure, with its allowance, reaches the table. Returns its mass. */
static sp_mass weigh_figure(const sp_operation_context *context, const sp_lattice *lattice,
                            const sp_ray_hits *rays, sp_polygon *base) {
    const double bed = context->bed + context->job->target.allowance_mm;
    sp_mass mass = {0};
    for (size_t ray = 0; ray < sp_ray_count(lattice, 2); ray++) {
        bool touches = false;
        for (sp_inside_stretch stretch = {0}; sp_next_stretch(rays, ray, &stretch);) {
            mass = sp_mass_add(
                mass, sp_span_mass(lattice, 2, ray, (sp_span){stretch.entry->at, stretch.exit->at}), 1);
            touches |= stretch.entry->at <= bed;
        }
        const sp_vec3 foot = sp_ray_point(lattice, 2, ray, 0);
        if (touches)
            base->corners[base->count++] = (sp_vec2){foot.x, foot.y};
    }
    return mass;
}

/* Whether the disc lies within the convex outline. */
static bool holds_disc(sp_polygon outline, sp_vec2 center, double radius) {
    bool holds = outline.count >= 3;
    for (int i = 0; holds && i < outline.count; i++)
        holds = sp_dot2(sp_edge_normal(outline, i), sp_sub2(outline.corners[i], center)) >= radius;
    return holds;
}

static bool make_cone(sp_vec3 apex, double floor, double radius, sp_surface *cone) {
    sp_vec3 vertices[CONE_SIDES + 2] = {[CONE_SIDES] = apex, [CONE_SIDES + 1] = {apex.x, apex.y, floor}};
    uint32_t triangles[2 * CONE_SIDES][3];
    for (uint32_t side = 0; side < CONE_SIDES; side++) {
        const double angle = 2 * SP_PI * side / CONE_SIDES;
        const uint32_t next = (side + 1) % CONE_SIDES;
        vertices[side] = (sp_vec3){apex.x + radius * cos(angle), apex.y + radius * sin(angle), floor};
        const uint32_t corners[2][3] = {{side, next, CONE_SIDES}, {next, side, CONE_SIDES + 1}};
        for (int corner = 0; corner < 3; corner++) {
            triangles[side][corner] = corners[0][corner];
            triangles[CONE_SIDES + side][corner] = corners[1][corner];
        }
    }
    const sp_mesh mesh = {.vertices = vertices,
                          .vertex_count = CONE_SIDES + 2,
                          .triangles = (uint32_t *)triangles,
                          .triangle_count = (size_t)2 * CONE_SIDES};
    const sp_mat3 unchanged = sp_identity();
    return sp_surface_of_mesh(cone, &mesh, &unchanged, (sp_vec3){0});
}

sp_status sp_make_pedestal(const sp_operation_context *context, const sp_lattice *lattice,
                           const sp_ray_hits *rays, double widening, sp_surface *pedestal) {
    *pedestal = (sp_surface){0};
    if (!context->head->on_table)
        return SP_OK;
    const size_t ray_count = sp_ray_count(lattice, 2);
    sp_polygon base = {.corners = malloc((2 * ray_count + 1) * sizeof *base.corners)};
    if (!base.corners)
        return SP_NO_MEMORY;
    const sp_mass mass = weigh_figure(context, lattice, rays, &base);
    const sp_vec3 center = mass.volume > 0 ? sp_scale(mass.moment, 1 / mass.volume)
                                           : sp_box_center(context->target->closed.surface.mesh.bounds);
    const double radius = widening * LEAN_FACTOR * context->least_lean * (center.z - context->bed);
    const bool stands =
        holds_disc(sp_polygon_hull(base, base.corners + ray_count), (sp_vec2){center.x, center.y}, radius);
    free(base.corners);
    if (stands || !(radius > 0))
        return SP_OK;
    return make_cone(center, context->plan->blank_bounds.min.z, radius, pedestal) ? SP_OK : SP_NO_MEMORY;
}
