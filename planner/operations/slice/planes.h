/* The parallel planes of a slice. Within a plane, x runs along the blade and y is up. A plane's offset is its
 * place along the spindle. Lengths are in mm. */
#ifndef SP_PLANES_H
#define SP_PLANES_H

#include "workpiece.h"

/* Under this tolerance, a program would have too many moves to be of use. */
#define SP_LEAST_SLICE_TOLERANCE_MM 0.01

typedef struct {
    const sp_workpiece *work;
    double step;           /* the stepover from one plane to the next */
    double tolerance;      /* how far a pass may run above its lowest safe path */
    double to_z;           /* the lowest that the rim goes */
    double rotation_deg;   /* of the head */
    sp_vec2 along, across; /* unit vectors along the blade and along the spindle */
    sp_span length, width; /* the stone's extent in those two directions */
    size_t count;

    /* Upper and lower bounds on the stone's height, on a grid whose rows are parallel to the planes. */
    int columns, rows;
    double cell;
    float *ceiling, *underside;
} sp_slice_planes;

/* Lays planes over all the stone. The caller calls sp_slice_planes_free, even after a failure. */
sp_status sp_slice_planes_create(sp_slice_planes *planes, const sp_workpiece *work,
                                 const sp_slice_options *options, double rotation_deg);
void sp_slice_planes_free(sp_slice_planes *planes);

/* Sets the tolerance, or a finer one if the saw's pass depth needs that. */
void sp_set_slice_tolerance(sp_slice_planes *planes, double tolerance);

/* The first and the last kerf are flush with the stone's edges, so the last step may be short. */
static inline double sp_plane_offset(const sp_slice_planes *planes, size_t index) {
    const double half_kerf = planes->work->head->saw.kerf_mm / 2;
    const double first = planes->width.low + half_kerf;
    const double last = sp_max(planes->width.high - half_kerf, first);
    return sp_min(first + (double)index * planes->step, last);
}

/* The job's X and Y of the point at `x` in a plane. */
static inline sp_vec2 sp_plane_point(const sp_slice_planes *planes, size_t index, double x) {
    return sp_add_scaled2(sp_scale2(planes->across, sp_plane_offset(planes, index)), planes->along, x);
}

/* The extent of a box along a level unit vector, such as `along` or `across`. */
static inline sp_span sp_box_extent_along(sp_box box, sp_vec2 direction) {
    const sp_vec3 center = sp_box_center(box);
    const sp_vec3 size = sp_box_size(box);
    const double middle = center.x * direction.x + center.y * direction.y;
    const double half = (fabs(direction.x) * size.x + fabs(direction.y) * size.y) / 2;
    return (sp_span){middle - half, middle + half};
}

static inline bool sp_leaves_fins(const sp_slice_planes *planes) {
    return planes->step > planes->work->head->saw.kerf_mm + SP_ROUNDING_MM;
}

/* How a slice spends its tolerance. Each share can only raise the blade, and together they stay below 1.
 * - Discs are enlarged by the chord error: once for the chords of the path, and against the target once more
 *   for the gaps between its sample points.
 * - A chord of the path may pass this far above the true path at its middle.
 * - The rest is a band above the path, within which short moves are merged into long ones. */
#define SP_TOLERANCE_PER_CHORD_ERROR 20
#define SP_TOLERANCE_PER_MIDPOINT_ERROR 16
#define SP_MERGE_BAND_SHARE 0.6

static inline double sp_chord_error(const sp_slice_planes *planes) {
    return planes->tolerance / SP_TOLERANCE_PER_CHORD_ERROR;
}

/* The longest chord that stays within the chord error e of a circle of radius r: √(8 r e). If a disc that is
 * larger by e is safe at both ends of such a chord, the true disc is safe all along it. */
static inline double sp_longest_chord(const sp_slice_planes *planes, double radius) {
    return sqrt(8 * radius * sp_chord_error(planes));
}

#endif
