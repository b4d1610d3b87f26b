/* Where a set of kerfs lies, and from which side it is fed. */
#ifndef SP_COMB_AIM_H
#define SP_COMB_AIM_H

#include "problem.h"
#include "random.h"

typedef struct {
    double tilt_deg, rotation_deg;
    double slant_deg; /* of the feed in the blade's plane: at 0 it runs straight away from the guard */
    sp_vec3 anchor;   /* lies in the plane of one kerf, on the line that the hub follows */
    double half_run;  /* after its plunge the hub runs along, from this far on one side of that line to the
                         other */
} sp_aim;

/* The aim's coordinates. A **level** is the height of the blade's deepest point along `outward`, from the
 * anchor. */
typedef struct {
    sp_vec3 origin;
    sp_vec3 across;  /* in the blade's plane, square to the feed */
    sp_vec3 outward; /* against the feed */
    sp_head_axes head;
} sp_aim_frame;

sp_aim_frame sp_frame_of_aim(const sp_aim *aim);

/* X is across, Y outward, and Z along the spindle. */
static inline sp_vec3 sp_in_frame(const sp_aim_frame *frame, sp_vec3 point) {
    const sp_vec3 arm = sp_sub(point, frame->origin);
    return (sp_vec3){sp_dot(arm, frame->across), sp_dot(arm, frame->outward),
                     sp_dot(arm, frame->head.spindle)};
}

static inline sp_vec3 sp_from_frame(const sp_aim_frame *frame, sp_vec3 place) {
    const sp_vec3 in_plane = sp_add_scaled(sp_scale(frame->across, place.x), frame->outward, place.y);
    return sp_add(frame->origin, sp_add_scaled(in_plane, frame->head.spindle, place.z));
}

/* The box, in the frame's coordinates, round a box of the job frame. */
sp_box sp_box_in_frame(const sp_aim_frame *frame, sp_box box);

/* Any attitude that the head has, fed at the anchor as nearly against `outward` as that attitude allows. */
sp_aim sp_random_aim(const sp_comb_problem *problem, sp_vec3 anchor, sp_vec3 outward, sp_random *random);

/* Turns the aim to the plane with this normal and the feed against `outward`, or as near as the head can. */
void sp_turn_aim_to(const sp_comb_problem *problem, sp_aim *aim, sp_vec3 normal, sp_vec3 outward);

/* An aim near this one. At a `scale` of 1 it turns by up to about 30°. */
sp_aim sp_nudge_aim(const sp_comb_problem *problem, sp_aim aim, double scale, sp_random *random);

#endif
