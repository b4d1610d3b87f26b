/* A growing list of polylines in a plane. */
#ifndef SP_POLYLINES_H
#define SP_POLYLINES_H

#include "point_list.h"

/* A zeroed list is empty. A ring is a polyline that ends with its first point again. Any failed allocation
 * sets `points.out_of_memory`. */
typedef struct {
    sp_point_list points; /* of all the polylines, one after another */
    size_t *ends;         /* for each polyline, the index after its last point */
    size_t count, capacity;
} sp_polylines;

/* The index of a polyline's first point. */
static inline size_t sp_polyline_start(const sp_polylines *lines, size_t line) {
    return line ? lines->ends[line - 1] : 0;
}

/* Makes a polyline of the points that were added since the last one, if there are any. */
void sp_polylines_end_line(sp_polylines *lines);

void sp_polylines_free(sp_polylines *lines);

#endif
