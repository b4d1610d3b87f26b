/* The area of a plane that a blade has swept, and cutting a tri-dexel model with a prism over such an area.
 * A kerf is the prism that is as thick as the blade. A fin is the prism between two parallel kerfs, over the
 * area that both have sawn. */
#ifndef SP_SAWN_AREA_H
#define SP_SAWN_AREA_H

#include "projection.h"
#include "tri_dexel.h"

enum { SP_MOST_BANDS = 3 };

/* An edge of the area where it crosses the middle of a strip. The normal points out of the area. */
typedef struct {
    double v;
    sp_vec2 normal;
} sp_band_edge;

/* The part of a strip between the tangents at two edges. */
typedef struct {
    sp_band_edge low, high;
} sp_band;

/* Its bands are in rising order, and do not overlap. */
typedef struct {
    sp_band bands[SP_MOST_BANDS];
    int count;
} sp_strip;

/* Strips of one width, side by side along the plane's U, that reach across the whole model. */
typedef struct {
    sp_plane_frame frame; /* of the parallel plane through the origin */
    double first_u, strip_width;
    int strip_count;
    sp_strip *strips;
    sp_span v_range; /* holds every band */
    sp_vec2 center;  /* of a circle that does too; its radius is negative while the area is empty */
    double radius;
} sp_sawn_area;

/* An empty area in planes with this unit normal. False without memory; it must be freed either way. */
bool sp_sawn_area_create(sp_sawn_area *area, const sp_lattice *lattice, sp_vec3 normal);
void sp_sawn_area_free(sp_sawn_area *area);

/* Adds what a disc sweeps as its centre moves from one point to another. */
void sp_sawn_area_add(sp_sawn_area *area, sp_vec3 from, sp_vec3 to, double radius);

/* Keeps only what `other` has too. Both were made for the same lattice and normal. */
void sp_sawn_area_intersect(sp_sawn_area *area, const sp_sawn_area *other);

/* Takes what lies over the area, where normal · p is within `offsets`. */
void sp_subtract_prism(sp_tri_dexel *model, const sp_sawn_area *area, sp_span offsets, sp_removal *removal);

#endif
