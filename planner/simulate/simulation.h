/* Following a program's actions on the stone. */
#ifndef SP_SIMULATION_H
#define SP_SIMULATION_H

#include "gcode.h"
#include "sawplan/verify.h"
#include "surface.h"

typedef struct {
    const sp_job *job; /* completed */
    sp_box blank_bounds;
    const sp_plane *blank_faces;
    size_t blank_face_count;
    const sp_surface *target;
    const sp_runtime *runtime;
    /* A closed surface in the job frame, within those faces, for a blank that is not convex. Else NULL. */
    const sp_surface *blank_surface;
} sp_scene_setup;

/* Fills all of `result` but its target. The caller frees it, also after a failure. */
sp_status sp_simulate(const sp_scene_setup *setup, const sp_actions *actions,
                      const sp_verify_options *options, sp_verification *result);

#endif
