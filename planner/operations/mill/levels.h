/* What the mill's own files share. */
#ifndef SP_LEVELS_H
#define SP_LEVELS_H

#include "areas.h"
#include "mill.h"

/* Keep-outs only grow from level to level, so wherever the mill may go, all above it has been cleared. */
typedef struct {
    double z;
    bool is_copy;       /* of the one above, whose lines it shares */
    sp_area *keep_out;  /* for the mill's axis */
    sp_area *core;      /* a hair smaller: for moves along its edge */
    sp_area *standing;  /* holds all the stone that this level leaves */
    sp_lines walls;     /* the keep-out's edge, where there is stone */
    sp_lines open;      /* rings round where the axis zigzags */
    sp_lines remaining; /* rings round the stone that the zigzag is for */
} sp_level;

typedef struct {
    const sp_workpiece *work;
    const sp_mill_options *options;
    sp_workbench bench;
    double top;
    sp_level *levels;
    size_t count;
    bool is_held_off; /* by the motor */
} sp_levels;

/* Fails through the bench's status. */
void sp_find_levels(sp_levels *all);
void sp_levels_free(sp_levels *all);

/* The area over the cells that are marked, to within SP_RASTER_SLACK cells. It spoils the marks. */
sp_area *sp_area_of_cells(sp_workbench *bench, const sp_height_map *map, unsigned char *marks,
                          double least_hole);

#define SP_RASTER_SLACK 1.0

/* For each cell, a height that the target does not pass anywhere in it. */
void sp_draw_target_ceiling(const sp_height_map *map, const sp_surface *target, float *heights);

/* Lowers the relief to what the levels leave, and returns the volume that goes. */
double sp_lower_to_levels(sp_levels *all);

/* The mill enters stone no more steeply than this: 10°. */
#define SP_RAMP_SLOPE 0.176

/* One level's zigzag: lines that the mill follows without lifting, in order. */
typedef struct {
    sp_lines lines;
    size_t passes;
    double feed_mm, jump_mm;
} sp_zigzag;

/* It reuses the memory of `path`. False without memory. */
bool sp_plan_zigzag(const sp_level *level, double direction_deg, double step, sp_zigzag *path);

/* That zigzag's passes. Lowers `*slack_mm` to how far rows and outline can shift with the passes no fewer. */
size_t sp_count_passes(const sp_level *level, double direction_deg, double step, double *slack_mm);

/* Fills in the direction, and the paper's choices beside it. False without memory. */
bool sp_choose_orientation(const sp_levels *all, sp_operation_result *result);

#endif
