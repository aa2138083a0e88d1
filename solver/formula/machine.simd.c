/* The instructions of code.h, on vectors. */
#include "solver/formula/code.h"

#include <math.h>

/* glibc 2.35 has vector versions of all these functions, under names that the x86-64 ABI fixes. */
#if defined(__x86_64__) && defined(__GLIBC__) && (__GLIBC__ > 2 || __GLIBC_MINOR__ >= 35)
#if LANES == 8
#define VECTOR_ABI "_ZGVeN8"
#elif LANES == 4
#define VECTOR_ABI "_ZGVdN4"
#else
#define VECTOR_ABI "_ZGVbN2"
#endif
#define UNARY(operation, name) pack pack_##name(pack) __asm__(VECTOR_ABI "v_" #name);
#define BINARY(name) pack pack_##name(pack, pack) __asm__(VECTOR_ABI "vv_" #name);
#else
#define UNARY(operation, name) BY_LANE(name, name(a[i]), pack a)
#define BINARY(name) BY_LANE(name, name(a[i], b[i]), pack a, pack b)
#endif

#define BY_LANE(name, value, ...)                                                                  \
    SIMD_INLINE pack pack_##name(__VA_ARGS__)                                                      \
    {                                                                                              \
        pack result;                                                                               \
        for (int i = 0; i < LANES; i++)                                                            \
            result[i] = value;                                                                     \
        return result;                                                                             \
    }

LIBRARY_FUNCTIONS(UNARY)
BINARY(pow)
BINARY(atan2)
BY_LANE(sqrt, sqrt(a[i]), pack a)
BY_LANE(floor, floor(a[i]), pack a)
BY_LANE(abs, fabs(a[i]), pack a)

SIMD_INLINE pack pack_wrap_angle(pack angle)
{
    const pack near_zero = pack_select((pack_mask)(angle <= 0), pack_of(0), angle);
    return pack_select((pack_mask)(angle < -ANGLE_ROUND_OFF), angle + 2 * M_PI, near_zero);
}

#define FOR_EACH_PACK(value)                                                                       \
    for (int i = 0; i < count; i += LANES)                                                         \
        pack_store(result + i, value);                                                             \
    break

