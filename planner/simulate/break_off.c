/* The operator breaks a hinged offcut off: all that lies beyond a plane. */
#include "simulator.h"

static void check_target(sp_simulator *sim, sp_plane plane) {
    const sp_mesh *mesh = &sim->target->mesh;
    sp_program_fault fault = {.kind = SP_FOUND_GOUGE, .severity = SP_ERROR};
    for (size_t i = 0; i < mesh->vertex_count; i++) {
        const double height = sp_height(plane, mesh->vertices[i]);
        if (height > fault.depth_mm) {
            fault.depth_mm = height;
            fault.point = mesh->vertices[i];
        }
    }
    if (fault.depth_mm > SP_TOUCH_MM)
        sp_sim_report(sim, fault, "what is broken off holds part of the target");
}

void sp_sim_break_off_plane(sp_simulator *sim, sp_plane plane) {
    check_target(sim, plane);
    /* The half-space is stood in for by a box on the plane, which reaches well past the stone. */
    const sp_box bounds = sim->stock->bounds;
    const double reach = 2 * (sp_length(bounds.min) + sp_length(bounds.max)) + fabs(plane.offset);
    const sp_vec3 across = sp_perpendicular(plane.normal);
    const sp_frame frame = {.origin = sp_scale(plane.normal, plane.offset),
                            .axes = {{across, plane.normal, sp_cross(across, plane.normal)}}};
    const sp_body_shape box = {.center = {0, reach, 0}, .half = {reach, reach, reach}};
    const sp_swept_volume beyond = sp_sweep(&box, &frame, &frame);
    sp_bsp_remove(sim->stock, &beyond);
    sp_engagement_grid_cut(&sim->engagement, &beyond, NULL, NULL);
}
