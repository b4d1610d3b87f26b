/* From a file's coordinates to millimetres with Z up, for the target and the blank alike. */
#ifndef SP_FILE_FRAME_H
#define SP_FILE_FRAME_H

#include "hull.h"
#include "sawplan/job.h"

/* A point p goes to linear · p + shift. */
typedef struct {
    sp_mat3 linear;
    sp_vec3 shift;
} sp_affine;

double sp_unit_length(sp_units units);

/* `mesh` may be NULL. */
sp_mat3 sp_file_to_mm(const sp_mesh *mesh, sp_units units, double scale, sp_up up);

/* About X, then Y, then Z. Quarter turns are exact. */
sp_mat3 sp_rotation_by_degrees(sp_vec3 degrees);

/* Whether the job places its target by `transform`. */
bool sp_has_transform(const sp_target *target);
sp_affine sp_transform_of(const sp_target *target);

/* The factor by which a rotation with a uniform scale changes lengths; negative if it mirrors. */
double sp_scale_of(const sp_mat3 *linear);

/* Refuses a size that is over the limit, or too small to be meant. `pointer` is "/target" or "/blank". */
sp_status sp_check_size(sp_vec3 size, const char *pointer, double max_length, sp_error *error);

/* The hull of a mesh that `linear` turns and scales, about the centre of the mesh's bounds. */
sp_status sp_scaled_hull(sp_hull *hull, const sp_mesh *mesh, const sp_mat3 *linear, const char *pointer,
                         double max_length, sp_error *error);

#endif
