/* The zigzag that clears one level's pocket. */
#ifndef SP_ZIGZAG_H
#define SP_ZIGZAG_H

#include "levels.h"

typedef struct {
    sp_polylines lines; /* in cutting order; the mill follows each without a retract */
    size_t passes;      /* straight cuts along a row, from boundary to boundary */
    double feed_mm;     /* the length of the lines */
    double rapid_mm;    /* the level distance from each line's end to the next one's start */
} sp_zigzag;

/* `zigzag` is zeroed or holds an earlier zigzag, whose memory is used again. The caller frees its lines.
 * Returns false without memory. */
bool sp_plan_zigzag(const sp_level *level, double direction_deg, double stepover, sp_zigzag *zigzag);

/* Counts that zigzag's passes without planning it. Lowers `*slack_mm` to how far the rows and the boundary
 * can shift against each other before the passes could become fewer. */
size_t sp_count_passes(const sp_level *level, double direction_deg, double stepover, double *slack_mm);

#endif
