/* Linear scans over points: their heights over a plane, and the support point in a direction. The AVX2 forms
 * take four points at a time and leave the last few to the portable loops. Both do the same operations in the
 * same order, so a plan does not depend on the processor. */
#include "points.h"

#include <assert.h>

static inline int classify_from(const sp_points *points, int first, sp_plane plane, double above,
                                double *heights, int *listed, int count) {
    for (int i = first; i < points->count; i++) {
        heights[i] = sp_dot(sp_point(points, i), plane.normal) - plane.offset;
        listed[count] = i;
        count = sp_keep_if(count, heights[i] > above);
    }
    return count;
}

static inline int farthest_from(const sp_points *points, int first, sp_vec3 direction, int best,
                                double reach) {
    for (int i = first; i < points->count; i++) {
        double height = sp_dot(sp_point(points, i), direction);
        if (height > reach)
            best = i;
        reach = sp_max(height, reach);
    }
    return best;
}

int sp_classify_portable(const sp_points *points, sp_plane plane, double above, double *heights,
                         int *listed) {
    return classify_from(points, 0, plane, above, heights, listed, 0);
}

int sp_farthest_portable(const sp_points *points, sp_vec3 direction) {
    return farthest_from(points, 0, direction, 0, -INFINITY);
}

#ifdef __x86_64__
#include <immintrin.h>

#define AVX2 __attribute__((target("avx2,popcnt")))

/* Adds in the order of sp_dot. */
AVX2 static inline __m256d dot_four(const sp_points *points, int i, sp_vec3 direction) {
    __m256d x = _mm256_mul_pd(_mm256_loadu_pd(points->x + i), _mm256_set1_pd(direction.x));
    __m256d y = _mm256_mul_pd(_mm256_loadu_pd(points->y + i), _mm256_set1_pd(direction.y));
    __m256d z = _mm256_mul_pd(_mm256_loadu_pd(points->z + i), _mm256_set1_pd(direction.z));
    return _mm256_add_pd(_mm256_add_pd(x, y), z);
}

AVX2 static int classify_avx2(const sp_points *points, sp_plane plane, double above, double *heights,
                              int *listed) {
    /* For each mask of four comparisons, the lanes that passed, packed to the front. */
    static const int set_bits[16][4] = {{0},    {0},       {1},       {0, 1},      {2},    {0, 2},
                                        {1, 2}, {0, 1, 2}, {3},       {0, 3},      {1, 3}, {0, 1, 3},
                                        {2, 3}, {0, 2, 3}, {1, 2, 3}, {0, 1, 2, 3}};
    const sp_points all = *points;
    int count = 0, i = 0;
    for (; i + 4 <= all.count; i += 4) {
        __m256d height = _mm256_sub_pd(dot_four(&all, i, plane.normal), _mm256_set1_pd(plane.offset));
        _mm256_storeu_pd(heights + i, height);
        int mask = _mm256_movemask_pd(_mm256_cmp_pd(height, _mm256_set1_pd(above), _CMP_GT_OQ));
        /* All four lanes are stored, which is why `listed` needs room to spare. */
        __m128i lanes = _mm_loadu_si128((const __m128i *)set_bits[mask]);
        _mm_storeu_si128((__m128i *)(listed + count), _mm_add_epi32(lanes, _mm_set1_epi32(i)));
        count += __builtin_popcount((unsigned)mask);
    }
    return classify_from(&all, i, plane, above, heights, listed, count);
}

AVX2 static int farthest_avx2(const sp_points *points, sp_vec3 direction) {
    /* Each lane keeps its own greatest height, and the index of that point as a double. */
    __m256d reaches = _mm256_set1_pd(-INFINITY);
    __m256d bests = _mm256_setzero_pd();
    __m256d at = _mm256_set_pd(3, 2, 1, 0);
    int i = 0;
    for (; i + 4 <= points->count; i += 4) {
        __m256d height = dot_four(points, i, direction);
        bests = _mm256_blendv_pd(bests, at, _mm256_cmp_pd(height, reaches, _CMP_GT_OQ));
        reaches = _mm256_max_pd(height, reaches);
        at = _mm256_add_pd(at, _mm256_set1_pd(4));
    }
    double lane_reach[4], lane_best[4];
    _mm256_storeu_pd(lane_reach, reaches);
    _mm256_storeu_pd(lane_best, bests);
    double reach = sp_max(sp_max(lane_reach[0], lane_reach[1]), sp_max(lane_reach[2], lane_reach[3]));
    /* Among lanes that tie, the lowest index wins, as it does in the portable scan. */
    double best = i;
    for (int lane = 0; lane < 4; lane++)
        best = sp_min(best, lane_reach[lane] == reach ? lane_best[lane] : best);
    return farthest_from(points, i, direction, (int)best, reach);
}
#endif

int sp_classify(const sp_points *points, sp_plane plane, double above, double *heights, int *listed) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2"))
        return classify_avx2(points, plane, above, heights, listed);
#endif
    return sp_classify_portable(points, plane, above, heights, listed);
}

int sp_farthest(const sp_points *points, sp_vec3 direction) {
    assert(points->count > 0);
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2"))
        return farthest_avx2(points, direction);
#endif
    return sp_farthest_portable(points, direction);
}

sp_box sp_points_bounds(const sp_points *points) {
    sp_box box = sp_box_empty();
    for (int i = 0; i < points->count; i++)
        box = sp_box_including(box, sp_point(points, i));
    return box;
}
