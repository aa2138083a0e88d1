/* Vector instructions, chosen at run time.
 *
 * A file named *.simd.c is compiled once for each instruction set. It works on `pack`, the widest
 * vector of that set, and exports one table of functions called SIMD_NAME(table). Its header says
 * SIMD_DECLARE(type, table), and callers fetch the table with SIMD_CHOOSE(table). */
#ifndef SOLVER_BASE_SIMD_H
#define SOLVER_BASE_SIMD_H

/* Rows of numbers are padded to a multiple of this, which every pack divides. */
#define SIMD_PAD 8

enum simd_set { SIMD_PORTABLE, SIMD_AVX2, SIMD_AVX512 };

/* The best set of this processor, or a lesser one named by the variable SADDLE_SIMD. */
enum simd_set simd_best(void);

static inline int simd_padded(int count)
{
    return (count + SIMD_PAD - 1) & -SIMD_PAD;
}

#ifdef __x86_64__
#define SIMD_DECLARE(type, name) extern const type name##_portable, name##_avx2, name##_avx512
#define SIMD_CHOOSE(name)                                                                          \
    (simd_best() == SIMD_AVX512 ? &name##_avx512                                                   \
     : simd_best() == SIMD_AVX2 ? &name##_avx2                                                     \
                                : &name##_portable)
#else
#define SIMD_DECLARE(type, name) extern const type name##_portable
#define SIMD_CHOOSE(name) (&name##_portable)
#endif

#if defined(SIMD_BUILD_AVX512)
#define SIMD_NAME(name) name##_avx512
#define LANES 8
#elif defined(SIMD_BUILD_AVX2)
#define SIMD_NAME(name) name##_avx2
#define LANES 4
#else
#define SIMD_NAME(name) name##_portable
#define LANES 2
#endif

typedef double pack __attribute__((vector_size(LANES * sizeof(double))));

typedef long long pack_mask __attribute__((vector_size(sizeof(pack))));

/* For the pieces of an inner loop, whose constant arguments must reach the compiler. */
#define SIMD_INLINE static inline __attribute__((always_inline))

static inline pack pack_load(const double *from)
{
    pack value;
    __builtin_memcpy(&value, from, sizeof value);
    return value;
}

static inline void pack_store(double *to, pack value)
{
    typedef pack unaligned __attribute__((aligned(sizeof(double))));
    *(unaligned *)to = value; /* unlike memcpy, this is known to change only doubles */
}

/* Lane l holds first + l. */
static inline pack_mask pack_positions(int first)
{
    pack_mask positions;
    for (int lane = 0; lane < LANES; lane++)
        positions[lane] = lane;
    return positions + first;
}

/* Zero outside the mask, even where the value is NaN. */
static inline pack pack_keep(pack value, pack_mask mask)
{
    return (pack)((pack_mask)value & mask);
}

static inline double pack_total(pack value)
{
#pragma GCC unroll 4
    for (int half = LANES / 2; half > 0; half /= 2)
#pragma GCC unroll 4
        for (int lane = 0; lane < half; lane++)
            value[lane] += value[lane + half];
    return value[0];
}

#endif
