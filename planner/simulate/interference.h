/* Whether a body of the head runs into something during a move, and how deep. */
#ifndef SP_INTERFERENCE_H
#define SP_INTERFERENCE_H

#include "simulator.h"

/* The margin at which a body just touches what it is tested against. */
#define SP_CONTACT_MM 1e-3

/* What a body is tested against: a surface or a box if one is given, and else the stone. */
typedef struct {
    sp_simulator *sim;
    const sp_surface *surface;
    const sp_box *box;
    sp_vec3 point; /* where they last met */
} sp_interference;

/* Whether the other comes less than `margin` outside the body at any time. */
bool sp_interferes(sp_interference *other, const sp_body_shape *shape, sp_motion motion, double margin);

/* Whether stone lies in the body by more than the rounding of the program and of the stock. */
bool sp_meets_stone(sp_interference *stone, const sp_body_shape *shape, sp_motion motion);

/* The least that the body would have to be narrower, or moved along the spindle, to be clear. It is 0 if
 * they only touch. */
double sp_interference_depth(sp_interference *other, const sp_body_shape *shape, sp_motion motion);

#endif
