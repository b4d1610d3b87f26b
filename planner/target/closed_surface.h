/* A mesh or a point cloud, placed in the job frame and closed, so that it has an inside. */
#ifndef SP_CLOSED_SURFACE_H
#define SP_CLOSED_SURFACE_H

#include "ray_cast.h"
#include "surface.h"

typedef struct {
    sp_surface surface;
    sp_fill_rule fill;
    bool was_open;   /* it had holes, or was a sheet or a cloud */
    bool is_relief;  /* it was one sheet or one layer of points, and all that lies under it is inside */
    size_t outliers; /* points of a cloud that float alone, and were dropped */
} sp_closed_surface;

/* A point p of the mesh goes to linear · p + shift. A relief is closed at the height `floor`. False without
 * memory. The caller frees closed->surface either way. */
bool sp_close_surface(sp_closed_surface *closed, const sp_mesh *mesh, const sp_mat3 *linear, sp_vec3 shift,
                      double floor);

static inline sp_solid sp_solid_of(const sp_closed_surface *closed) {
    return (sp_solid){.mesh = &closed->surface.mesh, .fill = closed->fill};
}

#endif
