/* Following a program's actions on the stone. */
#ifndef SP_SIMULATION_H
#define SP_SIMULATION_H

#include "faces.h"
#include "gcode.h"
#include "head.h"
#include "sawplan/verify.h"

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

/* The rest is for this folder. */

/* Errors, then warnings. */
typedef enum {
    SP_FOUND_GOUGE,
    SP_FOUND_RAPID,
    SP_FOUND_COLLISION,
    SP_FOUND_SIDE_LOAD,
    SP_FOUND_OVER_TRAVEL,
    SP_FOUND_SPINDLE_OFF,
    SP_FOUND_ALLOWANCE,
    SP_FOUND_SPEED,
    SP_FOUND_UNSAFE_PAUSE,
    SP_FOUND_NO_KERF,
    SP_FOUND_SKIPPED,
    SP_FOUND_KINDS
} sp_finding_kind;

typedef struct {
    const sp_job *job;
    const sp_surface *target;
    sp_bsp_stock *stock;
    sp_verification *result;
    size_t finding_room, found[SP_FOUND_KINDS];
    const sp_action *action; /* the one in hand */
    sp_head head;
    double rpm, spun_min;
    bool knows_stone; /* false once a blade with no kerf has fed */
} sp_simulation;

__attribute__((format(printf, 5, 6))) void sp_report(sp_simulation *run, sp_finding_kind kind, sp_vec3 point,
                                                     double depth, const char *format, ...);

/* Everything about one move, before its stone is removed. `feed` is in mm/min, and 0 for a rapid. Returns
 * whether a rapid has run into the stone. */
bool sp_check_move(sp_simulation *run, sp_motion motion, bool is_rapid, double feed);

/* Removes a fixed volume that the operator breaks off, and reports a gouge if it holds target beyond `slack`.
 */
void sp_break_off(sp_simulation *run, const sp_swept_volume *volume, double slack);
void sp_break_off_plane(sp_simulation *run, sp_plane plane);

/* Between the upright kerfs that the actions from `first` up to the one in hand have sawn. */
void sp_break_off_fins(sp_simulation *run, const sp_action *first, double widest);

#endif
