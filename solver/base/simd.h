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

typedef double pack
    __attribute__((vector_size(LANES * sizeof(double)), aligned(sizeof(double)), may_alias));

static inline pack pack_load(const double *from)
{
    return *(const pack *)from;
}

static inline void pack_store(double *to, pack value)
{
    *(pack *)to = value;
}

#endif
