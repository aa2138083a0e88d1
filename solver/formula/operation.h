/* The operations that formulas are made of. Everything else is written in terms of these. */
#ifndef SOLVER_FORMULA_OPERATION_H
#define SOLVER_FORMULA_OPERATION_H

/* The functions of one argument that the C library has, for numbers and for vectors. */
#define LIBRARY_FUNCTIONS(F)                                                                       \
    F(OP_SIN, sin)                                                                                 \
    F(OP_COS, cos)                                                                                 \
    F(OP_TAN, tan)                                                                                 \
    F(OP_ASIN, asin)                                                                               \
    F(OP_ACOS, acos)                                                                               \
    F(OP_ATAN, atan)                                                                               \
    F(OP_SINH, sinh)                                                                               \
    F(OP_COSH, cosh)                                                                               \
    F(OP_TANH, tanh)                                                                               \
    F(OP_ASINH, asinh)                                                                             \
    F(OP_ACOSH, acosh)                                                                             \
    F(OP_ATANH, atanh)                                                                             \
    F(OP_EXP, exp)                                                                                 \
    F(OP_LOG, log)                                                                                 \
    F(OP_CBRT, cbrt)                                                                               \
    F(OP_ERF, erf)                                                                                 \
    F(OP_ERFC, erfc)

#define AS_OPERATION(operation, function) operation,

/* Sorted by the number of operands. */
enum operation {
    OP_NUMBER,
    OP_COORDINATE, /* of a point */
    OP_ORIGIN,     /* a coordinate of the first point of a line */
    OP_OFFSET,     /* a coordinate of a point of a line, less that of the first */
    OP_FIELD,      /* a value that comes with a point */
    OP_ZONED,      /* a formula for each zone */

    OP_ABS,
    OP_FLOOR,
    OP_SQRT,
    OP_RECIPROCAL,
    OP_WRAP_ANGLE, /* from [-pi, pi] to [0, 2 pi) */
    LIBRARY_FUNCTIONS(AS_OPERATION)

        OP_ADD,
    OP_MULTIPLY,
    OP_POWER,
    OP_ATAN2,
    OP_LESS, /* 1 or 0 */
    OP_AT_MOST,

    OP_SELECT, /* the second operand where the first is not 0, else the third */
};

/* A negative angle this small is round-off on the positive x axis, and wraps to 0, not 2 pi. */
#define ANGLE_ROUND_OFF 1e-13

static inline int operation_arity(enum operation operation)
{
    return (operation >= OP_ABS) + (operation >= OP_ADD) + (operation >= OP_SELECT);
}

double operation_apply(enum operation operation, double a, double b, double c);

#endif
