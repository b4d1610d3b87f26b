#include "polylines.h"

#include <stdlib.h>

void sp_polylines_end_line(sp_polylines *lines) {
    size_t *ends = sp_grow(lines->ends, &lines->capacity, lines->count + 1, sizeof *ends);
    if (!ends) {
        lines->points.out_of_memory = true;
        return;
    }
    lines->ends = ends;
    if (lines->points.count > sp_polyline_start(lines, lines->count))
        ends[lines->count++] = lines->points.count;
}

void sp_polylines_free(sp_polylines *lines) {
    free(lines->points.items);
    free(lines->ends);
    *lines = (sp_polylines){0};
}
