/* Whether a point lies inside a closed triangle mesh. */
#ifndef SP_POINT_IN_MESH_H
#define SP_POINT_IN_MESH_H

#include "surface.h"

typedef struct {
    const sp_surface *surface;
    bool is_oriented; /* neighbouring triangles agree on which side is outside */
} sp_point_in_mesh;

sp_point_in_mesh sp_point_in_mesh_prepare(const sp_surface *surface);
bool sp_point_in_mesh_test(const sp_point_in_mesh *mesh, sp_vec3 point);

#endif
