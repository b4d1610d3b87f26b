/* The loops over a batch have no branches, so that the compiler can take several samples at a time. Each
 * sample's arithmetic is the same either way, so a plan does not depend on the processor. */
#include "drop.h"

#include "simd.h"

/* Stands in for a direction's component of 0, which is divided by. */
#define LEAST_COMPONENT 1e-6

static inline float lesser(float a, float b) {
    return a < b ? a : b;
}

static inline float greater(float a, float b) {
    return a > b ? a : b;
}

sp_kerf_planes sp_planes_of(const sp_comb_problem *problem, const sp_aim *aim) {
    const sp_aim_frame frame = sp_frame_of_aim(aim);
    const sp_box stone = sp_box_in_frame(&frame, problem->bounds);
    /* Of more planes than a set can have, those round the anchor are taken. */
    const double lowest = floor(stone.min.z / problem->spacing);
    const double highest = ceil(stone.max.z / problem->spacing);
    const double first = sp_max(lowest, sp_min(-0.5 * SP_MOST_KERFS, highest + 1 - SP_MOST_KERFS));
    return (sp_kerf_planes){.frame = frame,
                            .first = first * problem->spacing,
                            .spacing = problem->spacing,
                            .count = (int)sp_min(highest + 1 - first, SP_MOST_KERFS),
                            .radius = problem->radius,
                            .half_run = sp_cuts_in_steps(problem) ? sp_max(-stone.min.x, stone.max.x)
                                                                  : aim->half_run};
}

/* Each sample's dot product with `direction`, less `zero`. */
SP_INLINE void project(const sp_samples *samples, size_t first, size_t count, sp_vec3 direction, double zero,
                       float *restrict coordinates) {
    const float *restrict x = samples->x + first;
    const float *restrict y = samples->y + first;
    const float *restrict z = samples->z + first;
    const float along_x = (float)direction.x;
    const float along_y = (float)direction.y;
    const float along_z = (float)direction.z;
    const float start = (float)zero;
    for (size_t i = 0; i < count; i++)
        coordinates[i] = x[i] * along_x + y[i] * along_y + z[i] * along_z - start;
}

void sp_heights_over(sp_plane plane, const sp_samples *samples, size_t first, size_t count, float *heights) {
    project(samples, first, count, plane.normal, plane.offset, heights);
}

/* `levels` holds the level of each sample with the hub right on it, and the disc's reach is added. */
SP_INLINE void add_disc(const float *restrict across, size_t count, float radius, float half_run,
                        float *restrict levels) {
    for (size_t i = 0; i < count; i++) {
        const float aside = greater(fabsf(across[i]) - half_run, 0);
        const float squared = radius * radius - aside * aside;
        levels[i] += sqrtf(greater(squared, 0)) + (squared < 0 ? SP_NO_CONTACT : 0);
    }
}

static float away_from_zero(double component) {
    return (float)copysign(sp_max(fabs(component), LEAST_COMPONENT), component);
}

/* The same for the guard. The feed's line through a sample enters the guard's rectangle through its open edge
 * or through the end that leads, whichever it crosses later. The slant is at most 90°, so the cosine is not
 * negative. */
SP_INLINE void add_guard(const sp_kerf_planes *planes, sp_outline guard, const float *restrict across,
                         size_t count, float *restrict levels) {
    const sp_aim_frame *frame = &planes->frame;
    const float cosine = away_from_zero(fabs(sp_dot(frame->outward, frame->head.guard)));
    const float signed_sine = away_from_zero(sp_dot(frame->outward, frame->head.along));
    const float mirror = signed_sine < 0 ? -1 : 1;
    const float sine = fabsf(signed_sine);
    const float side = (float)(guard.radius + guard.margin);
    const float lip = (float)guard.margin;
    const float half_run = (float)planes->half_run;
    const float leading_corner = lip * sine - side * cosine;
    const float least = -side * (cosine + sine);
    const float most = side * cosine + lip * sine;
    for (size_t i = 0; i < count; i++) {
        const float aside =
            lesser(greater(leading_corner, mirror * across[i] - half_run), mirror * across[i] + half_run);
        const float to_edge = (lip - aside * sine) * (1 / cosine);
        const float to_end = (side + aside * cosine) * (1 / sine);
        levels[i] += lesser(to_edge, to_end) + (aside < least ? SP_NO_CONTACT : 0) +
                     (aside > most ? SP_NO_CONTACT : 0);
    }
}

