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

/* For the pieces of an inner loop, whose constant arguments must reach the compiler. With
 * sanitizers, so many copies of each loop would take minutes to compile. */
#ifdef __SANITIZE_ADDRESS__
#define SIMD_INLINE static inline
#define FOR_UNROLLED(...) for (__VA_ARGS__)
#else
#define SIMD_INLINE static inline __attribute__((always_inline))
#define FOR_UNROLLED(...) _Pragma("GCC unroll 16") for (__VA_ARGS__)
#endif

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

/* For a value that is used twice, which the compiler would otherwise load twice. */
static inline pack pack_held(pack value)
{
#ifdef __x86_64__
    __asm__("" : "+v"(value));
#endif
    return value;
}

static inline pack pack_of(double value)
{
    return value - (pack){0};
}

/* Lanes of a followed by b: every other one; the two taking turns; or all, moved by one. */
#if LANES == 8
#define EVEN_LANES 0, 2, 4, 6, 8, 10, 12, 14
#define ZIP_LOW 0, 8, 1, 9, 2, 10, 3, 11
#define ZIP_HIGH 4, 12, 5, 13, 6, 14, 7, 15
#define ONE_BACK 7, 8, 9, 10, 11, 12, 13, 14
#define ONE_ON 1, 2, 3, 4, 5, 6, 7, 8
#elif LANES == 4
#define EVEN_LANES 0, 2, 4, 6
#define ZIP_LOW 0, 4, 1, 5
#define ZIP_HIGH 2, 6, 3, 7
#define ONE_BACK 3, 4, 5, 6
#define ONE_ON 1, 2, 3, 4
#else
#define EVEN_LANES 0, 2
#define ZIP_LOW 0, 2
#define ZIP_HIGH 1, 3
#define ONE_BACK 1, 2
#define ONE_ON 1, 2
#endif
#define pack_evens(a, b) __builtin_shufflevector(a, b, EVEN_LANES)
#define pack_zip_low(a, b) __builtin_shufflevector(a, b, ZIP_LOW)
#define pack_zip_high(a, b) __builtin_shufflevector(a, b, ZIP_HIGH)
#define pack_one_back(a, b) __builtin_shufflevector(a, b, ONE_BACK)
#define pack_one_on(a, b) __builtin_shufflevector(a, b, ONE_ON)

/* Lane l holds first + l. */
static inline pack_mask pack_positions(long long first)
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

static inline pack pack_select(pack_mask condition, pack a, pack b)
{
    return (pack)((condition & (pack_mask)a) | (~condition & (pack_mask)b));
}

static inline double pack_total(pack value)
{
    FOR_UNROLLED (int half = LANES / 2; half > 0; half /= 2)
        FOR_UNROLLED (int lane = 0; lane < half; lane++)
            value[lane] += value[lane + half];
    return value[0];
}

#endif
