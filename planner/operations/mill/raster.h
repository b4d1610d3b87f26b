/* Conversions between the height map's grid and geometry: triangles to cells, and cells to areas. */
#ifndef SP_RASTER_H
#define SP_RASTER_H

#include "areas.h"
#include "height_map.h"

/* How far a traced outline may stray from its cells' edges. One cell is enough to smooth their staircase. */
#define SP_CONTOUR_TOLERANCE_CELLS 1.0

/* The area of the cells whose mark is 1; the others have 0. Holes of up to `min_hole_mm2` are filled. The
 * marks are overwritten. */
sp_area *sp_area_of_cells(sp_area_context *context, const sp_height_map *map, unsigned char *marks,
                          double min_hole_mm2);

/* Gives each cell a height that the target does not exceed anywhere in it, or -INFINITY. */
void sp_rasterize_target(const sp_height_map *map, const sp_surface *target, float *heights);

#endif
