/* One region of a tree that is being carved, and the sifting of its candidates. For carve.c alone. */
#ifndef SP_CARVE_REGION_H
#define SP_CARVE_REGION_H

#include "bsp_stock.h"

enum { SP_MEASURED_CORNERS = 64 }; /* the leader is not measured in a region with more */

typedef struct {
    sp_bsp_worker *worker;
    const sp_bsp_node *old_nodes;
    const sp_candidate_list *lists;
    size_t list_count;
    double tolerance, precision, slack;
    size_t regions_seen;
    bool changed;
} sp_carver;

typedef struct {
    int depth;
    int tree;                     /* what the old tree has here */
    size_t list;                  /* which of the unions is being carved */
    sp_candidate_list candidates; /* at the top of the stack */
    const sp_swept_volume *spent; /* a candidate that is known to miss the region, or NULL */
    const sp_plane *entry;        /* the face plane that the region lies beyond, or NULL */
    size_t count_before_halving;  /* how many candidates its parent had, if that was halved */
    int tangent_splits;           /* since the last halving */
} sp_carved_region;

/* The candidate that goes deepest at a region's middle, and its distances from the corners. */
typedef struct {
    const sp_swept_volume *swept;
    int corner_count; /* 0 if its distances were not measured */
    double distances[SP_MEASURED_CORNERS];
    double farthest;
} sp_carve_leader;

static inline bool sp_lies_beyond(const sp_points *corners, sp_plane plane, double slack) {
    for (int i = 0; i < corners->count; i++)
        if (sp_height(plane, sp_point(corners, i)) < -slack)
            return false;
    return true;
}

/* These two make a new list above the region's own, for which the stack has room. The first keeps the
 * candidates that reach past the region's entry plane. The second keeps those that may meet the region, with
 * fresh tangent planes. */
sp_candidate_list sp_carve_pass_entry(const sp_carver *work, const sp_carved_region *here);
sp_candidate_list sp_carve_find_leader(const sp_carver *work, const sp_carved_region *here,
                                       sp_carve_leader *lead);

/* Drops the candidates that take nothing in the region that the leader does not. The leader was measured,
 * and leaves some corner. */
void sp_carve_drop_dominated(const sp_carver *work, const sp_points *corners, const sp_carve_leader *lead,
                             sp_candidate_list *near);

/* A candidate that passes close by an edge of the region is not shown to miss by its tangent at the middle,
 * but is by that at the nearest corner. This drops those. */
void sp_carve_drop_near_misses(const sp_carver *work, const sp_points *corners, sp_candidate_list *near);

#endif
