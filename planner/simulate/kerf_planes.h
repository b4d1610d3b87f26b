/* The blade's strokes, sorted into kerfs and into families of parallel kerfs. */
#ifndef SP_KERF_PLANES_H
#define SP_KERF_PLANES_H

#include "simulator.h"

/* Two strokes are in one plane if their normals and offsets differ by less than these. Both are well above
 * what the rounding of a program's numbers gives. */
#define SP_SAME_NORMAL 1e-4
#define SP_SAME_OFFSET_MM 0.05

typedef struct {
    sp_plane plane; /* through the middle of the kerf; a family shares one normal */
    size_t first_prism, prism_count;
    size_t partner_count; /* so many of the kerfs that follow are of its family, and within the gap */
} sp_kerf_plane;

/* Each family's kerfs are in order of their offsets. */
typedef struct {
    sp_kerf_plane *kerfs;
    size_t count;
    sp_swept_volume *prisms; /* what each stroke sweeps in its plane, extruded through the whole stone */
} sp_kerf_planes;

/* From the simulator's strokes, of which there is at least one. False without memory. The caller frees the
 * result either way. */
bool sp_kerf_planes_create(sp_kerf_planes *planes, const sp_simulator *sim, double gap_mm);
void sp_kerf_planes_free(sp_kerf_planes *planes);

#endif
