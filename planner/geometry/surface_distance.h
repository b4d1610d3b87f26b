/* The nearest point of a triangle surface. */
#ifndef SP_SURFACE_DISTANCE_H
#define SP_SURFACE_DISTANCE_H

#include "surface.h"

/* `guess` is any point of the surface. The nearer that it is, the less of the tree is visited. */
sp_vec3 sp_surface_nearest(const sp_surface *surface, sp_vec3 point, sp_vec3 guess);

#endif
