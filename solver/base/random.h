/* Seeded random numbers that are the same on every machine. */
#ifndef SOLVER_BASE_RANDOM_H
#define SOLVER_BASE_RANDOM_H

#include <stdint.h>

/* Number `index` of the sequence `seed`, uniform in [0, 1): the SplitMix64 generator. */
static inline double random_at(uint64_t seed, uint64_t index)
{
    uint64_t z = seed * 0xD1342543DE82EF95U + (index + 1) * 0x9E3779B97F4A7C15U;
    z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9U;
    z = (z ^ (z >> 27)) * 0x94D049BB133111EBU;
    return (double)((z ^ (z >> 31)) >> 11) * 0x1p-53;
}

#endif