#define AS_CASE(operation, name)                                                                   \
    case operation:                                                                                \
        FOR_EACH_PACK(pack_##name(pack_load(a + i)));

static void run_function(const struct instruction *instruction, int count, double *memory)
{
    const double *a = memory + instruction->operands[0], *b = memory + instruction->operands[1],
                 *c = memory + instruction->operands[2];
    double *result = memory + instruction->result;
    const pack zero = pack_of(0), one = pack_of(1);
    switch (instruction->operation) {
        LIBRARY_FUNCTIONS(AS_CASE)
        AS_CASE(OP_ABS, abs)
        AS_CASE(OP_FLOOR, floor)
        AS_CASE(OP_SQRT, sqrt)
        AS_CASE(OP_WRAP_ANGLE, wrap_angle)
    case OP_RECIPROCAL:
        FOR_EACH_PACK(one / pack_load(a + i));
    case OP_POWER:
        FOR_EACH_PACK(pack_pow(pack_load(a + i), pack_load(b + i)));
    case OP_ATAN2:
        FOR_EACH_PACK(pack_atan2(pack_load(a + i), pack_load(b + i)));
    case OP_LESS:
        FOR_EACH_PACK(pack_select((pack_mask)(pack_load(a + i) < pack_load(b + i)), one, zero));
    case OP_AT_MOST:
        FOR_EACH_PACK(pack_select((pack_mask)(pack_load(a + i) <= pack_load(b + i)), one, zero));
    case OP_SELECT:
        FOR_EACH_PACK(
            pack_select((pack_mask)(pack_load(a + i) != 0), pack_load(b + i), pack_load(c + i)));
    default:
        break;
    }
}

/* A term on one group of points of each line. */
struct factors {
    const double *scalars, *vectors[2];
    pack table[SIMD_PAD / LANES];
};

SIMD_INLINE struct factors factors_of(enum shape shape, struct term term, const double *memory,
                                      ptrdiff_t entry)
{
    struct factors factors = {
        memory + term.scalar, {memory + term.vectors[0], memory + term.vectors[1]}, {{0}}};
    FOR_UNROLLED (int p = 0; p < SIMD_PAD / LANES; p++)
        if (shape == SHAPE_T || shape == SHAPE_ST)
            factors.table[p] = pack_load(factors.vectors[0] + entry + p * LANES);
    return factors;
}

/* Vector p of the group at `place`. */
SIMD_INLINE pack term_at(enum shape shape, const struct factors *factors, ptrdiff_t scalar,
                         ptrdiff_t place, int p)
{
    if (shape == SHAPE_S)
        return pack_of(factors->scalars[scalar]);
    pack value =
        shape <= SHAPE_ST ? factors->table[p] : pack_load(factors->vectors[0] + place + p * LANES);
    if (shape == SHAPE_ST || shape == SHAPE_SV || shape == SHAPE_SVV)
        value *= factors->scalars[scalar];
    if (shape >= SHAPE_VV)
        value *= pack_load(factors->vectors[1] + place + p * LANES);
    return value;
}

/* The shapes are constants wherever add_terms() is inlined, so each pair gets a loop of its own.
 * With sanitizers, so many loops would take longer to compile than the rest of the library. */
#ifdef __SANITIZE_ADDRESS__
#define SPECIALIZED static __attribute__((noinline))
#else
#define SPECIALIZED SIMD_INLINE
#endif

SPECIALIZED void add_terms(enum shape first, enum shape second, struct instruction instruction,
                           struct extent extent, double *memory)
{
    double *result = memory + instruction.result;
    ptrdiff_t place = 0;
    for (int group = 0; group < extent.group_count; group++) {
        const ptrdiff_t entry = group == extent.group_count - 1
                                    ? extent.last_entry
                                    : extent.first_entry + group * SIMD_PAD;
        const struct factors a = factors_of(first, instruction.terms[0], memory, entry);
        const struct factors b = factors_of(second, instruction.terms[1], memory, entry);
        const ptrdiff_t end = place + (ptrdiff_t)extent.line_count * SIMD_PAD;
        for (ptrdiff_t scalar = 0; place < end; place += SIMD_PAD, scalar += extent.scalar_stride)
            FOR_UNROLLED (int p = 0; p < SIMD_PAD / LANES; p++) {
                pack value = term_at(first, &a, scalar, place, p);
                if (second != SHAPE_NONE)
                    value += term_at(second, &b, scalar, place, p);
                pack_store(result + place + p * LANES, value);
            }
    }
}

#define SHAPE_CASE(first, second)                                                                  \
    case (first)*SHAPE_COUNT + (second):                                                           \
        if ((first) >= (second))                                                                   \
            add_terms(first, second, *instruction, extent, memory);                                \
        break;

#define SHAPE_CASES(first)                                                                         \
    SHAPE_CASE(first, SHAPE_NONE)                                                                  \
    SHAPE_CASE(first, SHAPE_S)                                                                     \
    SHAPE_CASE(first, SHAPE_T)                                                                     \
    SHAPE_CASE(first, SHAPE_ST)                                                                    \
    SHAPE_CASE(first, SHAPE_V)                                                                     \
    SHAPE_CASE(first, SHAPE_SV)                                                                    \
    SHAPE_CASE(first, SHAPE_VV)                                                                    \
    SHAPE_CASE(first, SHAPE_SVV)

SIMD_INLINE void run_sum(const struct instruction *instruction, struct extent extent,
                         double *memory)
{
    switch (instruction->terms[0].shape * SHAPE_COUNT + instruction->terms[1].shape) {
        SHAPE_CASES(SHAPE_S)
        SHAPE_CASES(SHAPE_T)
        SHAPE_CASES(SHAPE_ST)
        SHAPE_CASES(SHAPE_V)
        SHAPE_CASES(SHAPE_SV)
        SHAPE_CASES(SHAPE_VV)
        SHAPE_CASES(SHAPE_SVV)
    default:
        break;
    }
}

static void run(const struct routine *routine, struct extent extent, double *memory)
{
    const struct instruction *end = routine->instructions + routine->count;
    for (const struct instruction *next = routine->instructions; next < end; next++)
        if (next->operation == OP_ADD)
            run_sum(next, extent, memory);
        else
            run_function(next, extent.group_count * extent.line_count * SIMD_PAD, memory);
}

const struct formula_machine SIMD_NAME(formula_machine) = {run};
