/* Continuous collision detection for one move, by bisection.
 *
 * 1. A move that is one screw motion is tested as its swept volume.
 * 2. For a longer turn, hold the body at its middle attitude, and offset it by the farthest that any point
 *    strays from there. If that is clear, so is the move.
 * 3. Otherwise test each half of the move. */
#include "interference.h"

#include "probe.h"

/* Depths are found to the first, and given to the second. */
#define DEPTH_PRECISION_MM 1e-3
#define DEPTH_STEPS_PER_MM 100

enum { MOST_DEPTH_HALVINGS = 24 };

static bool probe(sp_interference *other, const sp_swept_volume *swept, double margin) {
    sp_bsp_stock *stock = other->sim->stock;
    sp_vec3 point;
    bool meets;
    if (other->surface)
        meets = sp_probe_surface(other->surface, swept, margin, &point);
    else if (other->box)
        meets = sp_probe_box(&stock->main, *other->box, swept, margin, &point);
    else
        meets = sp_probe_stock(stock, swept, margin, &point);
    if (meets)
        other->point = point;
    return meets;
}

bool sp_interferes(sp_interference *other, const sp_body_shape *shape, sp_motion motion, double margin) {
    /* Step 1. */
    if (sp_screw_count(motion, SP_TOUCH_MM / 4) <= 1) {
        const sp_swept_volume swept = sp_sweep_body(shape, motion);
        return probe(other, &swept, margin);
    }
    /* Step 2. */
    const sp_pose middle = sp_pose_during(motion, 0.5);
    sp_motion held = {.from = middle, .to = middle};
    held.from.center = motion.from.center;
    held.to.center = motion.to.center;
    const sp_swept_volume swept = sp_sweep_body(shape, held);
    if (!sp_sim_ok(other->sim) || !probe(other, &swept, margin + sp_swing_of(shape) * sp_turn_of(motion) / 2))
        return false;
    /* Step 3. */
    return sp_interferes(other, shape, (sp_motion){.from = motion.from, .to = middle}, margin) ||
           sp_interferes(other, shape, (sp_motion){.from = middle, .to = motion.to}, margin);
}

bool sp_meets_stone(sp_interference *stone, const sp_body_shape *shape, sp_motion motion) {
    sp_simulator *sim = stone->sim;
    const double margin = -SP_TOUCH_MM - sim->stock->tolerance;
    if (!sim->knows_stone || !sp_interferes(stone, shape, motion, margin))
        return false;
    /* On a machine with no pauses a piece goes once it is free, which matters only when it is in the way. */
    if (sp_given(sim->job->machine.pause_min) || !sp_sim_clear_pieces(sim))
        return true;
    return sp_interferes(stone, shape, motion, margin);
}

/* The ways in which a body could be changed to be clear. */
typedef enum { NARROWER, LIFTED, LOWERED, RETREAT_COUNT } retreat;

typedef struct {
    sp_interference *other;
    const sp_body_shape *shape;
    sp_motion motion;
    double margin;
    double extension; /* by which a body that is moved along the spindle is made longer in that direction */
} depth_search;

static bool meets_after_retreat(const depth_search *search, retreat way, double distance) {
    sp_body_shape shape = *search->shape;
    if (way == NARROWER) {
        shape.half.x -= distance;
        shape.half.z -= distance;
        /* A rounded mill loses its flat first, and then its corner radius. */
        if (shape.rounding > 0 && shape.half.x < 0) {
            shape.rounding += shape.half.x;
            shape.half.x = 0;
        }
    } else {
        shape.center.y += (way == LIFTED ? 1 : -1) * (distance + search->extension) / 2;
        shape.half.y += (search->extension - distance) / 2;
    }
    return sp_sim_ok(search->other->sim) &&
           sp_interferes(search->other, &shape, search->motion, search->margin);
}

double sp_interference_depth(sp_interference *other, const sp_body_shape *shape, sp_motion motion) {
    const sp_bsp_stock *stock = other->sim->stock;
    depth_search search = {.other = other, .shape = shape, .motion = motion};
    /* A body must come wholly out of a target or a clamp. Stone may lie on both sides of a kerf, and right
     * against the body that has cut it. */
    if (other->surface || other->box)
        search.extension = 2 * sp_length(sp_box_size(stock->bounds));
    else
        search.margin = -SP_TOUCH_MM / 4 - stock->tolerance;
    for (retreat way = 0; way < RETREAT_COUNT; way++)
        if (!meets_after_retreat(&search, way, SP_TOUCH_MM))
            return 0;

    /* Bisect each way that can beat the best so far. The last point that was met is the deepest. */
    sp_interferes(other, shape, motion, SP_TOUCH_MM / 10);
    sp_vec3 deepest = other->point;
    double least = sp_min(shape->half.x, shape->half.z) + shape->rounding;
    for (retreat way = 0; way < RETREAT_COUNT; way++) {
        double met = SP_TOUCH_MM;
        double clear = least;
        if (way != NARROWER) {
            clear = sp_min(least, search.extension + 2 * shape->half.y - SP_TOUCH_MM);
            if (meets_after_retreat(&search, way, clear))
                continue;
        }
        for (int i = 0; i < MOST_DEPTH_HALVINGS && clear - met > DEPTH_PRECISION_MM; i++) {
            const double middle = (met + clear) / 2;
            if (meets_after_retreat(&search, way, middle))
                met = middle;
            else
                clear = middle;
        }
        if (met > SP_TOUCH_MM)
            deepest = other->point;
        least = clear;
    }
    other->point = deepest;
    return round(DEPTH_STEPS_PER_MM * least) / DEPTH_STEPS_PER_MM;
}
