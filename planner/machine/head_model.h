/* The head model: the bodies, limits and speeds of a saw on a machine. Lengths are in mm in the job frame,
 * and a limit that the machine does not have is infinite. */
#ifndef SP_HEAD_MODEL_H
#define SP_HEAD_MODEL_H

#include "sawplan/job.h"
#include "vec.h"

/* How far rounding a pose for the program can move any part of the head, in mm. */
#define SP_ROUNDING_MM 0.002

typedef enum { SP_BLADE, SP_FLANGE, SP_MOTOR, SP_GUARD, SP_BODY_COUNT } sp_body_kind;

/* A disc, extruded along the spindle from `low` to `high`, measured from the blade's centre. The guard is
 * instead the upper half of the square round that disc. */
typedef struct {
    bool present;
    double low, high, radius;
    double floor; /* the body must stay above this height */
} sp_body;

/* The head's frame, as unit vectors in the job frame. */
typedef struct {
    sp_vec3 along;   /* in the blade's plane, and always level */
    sp_vec3 spindle; /* from the blade toward the motor */
    sp_vec3 guard;   /* in the blade's plane, from the hub toward the guard */
} sp_head_axes;

typedef struct {
    sp_saw saw;
    sp_body bodies[SP_BODY_COUNT];
    double margin;           /* between stone or an obstacle and whatever must not touch it */
    double swing_radius;     /* no part of the head is farther from the blade's centre */
    sp_range tilt, rotation; /* in degrees */
    sp_box travel;           /* of the blade's centre */
    sp_box obstacles[SP_MAX_OBSTACLES];
    size_t obstacle_count;
    double rapid, rotary; /* in mm/min and degrees/min */
    double pause_min, spin_up_min, tool_change_min;
    bool pauses;       /* to clear each offcut */
    bool on_table;     /* so the stone can tip */
    double safe_z;     /* the height at which the head crosses between cuts */
    bool low_headroom; /* Z ends below the height at which the head clears everything in every pose */
} sp_head_model;

/* `top` is the height of the blank. */
sp_head_model sp_head_model_of(const sp_saw *saw, const sp_machine *machine, sp_vec3 origin_on_table,
                               double top);

/* The same machine with the mill in place of the saw. The mill takes the blade's place among the bodies, and
 * a pose's centre is its tip. The safe height stays that of the saw. */
sp_head_model sp_head_model_with_mill(const sp_head_model *with_saw, const sp_milling *mill);

/* Whether two unit vectors lie along one line, to within the rounding of a program's angles and then some. */
static inline bool sp_spindles_are_parallel(sp_vec3 a, sp_vec3 b) {
    const double greatest_sine = 2e-4;
    return sp_length(sp_cross(a, b)) < greatest_sine;
}

/* The forward kinematics: Rz(rotation) · Rx(tilt). */
sp_head_axes sp_head_axes_of(double tilt_deg, double rotation_deg);

/* The point of a body farthest along `direction`, from the blade's centre. */
sp_vec3 sp_body_support(const sp_head_model *head, sp_body_kind kind, const sp_head_axes *axes,
                        sp_vec3 direction);

/* The lowest that the floors let the blade's centre go. */
double sp_lowest_center(const sp_head_model *head, const sp_head_axes *axes);

/* Moves `*angle` by whole turns to where it is within `range` and nearest to `near`. False if it cannot. */
bool sp_wrap_angle_into(sp_range range, double near, double *angle);

/* `normal` if the head can be turned to it, else the nearest that it can. */
sp_vec3 sp_normal_in_range(const sp_head_model *head, sp_vec3 normal);

/* The linear and rotary axes move together, so the slower decides. Acceleration is not modelled. */
double sp_move_minutes(sp_pose from, sp_pose to, double speed, double rotary);

#endif
