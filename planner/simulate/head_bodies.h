/* The bodies of the saw's head, and the volumes that they sweep. This is the simulator's own model, so that
 * it does not share a mistake with the planner's. */
#ifndef SP_HEAD_BODIES_H
#define SP_HEAD_BODIES_H

#include "sawplan/job.h"
#include "swept_volume.h"

typedef struct {
    const char *name;
    sp_body_shape shape;
    double floor; /* the lowest that it may go, in the job frame */
} sp_head_body;

/* The tool comes first. */
typedef struct {
    sp_head_body bodies[4];
    int body_count;
    bool is_saw;
} sp_head_bodies;

sp_head_bodies sp_head_bodies_for(const sp_job *job, bool is_saw);

/* All five axes move at steady rates. */
typedef struct {
    sp_pose from, to;
} sp_motion;

sp_frame sp_frame_at(sp_pose pose);
sp_pose sp_pose_during(sp_motion motion, double share);

/* The part of a motion between two shares of it. */
sp_motion sp_motion_part(sp_motion motion, double from, double to);

/* An upper bound on how far the head turns, in radians. */
double sp_turn_of(sp_motion motion);

/* No point of the shape is farther than this from the head's reference point. */
double sp_swing_of(const sp_body_shape *shape);

/* The most that any point of a blade moves out of its plane. */
double sp_drift_of(const sp_body_shape *blade, sp_motion motion);

/* How many equal parts a motion needs for each to be one screw motion, within the tolerance. */
double sp_screw_count(sp_motion motion, double tolerance);

/* The motion is short enough to be one screw motion. */
sp_swept_volume sp_sweep_body(const sp_body_shape *shape, sp_motion motion);

sp_vec3 sp_lowest_point(const sp_body_shape *shape, sp_pose pose);

#endif
