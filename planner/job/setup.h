/* Standing the blank on the table and the target in the blank. */
#ifndef SP_SETUP_H
#define SP_SETUP_H

#include "convex_stone.h"
#include "envelope.h"
#include "sawplan/plan.h"
#include "surface.h"

/* A target this far outside its blank, in mm, still fits. */
#define SP_FIT_TOLERANCE 0.01

/* Holds pointers into itself, so it must not move. */
typedef struct {
    sp_hull hull; /* of a mesh */
    sp_octree octree;
    sp_envelope shape;    /* the target's hull, or an analytic target itself */
    sp_envelope envelope; /* what cuts go round */
    sp_mat3 linear;       /* a point p of the file is now at linear · p + shift */
    sp_vec3 shift;
} sp_placed_target;

/* With its defaults filled in. `given` may be NULL. */
sp_runtime sp_runtime_completed(const sp_runtime *given);

/* Completes and checks the job. */
sp_status sp_job_prepare(sp_job *job, sp_error *error);

/* Makes the target and the blank, and places one in the other. Both must be freed, also after a failure;
 * `blank` starts zeroed. */
sp_status sp_set_up(sp_job *job, const sp_runtime *runtime, int cuts, sp_placed_target *target,
                    sp_convex_stone *blank, double *room, sp_error *error);

/* False when memory runs out. The surface must be freed either way. */
bool sp_target_surface(const sp_placed_target *placed, const sp_target *target, sp_surface *surface);

/* Describes the failures that inner code only passes up: cancellation, and lack of memory. */
sp_status sp_name_failure(sp_status status, sp_error *error);

double sp_unit_length(sp_units units);

/* From a file's coordinates to millimetres with Z up. `mesh` may be NULL. */
sp_mat3 sp_file_to_mm(const sp_mesh *mesh, sp_units units, double scale, sp_up up);

/* The hull of a mesh that `linear` scales, about the centre of its bounds. Errors point at `pointer`. */
sp_status sp_scaled_hull(sp_hull *hull, const sp_mesh *mesh, const sp_mat3 *linear, const char *pointer,
                         double max_length, sp_error *error);

/* Scales and turns the target and makes its envelope. It must be freed, also after a failure. */
sp_status sp_target_create(sp_placed_target *placed, const sp_target *target, double max_length,
                           sp_error *error);
void sp_target_free(sp_placed_target *placed);

/* Moves the target to where the job says, and fails if it then stands out of the blank. `*room` is its least
 * distance from a face that it does not stand on. */
sp_status sp_target_place(sp_placed_target *placed, const sp_job *job, const sp_convex_stone *blank,
                          const sp_runtime *runtime, double *room, sp_error *error);

/* Which other units would make a target of this size fit that room, or NULL. The largest is taken. */
const char *sp_likely_units(const sp_target *target, sp_vec3 size, sp_vec3 room);

/* Turns a margin blank into a box. The stone has room for `cuts`, and must be freed also after a failure. */
sp_status sp_blank_create(sp_convex_stone *stone, sp_job *job, const sp_placed_target *target, int cuts,
                          double max_length, sp_error *error);

/* The rotation, and the shift after it, that leave the most room between a shape near the origin and the
 * faces of the blank. */
sp_status sp_fit(const sp_envelope *shape, const sp_convex_stone *blank, const sp_runtime *runtime,
                 sp_mat3 *rotation, sp_vec3 *shift);

#endif
