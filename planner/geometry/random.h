/* Seeded random numbers: Steele, Lea and Flood's SplitMix64. The same on every platform. */
#ifndef SP_RANDOM_H
#define SP_RANDOM_H

#include "vec.h"

typedef struct {
    uint64_t state;
} sp_random;

static inline uint64_t sp_scramble(uint64_t bits) {
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebU;
    return bits ^ (bits >> 31);
}

static inline uint64_t sp_random_bits(sp_random *random) {
    random->state += 0x9e3779b97f4a7c15U; /* 2^64 divided by the golden ratio */
    return sp_scramble(random->state);
}

/* From 0 up to, but not including, 1. */
static inline double sp_random_share(sp_random *random) {
    return (double)(int64_t)(sp_random_bits(random) >> 11) * 0x1p-53;
}

static inline double sp_random_between(sp_random *random, double least, double most) {
    return least + (most - least) * sp_random_share(random);
}

static inline int sp_random_below(sp_random *random, int count) {
    return (int)((sp_random_bits(random) >> 32) * (uint64_t)count >> 32);
}

/* Rejection sampling from the cube. Each draw is its own statement, since C leaves the order within an
 * initialiser open. */
static inline sp_vec3 sp_random_in_ball(sp_random *random) {
    for (;;) {
        sp_vec3 p;
        p.x = sp_random_between(random, -1, 1);
        p.y = sp_random_between(random, -1, 1);
        p.z = sp_random_between(random, -1, 1);
        if (sp_dot(p, p) <= 1)
            return p;
    }
}

static inline sp_vec3 sp_random_direction(sp_random *random) {
    return sp_unit(sp_random_in_ball(random));
}

#endif
