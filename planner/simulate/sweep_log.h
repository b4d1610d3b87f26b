/* The swept volumes that wait to be carved, in the program's order, with a bounding volume hierarchy.
 *
 * Consecutive moves are near each other, so the hierarchy simply groups them by eights. It grows as they are
 * appended, and a search can skip all that came before a given one.
 *
 * A mill often follows one contour at level after level. The lowest pass then holds all that the others
 * swept, so they are hidden from searches. */
#ifndef SP_SWEEP_LOG_H
#define SP_SWEEP_LOG_H

#include "swept_volume.h"

enum {
    SP_LOG_FANOUT_BITS = 3,
    SP_LOG_LEVELS = 7,
    SP_LOG_PATH_BITS = 14,
    SP_LOG_CAPACITY = 1 << (SP_LOG_FANOUT_BITS * (SP_LOG_LEVELS - 1)) /* about 110 MB when it is full */
};

/* Starts zeroed. Level 0 bounds single swept volumes, and the one group of the top level bounds them all. */
typedef struct {
    sp_swept_volume *items;
    size_t count, room;
    sp_swept_bounds *groups[SP_LOG_LEVELS];
    size_t group_room[SP_LOG_LEVELS];
    uint32_t latest_on_path[1 << SP_LOG_PATH_BITS]; /* by a hash of the path; an entry may be stale */
} sp_sweep_log;

/* The log is not full. False without memory. */
bool sp_sweep_log_append(sp_sweep_log *log, const sp_swept_volume *swept, const sp_swept_bounds *bounds);
void sp_sweep_log_free(sp_sweep_log *log);

/* Returns true to end the search. */
typedef bool sp_sweep_visitor(void *context, const sp_swept_volume *swept);

/* Visits those from `first` on whose bounds meet the box, the latest first. True if the visitor ended it. */
bool sp_sweep_log_search(const sp_sweep_log *log, size_t first, sp_box box, sp_sweep_visitor *visit,
                         void *context);

#endif