SP_INLINE void drop_on_batch(const sp_kerf_planes *planes, sp_outline outline, const sp_samples *samples,
                             size_t first, sp_batch *batch) {
    const sp_aim_frame *frame = &planes->frame;
    const size_t count = samples->count - first < SP_BATCH_SIZE ? samples->count - first : SP_BATCH_SIZE;
    batch->count = count;
    project(samples, first, count, sp_scale(frame->head.spindle, 1 / planes->spacing),
            (sp_dot(frame->head.spindle, frame->origin) + planes->first) / planes->spacing, batch->places);
    project(samples, first, count, frame->across, sp_dot(frame->across, frame->origin), batch->across);
    project(samples, first, count, frame->outward, sp_dot(frame->outward, frame->origin) + planes->radius,
            batch->levels);
    if (outline.is_guard)
        add_guard(planes, outline, batch->across, count, batch->levels);
    else
        add_disc(batch->across, count, (float)(outline.radius + outline.margin), (float)planes->half_run,
                 batch->levels);
}

SP_FOR_AVX2 static void drop_on_batch_avx2(const sp_kerf_planes *planes, sp_outline outline,
                                           const sp_samples *samples, size_t first, sp_batch *batch) {
    drop_on_batch(planes, outline, samples, first, batch);
}

void sp_drop_on_batch(const sp_kerf_planes *planes, sp_outline outline, const sp_samples *samples,
                      size_t first, sp_batch *batch) {
    if (sp_has_avx2())
        drop_on_batch_avx2(planes, outline, samples, first, batch);
    else
        drop_on_batch(planes, outline, samples, first, batch);
}

/* The strips start one spacing before the first kerf, and end one after the last. */
void sp_skyline_clear(sp_skyline *skyline, const sp_kerf_planes *planes, int strips_per_kerf) {
    skyline->strips_per_kerf = strips_per_kerf;
    skyline->count = (planes->count + 1) * strips_per_kerf;
    for (int strip = 0; strip < skyline->count; strip++)
        skyline->levels[strip] = SP_NO_CONTACT;
}

SP_INLINE int strip_at(const sp_skyline *skyline, float place) {
    return (int)lesser(greater((place + 1) * (float)skyline->strips_per_kerf, 0),
                       (float)(skyline->count - 1));
}

SP_INLINE void add_to_skyline(sp_skyline *skyline, const sp_batch *batch) {
    int strips[SP_BATCH_SIZE];
    const size_t count = batch->count;
    for (size_t i = 0; i < count; i++)
        strips[i] = strip_at(skyline, batch->places[i]);
    for (size_t i = 0; i < count; i++)
        skyline->levels[strips[i]] = greater(skyline->levels[strips[i]], batch->levels[i]);
}

SP_FOR_AVX2 static void add_to_skyline_avx2(sp_skyline *skyline, const sp_batch *batch) {
    add_to_skyline(skyline, batch);
}

void sp_skyline_add(sp_skyline *skyline, const sp_batch *batch) {
    if (sp_has_avx2())
        add_to_skyline_avx2(skyline, batch);
    else
        add_to_skyline(skyline, batch);
}

void sp_drop_on(sp_skyline *skyline, const sp_kerf_planes *planes, sp_outline outline,
                const sp_samples *samples) {
    sp_batch batch;
    for (size_t first = 0; first < samples->count; first += SP_BATCH_SIZE) {
        sp_drop_on_batch(planes, outline, samples, first, &batch);
        sp_skyline_add(skyline, &batch);
    }
}

double sp_highest_contact(const sp_skyline *skyline, const sp_kerf_planes *planes, int kerf,
                          sp_span offsets) {
    const int last = strip_at(skyline, (float)(kerf + offsets.high / planes->spacing));
    float highest = SP_NO_CONTACT;
    for (int strip = strip_at(skyline, (float)(kerf + offsets.low / planes->spacing)); strip <= last; strip++)
        highest = greater(highest, skyline->levels[strip]);
    return highest;
}
