/* Compiling a loop twice: for any processor, and for those with AVX2. The caller chooses at run time. No
 * multiply-add is fused in either, so both give the same bits. */
#ifndef SP_SIMD_H
#define SP_SIMD_H

#include <stdbool.h>

/* For the loop itself, so that it takes on the instructions of each caller. */
#define SP_INLINE __attribute__((always_inline)) static inline

#ifdef __x86_64__
#define SP_FOR_AVX2 __attribute__((target("avx2")))
static inline bool sp_has_avx2(void) {
    return __builtin_cpu_supports("avx2");
}
#else
#define SP_FOR_AVX2
static inline bool sp_has_avx2(void) {
    return false;
}
#endif

#endif
