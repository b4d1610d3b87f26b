/* The stone and the target as points, on which a set of kerfs is judged in about a ten-thousandth of a
 * second. */
#ifndef SP_COMB_SAMPLES_H
#define SP_COMB_SAMPLES_H

#include "problem.h"

/* Single precision and stored by coordinate, so that the compiler takes several at a time. */
typedef struct {
    float *x, *y, *z;
    size_t count;
    double share; /* what each stands for: mm³ of a volume, or mm² of a surface */
} sp_samples;

static inline sp_vec3 sp_sample_at(const sp_samples *samples, size_t index) {
    return (sp_vec3){samples->x[index], samples->y[index], samples->z[index]};
}

static inline void sp_add_sample(sp_samples *samples, sp_vec3 point) {
    samples->x[samples->count] = (float)point.x;
    samples->y[samples->count] = (float)point.y;
    samples->z[samples->count++] = (float)point.z;
}

/* The first samples, which are spread as evenly as all of them. They are borrowed. */
sp_samples sp_first_samples(const sp_samples *samples, size_t count);

/* The same for one of the later stretches of that length, counted round and round. */
sp_samples sp_samples_part(const sp_samples *samples, size_t count, size_t part);

/* Empty, with room for so many. False without memory. */
bool sp_samples_create(sp_samples *samples, size_t capacity);

/* `copy` has room for them. */
void sp_samples_copy(sp_samples *copy, const sp_samples *samples);
void sp_samples_free(sp_samples *samples);

/* Moves those of `count` samples from `first` on that do not go down to the index `kept`, and returns the
 * index after them. */
size_t sp_drop_samples(sp_samples *samples, size_t first, size_t count, const bool *goes, size_t kept);

/* The points that an estimate is made from. */
typedef struct {
    sp_samples waste;    /* that is still to be won */
    sp_samples standing; /* borrowed: the waste that is in the way, fins that are not yet broken included */
    sp_samples kept, obstacles;
} sp_scene;

void sp_scene_free(sp_scene *scene);

/* What the next three fill must be freed, also after a failure. */

/* Up to `count` points, spread evenly through the stone that is not target. */
sp_status sp_sample_waste(const sp_comb_problem *problem, size_t count, sp_samples *samples);

enum { SP_KEPT_PARTS = 4 };

/* SP_KEPT_PARTS stretches of about `count` points each on the surfaces that are to be kept, and some on the
 * machine's obstacles. */
sp_status sp_sample_surroundings(const sp_comb_problem *problem, size_t count, sp_scene *scene);

/* Both ends of every dexel of a stock that is not convex. No stone stands out further than problem->doubt
 * from them. Their order is not even. */
sp_status sp_sample_skin(const sp_stock *stock, sp_samples *samples);

#endif
