/* The head's bodies, and the swaths of their moves. */
#ifndef SP_HEAD_H
#define SP_HEAD_H

#include "sawplan/job.h"
#include "swath.h"

typedef struct {
    const char *name;
    sp_form form;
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

/* No point of the form is farther from the head's reference point. */
double sp_swing_of(const sp_form *form);

/* How many equal parts a motion needs for each to be one swath. */
double sp_swath_count(sp_motion motion, double tolerance);

static inline sp_swath sp_swath_of(sp_form form, sp_motion motion) {
    return (sp_swath){form, sp_frame_at(motion.from), sp_frame_at(motion.to)};
}

/* The form's lowest point. */
sp_vec3 sp_bottom_of(const sp_form *form, sp_pose pose);

#endif
