/* The stone in one plane's kerf, seen along the spindle, as the blade cuts it away. */
#ifndef SP_KERF_SECTION_H
#define SP_KERF_SECTION_H

#include "planes.h"

/* Each array has a height for each column of the planes' grid. The blade's centre never goes below the
 * stone's top, so the blade only ever lowers a column. */
typedef struct {
    const sp_slice_planes *planes;
    double radius;     /* of the blade */
    double *ceiling;   /* before the operation, all stone in the column lay under this, */
    double *underside; /* and over this */
    double *top;       /* of the stone that stands at the column's middle, or -INFINITY */
    double *floor;     /* the kerf is at least this deep all over the column */
    double *trial_top; /* a copy of `top` for sp_section_try_disc */
    double *group_top; /* for each group of columns, a height that `trial_top` does not exceed */
} sp_kerf_section;

/* Returns false without memory. The caller calls sp_kerf_section_free either way. */
bool sp_kerf_section_create(sp_kerf_section *section, const sp_slice_planes *planes, size_t plane);
void sp_kerf_section_free(sp_kerf_section *section);

/* The breadth of the new stone that a straight move of the blade's centre would meet, square to the move.
 * Stone inside the blade at `from` does not count. It is 0 for a move through air. */
double sp_section_breadth(const sp_kerf_section *section, sp_vec2 from, sp_vec2 to);

void sp_section_cut(sp_kerf_section *section, sp_vec2 from, sp_vec2 to);

/* The lowest that a rapid may bring the blade's centre straight down at `x`, or -INFINITY. */
double sp_section_approach_height(const sp_kerf_section *section, double x);

/* Starts a trial from the stone as it stands. A trial does not change the section. */
void sp_section_start_trial(sp_kerf_section *section);

/* If stone of the trial lies deeper than `skin` in the blade at `center`, takes all that the blade covers
 * there out of the trial, and returns true. */
bool sp_section_try_disc(sp_kerf_section *section, sp_vec2 center, double skin);

#endif
