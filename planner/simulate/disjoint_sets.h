/* Union-find with path halving. Each element starts as its own parent. */
#ifndef SP_DISJOINT_SETS_H
#define SP_DISJOINT_SETS_H

#include <stdint.h>

static inline uint32_t sp_set_root(uint32_t *parents, uint32_t element) {
    while (parents[element] != element) {
        parents[element] = parents[parents[element]];
        element = parents[element];
    }
    return element;
}

/* A set's root is always its least element. */
static inline void sp_set_unite(uint32_t *parents, uint32_t a, uint32_t b) {
    const uint32_t first = sp_set_root(parents, a);
    const uint32_t second = sp_set_root(parents, b);
    if (first < second)
        parents[second] = first;
    else
        parents[first] = second;
}

#endif
