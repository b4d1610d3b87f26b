/* Turns an arc into chords.
 *
 * 1. Find the centre in the plane in force, from I, J and K or from R.
 * 2. Check that both ends are at one radius. Rounded numbers leave a small gap, which makes a spiral.
 * 3. Find the angle that is swept, with the further turns that P asks for.
 * 4. Feed along equal chords. The axes outside the plane move in proportion, which makes a helix. */
#include "gcode_arc.h"

#include "vec.h"

/* How far a chord may stray from its arc: a twentieth of the depth that the simulator takes for touching. */
#define CHORD_TOLERANCE_MM 0.001

/* Half a chord may exceed R by this much, since a half circle's ends are rounded to three decimals. */
#define HALF_CIRCLE_TOLERANCE_MM 0.002

/* LinuxCNC's bounds on the gap between the two radii. A gap over the tolerance passes only if it is also
 * within a share of the radius, and within a multiple of the tolerance. */
#define SPIRAL_TOLERANCE_MM 0.029
#define INCH_SPIRAL_TOLERANCE_MM 0.072
#define SPIRAL_SHARE_OF_RADIUS 0.001
#define SPIRAL_MOST_TOLERANCES 100

/* Ends that are nearer than this in angle are the same point, and the arc is a whole circle. */
#define WHOLE_CIRCLE_TOLERANCE_RAD 1e-12

enum { MAX_TURNS = 1000 };

typedef struct {
    int axes[3]; /* of the plane, and square to it */
    bool is_clockwise;
    sp_vec2 start, end, center;
    double start_radius, end_radius;
    double start_angle, sweep; /* in radians, counter-clockwise */
} plane_arc;

/* The centre is on the chord's perpendicular bisector. A positive R takes the shorter way round. */
static bool center_from_radius(plane_arc *arc, double radius, sp_error *error) {
    const sp_vec2 chord = {arc->end.x - arc->start.x, arc->end.y - arc->start.y};
    const double length = hypot(chord.x, chord.y);
    if (length == 0 || length / 2 > fabs(radius) + HALF_CIRCLE_TOLERANCE_MM)
        return sp_gcode_refuse(error, "an arc of this R cannot end there");
    double to_left = sqrt(sp_max(radius * radius - length * length / 4, 0));
    if (arc->is_clockwise == (radius > 0))
        to_left = -to_left;
    arc->center = (sp_vec2){arc->start.x + chord.x / 2 - to_left * chord.y / length,
                            arc->start.y + chord.y / 2 + to_left * chord.x / length};
    return true;
}

/* I, J and K go with X, Y and Z. */
static char center_letter(char axis_letter) {
    return (char)(axis_letter - 'X' + 'I');
}

static bool find_center(const sp_controller *controller, const sp_block *block, plane_arc *arc) {
    const char first = controller->letters[arc->axes[0]];
    const char second = controller->letters[arc->axes[1]];
    const char third = (char)('X' + 'Y' + 'Z' - first - second);
    const bool has_center =
        sp_has_word(block, center_letter(first)) || sp_has_word(block, center_letter(second));
    if (sp_has_word(block, center_letter(third)) || has_center == sp_has_word(block, 'R'))
        return sp_gcode_refuse(controller->error, "an arc needs either R or its centre in the %c%c plane",
                               first, second);
    const double unit = sp_unit_mm(controller);
    if (!has_center)
        return center_from_radius(arc, unit * sp_word(block, 'R'), controller->error);
    arc->center = (sp_vec2){unit * sp_or(sp_word(block, center_letter(first)), 0),
                            unit * sp_or(sp_word(block, center_letter(second)), 0)};
    if (controller->modes[SP_GROUP_ARC_DISTANCE] == SP_G91_1_INCREMENTAL_CENTER) {
        arc->center.x += arc->start.x;
        arc->center.y += arc->start.y;
    }
    return true;
}

