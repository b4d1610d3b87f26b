/* What the slice's own files share. In a plane, x runs along the blade and y is up; `across` is along the
 * spindle. */
#ifndef SP_SECTION_H
#define SP_SECTION_H

#include "slice.h"
#include "trail.h"

/* The planes, and the stone's ceiling on a grid that is square to them. */
typedef struct {
    const sp_workpiece *work;
    double step, tolerance, to_z;
    double rotation_deg;
    sp_vec2 along, across;
    sp_span length, width; /* of the stone */
    size_t plane_count;
    int columns, rows;
    double cell;
    float *ceiling;
} sp_comb;

/* The first and the last kerf take the stone's edges. */
static inline double sp_plane_offset(const sp_comb *comb, size_t index) {
    const double half = comb->work->head->saw.kerf_mm / 2;
    return sp_min(comb->width.low + half + (double)index * comb->step,
                  sp_max(comb->width.high - half, comb->width.low + half));
}

static inline bool sp_leaves_fins(const sp_comb *comb) {
    return comb->step > comb->work->head->saw.kerf_mm + SP_ROUNDING_MM;
}

/* Points, in order of x, that a disc about the hub must not take in. */
typedef struct {
    sp_trail trail;
    double radius;
} sp_rest;

/* The last two are no limits: they tell where the blade comes near stone, and where it bites. */
enum {
    SP_REST_TARGET,
    SP_REST_CLAMPS,
    SP_REST_FLANGE,
    SP_REST_MOTOR,
    SP_REST_STONE,
    SP_REST_BITE,
    SP_REST_COUNT
};

typedef struct {
    sp_rest rests[SP_REST_COUNT];
    double lowest; /* for the hub, all along the plane */
    double top;    /* of the stone in the kerf */
    sp_span range; /* of the hub */
} sp_limits;

/* The caller frees each trail. */
void sp_find_limits(const sp_comb *comb, double offset, sp_limits *limits);

/* Discs this much larger than the bodies make a chord of sp_longest_chord safe between two safe places. */
static inline double sp_chord_sag(const sp_comb *comb) {
    return comb->tolerance / 20;
}
static inline double sp_longest_chord(const sp_comb *comb, double radius) {
    return sqrt(8 * radius * sp_chord_sag(comb));
}

/* The lowest safe hub along a plane, as a polyline that is safe all over; and at the same x, the heights
 * below which the blade bites (x) and is near stone (y). */
typedef struct {
    sp_trail hub, contact;
    double top, lowest;
} sp_hub_path;

void sp_trace_hub(const sp_comb *comb, const sp_limits *limits, sp_hub_path *path);

/* A move of the hub. A feed of 0 starts a pass there. */
typedef struct {
    sp_vec2 to;
    double feed;
    double safe_above,
        entry_feed; /* at a start: the blade comes down by rapid to here, and then at this feed */
} sp_stride;

typedef struct {
    sp_stride *strides;
    size_t count, room;
    float *floor; /* for each of the comb's columns: the kerf is at least this deep all over it */
    sp_status status;
} sp_row;

/* Plans one plane's passes, the first of them toward +x. `row->floor` may be NULL. */
void sp_plan_row(const sp_comb *comb, size_t plane, sp_row *row);

/* Lowers the relief to what the rows leave, and fills in the result's volumes and figures. */
void sp_account_for(const sp_comb *comb, const sp_row *rows, sp_operation_result *result);

/* The step whose ridges stand `cusp` high on all but the steepest tenth of the target. */
double sp_step_for_cusp(const sp_height_map *map, sp_vec2 across, double cusp, double kerf);

#endif
