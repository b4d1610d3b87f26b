/* Clearance of the head while it cuts one plane through one convex stone. */
#ifndef SP_KERF_H
#define SP_KERF_H

#include "head_model.h"
#include "hub.h"
#include "projection.h"

/* A body's shadow is whatever lies between its two ends along the spindle, or within the margin of them,
 * projected onto the cut's plane. */
typedef enum {
    SP_SHADOW_FLANGE,
    SP_SHADOW_GUARD,
    SP_SHADOW_MOTOR_OUTSIDE, /* with the motor on the offcut's side */
    SP_SHADOW_MOTOR_INSIDE,  /* with the motor on the kept stone's side */
    SP_SHADOW_BLADE,         /* an ordered outline, where the others are unordered points */
    SP_SHADOW_COUNT
} sp_shadow_kind;

typedef struct {
    const sp_head_model *head;
    const sp_polytope *stone;
    sp_plane_frame frame; /* of the plane that the blade's centre moves in */
    sp_polygon section;   /* the outline of all the stone within the kerf */
    sp_projection_buffer projection_buffer;
    sp_polygon shadows[SP_SHADOW_COUNT]; /* of the stone, each projected when it is first needed */
    sp_polygon *obstacle_shadows;        /* likewise, SP_SHADOW_COUNT for each obstacle */
    sp_polytope obstacle;                /* scratch */
    uint64_t work;                       /* done so far; see work.h */
} sp_kerf;

/* How the head is turned for a cut, and where that lets the hub go. */
typedef struct {
    double tilt_deg, rotation_deg;
    sp_head_axes axes;
    sp_vec2 up; /* toward the guard, in the cut's plane */
    sp_shadow_kind motor;
    sp_hub_limits limits;
} sp_head_orientation;

/* False when memory runs out. The kerf must be freed either way. */
bool sp_kerf_create(sp_kerf *kerf, const sp_head_model *head, int face_capacity);
void sp_kerf_free(sp_kerf *kerf);

/* Starts on a new cut. `plane` is the face that the cut leaves, so the kerf lies just outside it. False when
 * the plane misses the stone, or an obstacle is too near its section. */
bool sp_kerf_set_plane(sp_kerf *kerf, const sp_polytope *stone, sp_plane plane);

sp_polygon sp_kerf_shadow(sp_kerf *kerf, sp_shadow_kind kind);

/* Turns the spindle along `side` (±1) times the plane's normal, and the guard toward `up`, which is (0, ±1)
 * unless the plane is level. False when the axes' ranges or the floors forbid it. */
bool sp_orient_head(sp_kerf *kerf, int side, sp_vec2 up, sp_head_orientation *orientation);

/* The hub's lowest level along the unit `direction` at which flange and motor pass over all the stone. */
double sp_clear_level(sp_kerf *kerf, const sp_head_orientation *orientation, sp_vec2 direction);

/* Whether, on a straight move of the hub, everything but the blade misses the stone and all of the head
 * misses the obstacles. `*separation` is a guess at the unit direction away from the stone. If the move hits
 * something, it becomes the direction away from that. */
bool sp_kerf_move_is_clear(sp_kerf *kerf, const sp_head_orientation *orientation, sp_vec2 from, sp_vec2 to,
                           sp_vec2 *separation);

static inline void sp_count_work(sp_kerf *kerf, int work) {
    kerf->work += (uint64_t)work;
}

#endif
