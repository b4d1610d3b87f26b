/* The head's bodies, and the swept volumes of their moves. */
#ifndef SP_HEAD_H
#define SP_HEAD_H

#include "sawplan/job.h"
#include "swept_volume.h"

typedef struct {
    const char *name;
    sp_body_shape shape;
    double floor; /* in the job frame */
} sp_part;

/* The tool comes first. */
typedef struct {
    sp_part parts[4];
    int part_count;
    bool is_saw;
} sp_head;

sp_head sp_head_with(const sp_job *job, bool is_saw);

typedef struct {
    sp_pose from, to;
} sp_motion;

sp_frame sp_frame_at(sp_pose pose);
sp_pose sp_pose_during(sp_motion motion, double share);

/* An upper bound, in radians. */
double sp_turn_of(sp_motion motion);

/* No point of the shape is farther from the head's reference point. */
double sp_swing_of(const sp_body_shape *shape);

/* How many equal parts a motion needs for each to be one swept volume. */
double sp_screw_count(sp_motion motion, double tolerance);

static inline sp_swept_volume sp_sweep_body(sp_body_shape shape, sp_motion motion) {
    return (sp_swept_volume){shape, sp_frame_at(motion.from), sp_frame_at(motion.to)};
}

/* The shape's lowest point. */
sp_vec3 sp_bottom_of(const sp_body_shape *shape, sp_pose pose);

#endif
