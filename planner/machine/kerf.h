/* One plane through one stone, as the head meets it. Each body is a flat shape drawn along the spindle and a
 * cutting move stays in the plane, so clearance is a distance between shadows in two dimensions. */
#ifndef SP_KERF_H
#define SP_KERF_H

#include "head_model.h"
#include "hub.h"
#include "projection.h"

/* What lies within the margin of a body's two ends. */
typedef enum {
    SP_SHADOW_FLANGE,
    SP_SHADOW_GUARD,
    SP_SHADOW_MOTOR_OUTSIDE, /* with the motor on the offcut's side */
    SP_SHADOW_MOTOR_INSIDE,
    SP_SHADOW_BLADE, /* an outline, unlike the others */
    SP_SHADOW_COUNT
} sp_shadow_kind;

typedef struct {
    const sp_head_model *head;
    const sp_polytope *stone;
    sp_plane_frame view; /* of the plane that the blade's centre moves in */
    sp_polygon section;  /* of all the stone within the kerf */
    sp_projection_buffer projection_buffer;
    sp_polygon shadows[SP_SHADOW_COUNT]; /* each cast when first needed; until then its count is -1 */
    sp_polygon *obstacle_shadows;        /* likewise, for each obstacle on each body */
    sp_polytope obstacle;                /* scratch */
    uint64_t work;                       /* grows by about one for each corner that is looked at */
} sp_kerf;

/* How the head is turned for a cut, and where that lets its hub go. */
typedef struct {
    double tilt_deg, rotation_deg;
    sp_head_axes axes;
    sp_vec2 up; /* toward the guard */
    sp_shadow_kind motor;
    sp_fences fences;
} sp_stance;

/* False when memory runs out. The kerf must be freed either way. */
bool sp_kerf_create(sp_kerf *kerf, const sp_head_model *head, int face_capacity);
void sp_kerf_free(sp_kerf *kerf);

/* False when the plane misses the stone, or an obstacle is too near its section. */
bool sp_kerf_open(sp_kerf *kerf, const sp_polytope *stone, sp_plane plane);

sp_polygon sp_kerf_shadow(sp_kerf *kerf, sp_shadow_kind kind);

/* With the spindle along side × normal and the guard toward `up`, which is (0, ±1) unless the plane is
 * level. False when the axes' ranges or the floors forbid it. */
bool sp_take_stance(sp_kerf *kerf, int side, sp_vec2 up, sp_stance *stance);

/* The lowest level along the unit `direction` at which flange and motor pass over all the stone. */
double sp_clear_level(sp_kerf *kerf, const sp_stance *stance, sp_vec2 direction);

/* Whether everything but the blade misses the stone on a straight move, and all of the head misses the
 * obstacles. `*apart` is a guess at the direction away from the stone, and gets a better one. */
bool sp_leg_is_clear(sp_kerf *kerf, const sp_stance *stance, sp_vec2 from, sp_vec2 to, sp_vec2 *apart);

#endif
