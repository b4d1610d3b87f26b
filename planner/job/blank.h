/* The blank in the job frame. */
#ifndef SP_BLANK_H
#define SP_BLANK_H

#include "convex_stone.h"
#include "file_frame.h"
#include "target.h"

typedef struct {
    sp_convex_stone convex; /* the blank itself, or what encloses it */
    double volume;
    bool is_convex;
    /* Of a mesh: */
    sp_affine frame;          /* from its file to the job frame */
    sp_closed_surface closed; /* if it has triangles */
    double hull_ratio;        /* its hull's volume over its own; 1 for a point cloud */
} sp_placed_blank;

/* The smallest box round the target's envelope, plus the job's margin. `stays_put` says that the target will
 * not be moved from where its file puts it. */
sp_vec3 sp_size_with_margin(const sp_placed_target *target, double margin, bool stays_put);

/* For any blank but one by margin. It must be freed, also after a failure. */
sp_status sp_blank_create(sp_placed_blank *placed, const sp_blank *blank, double max_length, sp_error *error);
void sp_blank_free(sp_placed_blank *placed);

static inline sp_box sp_blank_bounds(const sp_placed_blank *placed) {
    return sp_points_bounds(&placed->convex.solid.vertices);
}

#endif
