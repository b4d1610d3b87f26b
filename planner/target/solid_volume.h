/* The volume of what a closed mesh encloses, and points inside it. */
#ifndef SP_SOLID_VOLUME_H
#define SP_SOLID_VOLUME_H

#include "ray_cast.h"

typedef struct {
    double volume;
    sp_vec3 *inner_points; /* spread over all of the solid; the caller frees them, also after a failure */
    size_t inner_point_count;
} sp_solid_measure;

/* Exact for a mesh that does not overlap itself. With `within`, only the part inside that second solid
 * counts, to about a thousandth. */
sp_status sp_measure_solid(sp_solid solid, const sp_solid *within, sp_solid_measure *measure);

#endif
