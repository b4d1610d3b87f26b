/* The Z levels of a mill operation: where the mill may go at each, and what it has to clear there. */
#ifndef SP_LEVELS_H
#define SP_LEVELS_H

#include "areas.h"
#include "workpiece.h"

/* The keep-out only grows from one level to the next below it. So wherever the mill may go, all the stone
 * above it has been cleared. */
typedef struct {
    double z;                /* of the mill's tip */
    bool is_copy;            /* it is the level above but for z, and shares that level's polylines */
    sp_area *keep_out;       /* where the mill's axis must not go */
    sp_area *inner_keep_out; /* slightly smaller, so that a link along the boundary does not intersect it */
    sp_area *standing;       /* holds all the stone that this level leaves */
    sp_polylines walls;      /* the contour passes: the keep-out's boundary, where there is stone */
    sp_polylines pocket;     /* rings round the area in which the mill's axis zigzags */
    sp_polylines to_clear;   /* rings round the stone that the contour passes leave for the zigzag */
} sp_level;

typedef struct {
    const sp_workpiece *work;
    const sp_mill_options *options;
    sp_area_context areas; /* its status is that of the whole operation */
    double top;            /* of the stone */
    sp_level *items;       /* from the top down */
    size_t count;
    bool is_limited_by_motor; /* the motor has to keep clear of stone that higher levels left */
} sp_levels;

/* Fills in `items`, `count` and `is_limited_by_motor`. A failure sets `areas.status`. */
void sp_find_levels(sp_levels *levels);

/* Frees the area context too. */
void sp_levels_free(sp_levels *levels);

#endif
