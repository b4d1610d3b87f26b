/* Offsets and Booleans of plane areas: the one use of GEOS. A workbench owns every area that it makes. NULL
 * is the empty area, and is also what comes back once `status` tells of a failure. */
#ifndef SP_AREAS_H
#define SP_AREAS_H

#include "trail.h"

typedef struct GEOSGeom_t sp_area;

typedef struct {
    struct GEOSContextHandle_HS *geos;
    sp_area **made;
    size_t count, room;
    sp_status status;
} sp_workbench;

/* Polylines, one after another. A ring ends with its first point again. */
typedef struct {
    sp_trail points;
    size_t *ends, count, room;
} sp_lines;

static inline size_t sp_line_start(const sp_lines *lines, size_t line) {
    return line ? lines->ends[line - 1] : 0;
}

/* Makes a line of the points added since the last. */
void sp_lines_end(sp_lines *lines);
void sp_lines_free(sp_lines *lines);

sp_workbench sp_workbench_open(void);
void sp_workbench_close(sp_workbench *bench);

/* Within a ring of `count` corners, which may touch itself. It may stray by `tolerance`. */
sp_area *sp_area_within(sp_workbench *bench, const sp_vec2 *corners, size_t count, double tolerance);
sp_area *sp_area_of_box(sp_workbench *bench, sp_box box);

sp_area *sp_area_union(sp_workbench *bench, sp_area *first, sp_area *second);
sp_area *sp_area_common(sp_workbench *bench, sp_area *first, sp_area *second);
sp_area *sp_area_less(sp_workbench *bench, sp_area *first, sp_area *second);

/* Straight sides move by just `distance`, and round ones by up to SP_OFFSET_SHORTFALL of it less. */
sp_area *sp_area_grown(sp_workbench *bench, sp_area *area, double distance);

#define SP_OFFSET_SHORTFALL 0.012

/* Adds an area's rings; or with `within`, the stretches of them that lie in that. */
void sp_area_outline(sp_workbench *bench, sp_area *area, sp_area *within, sp_lines *lines);

bool sp_area_meets_line(sp_workbench *bench, sp_area *area, sp_vec2 from, sp_vec2 to);

#endif