static bool check_radii(const sp_controller *controller, const plane_arc *arc) {
    const bool is_in_inches = controller->modes[SP_GROUP_UNITS] == SP_G20_INCHES;
    const double tolerance = is_in_inches ? INCH_SPIRAL_TOLERANCE_MM : SPIRAL_TOLERANCE_MM;
    const double allowed = sp_min(sp_max(tolerance, SPIRAL_SHARE_OF_RADIUS * arc->start_radius),
                                  SPIRAL_MOST_TOLERANCES * tolerance);
    if (arc->start_radius == 0 || fabs(arc->start_radius - arc->end_radius) > allowed)
        return sp_gcode_refuse(controller->error,
                               "the arc's radius is %g mm at its start and %g mm at its end",
                               arc->start_radius, arc->end_radius);
    return true;
}

static bool find_sweep(const sp_controller *controller, const sp_block *block, plane_arc *arc) {
    const double turns = sp_or(sp_word(block, 'P'), 1);
    if (turns != floor(turns) || turns < 1 || turns > MAX_TURNS)
        return sp_gcode_refuse(controller->error, "an arc's P must be a whole number of turns, up to %d",
                               MAX_TURNS);
    const sp_vec2 first = {arc->start.x - arc->center.x, arc->start.y - arc->center.y};
    const sp_vec2 last = {arc->end.x - arc->center.x, arc->end.y - arc->center.y};
    arc->start_radius = sp_length2(first);
    arc->end_radius = sp_length2(last);
    arc->start_angle = atan2(first.y, first.x);
    /* The angle from start to end is between -pi and pi in the arc's own direction. If it is positive, it is
     * the first turn. Otherwise the first turn is a whole circle more. */
    const double direction = arc->is_clockwise ? -1 : 1;
    const double angle = direction * atan2(sp_cross2(first, last), sp_dot2(first, last));
    const double circles = angle > WHOLE_CIRCLE_TOLERANCE_RAD ? turns - 1 : turns;
    arc->sweep = direction * (angle + 2 * SP_PI * circles);
    return check_radii(controller, arc);
}

static bool feed_along_chords(sp_controller *controller, const plane_arc *arc, sp_position to) {
    const sp_position from = controller->position;
    /* A chord over the angle a strays from its arc by radius × a² / 8. Small arcs get as many chords as one
     * of 1 mm, so that they keep their shape. */
    const double chords_per_radian = sqrt(sp_max(arc->start_radius, 1) / (8 * CHORD_TOLERANCE_MM));
    const size_t chords = (size_t)(fabs(arc->sweep) * chords_per_radian) + 1;
    for (size_t chord = 1; chord < chords; chord++) {
        const double share = (double)chord / (double)chords;
        const double angle = arc->start_angle + share * arc->sweep;
        const double radius = arc->start_radius + share * (arc->end_radius - arc->start_radius);
        sp_position next;
        for (int axis = 0; axis < SP_AXIS_COUNT; axis++)
            next.axes[axis] = from.axes[axis] + share * (to.axes[axis] - from.axes[axis]);
        next.axes[arc->axes[0]] = arc->center.x + radius * cos(angle);
        next.axes[arc->axes[1]] = arc->center.y + radius * sin(angle);
        if (!sp_controller_feed(controller, next, 1 / (double)chords))
            return false;
    }
    /* The last chord ends exactly where the program says. */
    return sp_controller_feed(controller, to, 1 / (double)chords);
}

bool sp_run_arc(sp_controller *controller, const sp_block *block, sp_position to) {
    plane_arc arc = {.is_clockwise = controller->modes[SP_GROUP_MOTION] == SP_G2_CLOCKWISE};
    if (!sp_controller_plane(controller, arc.axes))
        return false;
    arc.start = (sp_vec2){controller->position.axes[arc.axes[0]], controller->position.axes[arc.axes[1]]};
    arc.end = (sp_vec2){to.axes[arc.axes[0]], to.axes[arc.axes[1]]};
    return find_center(controller, block, &arc) && find_sweep(controller, block, &arc) &&
           feed_along_chords(controller, &arc, to);
}
