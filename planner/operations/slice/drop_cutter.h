/* The cutter-location (CL) path of one plane: the lowest safe path of the blade's centre. */
#ifndef SP_DROP_CUTTER_H
#define SP_DROP_CUTTER_H

#include "planes.h"

/* A polyline in order of x that is safe all along, and not only at its points. */
typedef struct {
    sp_vec2 *points;
    size_t count, capacity;
    double stone_top;     /* the highest stone in the kerf */
    double lowest_center; /* no point is lower */
} sp_cl_path;

/* The path is empty if the plane has no stone or is beyond the machine's travel. Returns false without
 * memory. The caller frees `points` either way. */
bool sp_find_cl_path(const sp_slice_planes *planes, size_t plane, sp_cl_path *path);

#endif
