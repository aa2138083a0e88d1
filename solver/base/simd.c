#include "solver/base/simd.h"

#include <stdlib.h>
#include <strings.h>

static enum simd_set supported(void)
{
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq"))
        return SIMD_AVX512;
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return SIMD_AVX2;
#endif
    return SIMD_PORTABLE;
}

enum simd_set simd_best(void)
{
    const enum simd_set best = supported();
    const char *wanted = getenv("SADDLE_SIMD");
    if (wanted && strcasecmp(wanted, "portable") == 0)
        return SIMD_PORTABLE;
    if (wanted && strcasecmp(wanted, "avx2") == 0 && best > SIMD_AVX2)
        return SIMD_AVX2;
    return best;
}
