/* The instructions of code.h, on vectors. */
#include "solver/formula/code.h"

#include <math.h>

#define INLINE static inline __attribute__((always_inline))

typedef int64_t mask __attribute__((vector_size(sizeof(pack))));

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
    INLINE pack pack_##name(__VA_ARGS__)                                                           \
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

INLINE pack pack_of(double value)
{
    return value - (pack){0};
}

INLINE pack pack_select(mask condition, pack a, pack b)
{
    return (pack)((condition & (mask)a) | (~condition & (mask)b));
}

INLINE pack pack_wrap_angle(pack angle)
{
    const pack near_zero = pack_select((mask)(angle <= 0), pack_of(0), angle);
    return pack_select((mask)(angle < -ANGLE_ROUND_OFF), angle + 2 * M_PI, near_zero);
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
        FOR_EACH_PACK(pack_select((mask)(pack_load(a + i) < pack_load(b + i)), one, zero));
    case OP_AT_MOST:
        FOR_EACH_PACK(pack_select((mask)(pack_load(a + i) <= pack_load(b + i)), one, zero));
    case OP_SELECT:
        FOR_EACH_PACK(
            pack_select((mask)(pack_load(a + i) != 0), pack_load(b + i), pack_load(c + i)));
    default:
        break;
    }
}

struct factors {
    const double *scalar, *vectors[2];
};

INLINE struct factors factors_of(const struct term *term, const double *memory)
{
    return (struct factors){memory + term->scalar,
                            {memory + term->vectors[0], memory + term->vectors[1]}};
}

INLINE pack term_at(enum shape shape, struct factors factors, int line, int column, int point)
{
    if (shape == SHAPE_S)
        return pack_of(factors.scalar[line]);
    pack value = pack_load(factors.vectors[0] + (shape <= SHAPE_ST ? column : point));
    if (shape == SHAPE_ST || shape == SHAPE_SV || shape == SHAPE_SVV)
        value *= factors.scalar[line];
    if (shape >= SHAPE_VV)
        value *= pack_load(factors.vectors[1] + point);
    return value;
}

/* The shapes are constants wherever this is inlined, so each pair gets a loop of its own. */
INLINE void add_terms(enum shape first, enum shape second, const struct instruction *instruction,
                      const struct layout *layout, double *memory)
{
    const struct factors a = factors_of(&instruction->terms[0], memory);
    const struct factors b = factors_of(&instruction->terms[1], memory);
    double *result = memory + instruction->result;
    const int group_count = layout->group_count;
    for (int group = 0; group < group_count; group++) {
        const int line = layout->line[group], column = layout->column[group];
#pragma GCC unroll 4
        for (int i = 0; i < SIMD_PAD; i += LANES) {
            const int point = group * SIMD_PAD + i;
            pack value = term_at(first, a, line, column + i, point);
            if (second != SHAPE_NONE)
                value += term_at(second, b, line, column + i, point);
            pack_store(result + point, value);
        }
    }
}

#define SHAPE_CASE(first, second)                                                                  \
    case (first)*SHAPE_COUNT + (second):                                                           \
        add_terms(first, second, instruction, layout, memory);                                     \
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

INLINE void run_sum(const struct instruction *instruction, const struct layout *layout,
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

static void run(const struct routine *routine, const struct layout *layout, double *memory)
{
    const struct instruction *end = routine->instructions + routine->count;
    for (const struct instruction *next = routine->instructions; next < end; next++)
        if (next->operation == OP_ADD)
            run_sum(next, layout, memory);
        else
            run_function(next, layout->group_count * SIMD_PAD, memory);
}

const struct formula_machine SIMD_NAME(formula_machine) = {run};
