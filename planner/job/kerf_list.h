/* The kerfs that a stretch of a program saws. */
#ifndef SP_KERF_LIST_H
#define SP_KERF_LIST_H

#include "stock.h"

/* Parallel kerfs follow each other in rising order of offset, and have the very same normal. */
typedef struct {
    sp_kerf_path *kerfs;
    size_t count;
    sp_segment *moves; /* what the kerfs point into */
} sp_kerf_list;

/* Of the feed moves from steps[first] up to steps[end], which are all the blade's. `first` is above 0. False
 * without memory. The list must be freed either way. */
bool sp_list_kerfs(const sp_program *program, size_t first, size_t end, const sp_saw *saw,
                   sp_kerf_list *list);
void sp_kerf_list_free(sp_kerf_list *list);

static inline bool sp_are_parallel(const sp_kerf_path *a, const sp_kerf_path *b) {
    return sp_distance(a->plane.normal, b->plane.normal) == 0;
}

#endif
