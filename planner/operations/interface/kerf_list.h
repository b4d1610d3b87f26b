/* The kerfs that a stretch of a program saws. */
#ifndef SP_KERF_LIST_H
#define SP_KERF_LIST_H

#include "program.h"
#include "stock.h"

/* Whoever breaks the fins may take kerfs for neighbours that are this much further apart than the note says,
 * in mm. */
#define SP_GAP_DOUBT_MM 0.1

/* Parallel kerfs follow each other in rising order of offset, and have the very same normal. */
typedef struct {
    sp_kerf_path *kerfs;
    size_t count;
    sp_segment *moves; /* what the kerfs point into */
} sp_kerf_list;

/* The step after the last note to break fins off, or the first. The next such note pairs the kerfs from there
 * on. */
size_t sp_first_unbroken_step(const sp_program *program);

/* Of the blade's feed moves from steps[first] up to steps[end]. False without memory. The list must be freed
 * either way. */
bool sp_list_kerfs(const sp_program *program, size_t first, size_t end, const sp_saw *saw,
                   sp_kerf_list *list);
void sp_kerf_list_free(sp_kerf_list *list);

/* Whether a note to break off fins with this gap would pair two kerfs that the program has sawn since the
 * last such note. Nothing keeps the target out of such a fin. A failure is in the builder's status. */
bool sp_earlier_kerfs_would_pair(sp_program_builder *builder, double gap);

static inline bool sp_are_parallel(const sp_kerf_path *a, const sp_kerf_path *b) {
    return sp_distance(a->plane.normal, b->plane.normal) == 0;
}

#endif
