/* Offsets and Boolean operations on areas of the plane: polygons, which may have holes and several parts.
 *
 * An area never changes, and belongs to the context that made it. NULL is the empty area. A call that fails
 * also returns NULL and sets the context's status, so one check serves after a chain of calls. */
#ifndef SP_AREAS_H
#define SP_AREAS_H

#include "polylines.h"

typedef struct GEOSGeom_t sp_area;

typedef struct {
    struct GEOSContextHandle_HS *geos;
    sp_area **owned;
    size_t count, capacity;
    sp_status status;
} sp_area_context;

sp_area_context sp_area_context_create(void);

/* Frees every area that the context made. */
void sp_area_context_free(sp_area_context *context);

/* The inside of a polygon, which may touch itself. It is simplified to within `tolerance`, if that is not 0.
 */
sp_area *sp_area_of_polygon(sp_area_context *context, const sp_vec2 *corners, size_t count, double tolerance);

/* The box as seen from above. */
sp_area *sp_area_of_box(sp_area_context *context, sp_box box);

sp_area *sp_area_union(sp_area_context *context, sp_area *first, sp_area *second);
sp_area *sp_area_intersection(sp_area_context *context, sp_area *first, sp_area *second);
sp_area *sp_area_difference(sp_area_context *context, sp_area *first, sp_area *second);

/* Offsets outward, or inward for a negative `distance`. Straight sides move by just that much, and round ones
 * by up to SP_OFFSET_ERROR_SHARE of it less. */
sp_area *sp_area_offset(sp_area_context *context, sp_area *area, double distance);

/* GEOS draws arcs as chords, and first simplifies its input by up to 1 % of the distance. */
#define SP_OFFSET_ERROR_SHARE 0.012

/* In mm². */
double sp_area_size(sp_area_context *context, sp_area *area);

/* Adds an area's rings to `lines`. If `clip` is not NULL, adds only the stretches that lie in it. */
void sp_area_boundary(sp_area_context *context, sp_area *area, sp_area *clip, sp_polylines *lines);

/* Also true if the test fails, which is the safe answer for a keep-out. */
bool sp_area_intersects_segment(sp_area_context *context, sp_area *area, sp_vec2 from, sp_vec2 to);

#endif
