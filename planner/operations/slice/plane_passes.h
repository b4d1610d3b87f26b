/* The moves that saw one plane of a slice. */
#ifndef SP_PLANE_PASSES_H
#define SP_PLANE_PASSES_H

#include "vec.h"

/* A feed move of the blade's centre within its plane. */
typedef struct {
    sp_vec2 to;
    double feed;       /* in mm/min */
    bool starts_pass;  /* the move is a plunge, straight down from above `to` */
    double rapid_to_y; /* a plunge is a rapid down to this height, and a feed from there */
} sp_slice_move;

typedef struct {
    sp_slice_move *moves;
    size_t count, capacity;
    float *floor; /* for each column of the planes' grid: the kerf is at least this deep all over it */
    sp_status status;
} sp_plane_passes;

#endif
