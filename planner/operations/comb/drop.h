/* Dropping a body of the head on samples: the level at which it first touches each, as it comes in along the
 * feed. */
#ifndef SP_COMB_DROP_H
#define SP_COMB_DROP_H

#include "aim.h"
#include "samples.h"

/* A set has at most so many kerfs. A stone that is longer gets several sets. */
enum { SP_MOST_KERFS = 96 };

/* Samples are taken so many at a time. */
enum { SP_BATCH_SIZE = 256 };

/* The level of a sample that the body passes by. It is finite, so that sums with it stay numbers. */
#define SP_NO_CONTACT (-1e9F)

/* The planes of a set. Kerf i lies at first + i × spacing along the spindle. */
typedef struct {
    sp_aim_frame frame;
    double first, spacing;
    int count;
    double radius;   /* of the blade */
    double half_run; /* the hub runs this far to each side of the anchor; 0 for a plunge */
} sp_kerf_planes;

/* All the planes of an aim that come near the stone. */
sp_kerf_planes sp_planes_of(const sp_comb_problem *problem, const sp_aim *aim);

static inline double sp_kerf_offset(const sp_kerf_planes *planes, int kerf) {
    return planes->first + kerf * planes->spacing;
}

/* A disc about the hub, or the guard's half square with this half side. */
typedef struct {
    double radius;
    bool is_guard;
    double margin; /* all round */
} sp_outline;

typedef struct {
    size_t count;
    float across[SP_BATCH_SIZE];
    float places[SP_BATCH_SIZE]; /* along the spindle, in spacings from the first kerf */
    float levels[SP_BATCH_SIZE];
} sp_batch;

/* For the batch of samples that starts at `first`. */
void sp_drop_on_batch(const sp_kerf_planes *planes, sp_outline outline, const sp_samples *samples,
                      size_t first, sp_batch *batch);

/* Of `count` samples from `first` on. */
void sp_heights_over(sp_plane plane, const sp_samples *samples, size_t first, size_t count, float *heights);

enum { SP_MOST_STRIPS_PER_KERF = 16 };

/* The highest contact in each narrow strip along the spindle. The strips at the ends also hold all beyond
 * them. */
typedef struct {
    int strips_per_kerf, count;
    float levels[(SP_MOST_KERFS + 1) * SP_MOST_STRIPS_PER_KERF];
} sp_skyline;

void sp_skyline_clear(sp_skyline *skyline, const sp_kerf_planes *planes, int strips_per_kerf);
void sp_skyline_add(sp_skyline *skyline, const sp_batch *batch);

/* Adds every sample. */
void sp_drop_on(sp_skyline *skyline, const sp_kerf_planes *planes, sp_outline outline,
                const sp_samples *samples);

/* Over every strip that reaches into `offsets`, which are measured from the plane of `kerf`. */
double sp_highest_contact(const sp_skyline *skyline, const sp_kerf_planes *planes, int kerf, sp_span offsets);

#endif
