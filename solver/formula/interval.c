#include "solver/formula/interval.h"

#include <stdbool.h>

static const struct interval anything = {-INFINITY, INFINITY, INFINITY};

static struct interval between(double a, double b, double swing)
{
    return a < b ? (struct interval){a, b, swing} : (struct interval){b, a, swing};
}

static struct interval hull(struct interval a, struct interval b, double swing)
{
    return (struct interval){a.low < b.low ? a.low : b.low, a.high > b.high ? a.high : b.high,
                             swing};
}

/* An infinite bound stands for finite values, so zero times it is zero. */
static double times(double a, double b)
{
    return a == 0 || b == 0 ? 0 : a * b;
}

static struct interval product(struct interval a, struct interval b)
{
    return hull(between(times(a.low, b.low), times(a.low, b.high), 0),
                between(times(a.high, b.low), times(a.high, b.high), 0),
                times(interval_largest(a) + a.swing, b.swing) +
                    times(interval_largest(b), a.swing));
}

/* The swing of a function with this slope, whose nearest singularity is that far away. */
static double swing_near(double swing, double slope, double distance)
{
    return swing < distance ? times(slope, swing) / (1 - swing / distance) : INFINITY;
}

static struct interval raise_to(struct interval a, double exponent)
{
    const bool whole = exponent == floor(exponent), even = whole && fmod(exponent, 2) == 0;
    if (!whole)
        a = (struct interval){fmax(a.low, 0), fmax(a.high, 0), a.swing};
    const double least = interval_smallest(a), most = interval_largest(a);
    if (exponent == 2)
        return between(least * least, most * most, times(2 * most + a.swing, a.swing));
    const double inner = pow(least, exponent), outer = pow(most, exponent);
    double swing = INFINITY;
    if (whole && exponent > 0)
        swing = times(exponent * pow(most + a.swing, exponent - 1), a.swing);
    else if (a.swing < least)
        swing = fmax(inner * (pow(1 - a.swing / least, -fabs(exponent)) - 1),
                     outer * (pow(1 - a.swing / most, -fabs(exponent)) - 1));
    if (even || a.low >= 0)
        return between(inner, outer, swing);
    if (a.high <= 0)
        return between(-inner, -outer, swing);
    return exponent > 0 ? between(pow(a.low, exponent), pow(a.high, exponent), swing) : anything;
}

/* Whether the interval holds `phase` plus some multiple of `period`. */
static bool passes(struct interval a, double phase, double period)
{
    return phase + period * ceil((a.low - phase) / period) <= a.high;
}

static struct interval wave(double (*function)(double), double crest, struct interval a)
{
    const struct interval ends = between(function(a.low), function(a.high), 0);
    return (struct interval){passes(a, crest + M_PI, 2 * M_PI) ? -1 : ends.low,
                             passes(a, crest, 2 * M_PI) ? 1 : ends.high, expm1(a.swing)};
}

static struct interval tangent(struct interval a)
{
    if (passes(a, M_PI_2, M_PI))
        return anything;
    struct interval result = between(tan(a.low), tan(a.high), 0);
    const double most = interval_largest(result);
    result.swing = swing_near(a.swing, 1 + most * most, atan(1 / most));
    return result;
}

static double monotone_swing(enum operation function, struct interval a)
{
    const double least = interval_smallest(a), most = interval_largest(a), swing = a.swing;
    switch (function) {
    case OP_EXP:
        return swing < 1 ? times(exp(a.high), expm1(swing)) : exp(a.high + swing);
    case OP_SINH:
        return times(cosh(most), expm1(swing));
    case OP_TANH:
        return swing < fmax(1, least - 1) ? 4 * exp(2 * (swing - least)) * fmin(swing, 1)
                                          : INFINITY;
    case OP_ERF:
    case OP_ERFC:
        return M_2_SQRTPI * swing * exp(swing * swing - pow(fmax(least - swing, 0), 2));
    case OP_ASIN:
    case OP_ACOS:
        return swing_near(swing, 1 / sqrt(1 - most * most), 1 - most);
    case OP_ATANH:
        return swing_near(swing, 1 / (1 - most * most), 1 - most);
    case OP_ATAN:
        return swing_near(swing, 1 / (1 + least * least), hypot(1, least) / 2);
    case OP_ASINH:
        return swing_near(swing, 1 / hypot(1, least), hypot(1, least));
    case OP_ACOSH:
        return swing_near(swing, 1 / sqrt(least * least - 1), least - 1);
    case OP_CBRT:
        return swing_near(swing, cbrt(least) / least / 3, least);
    default: /* the logarithm */
        return swing_near(swing, 1 / least, least);
    }
}

static struct interval monotone(enum operation function, struct interval a)
{
    const bool unit = function == OP_ASIN || function == OP_ACOS || function == OP_ATANH;
    const double from = unit ? -1 : function == OP_LOG ? 0 : function == OP_ACOSH ? 1 : -INFINITY;
    const double to = unit ? 1 : INFINITY;
    a.low = fmin(fmax(a.low, from), to);
    a.high = fmin(fmax(a.high, from), to);
    return between(operation_apply(function, a.low, 0, 0), operation_apply(function, a.high, 0, 0),
                   monotone_swing(function, a));
}

static struct interval power(struct interval a, struct interval b)
{
    if (b.low == b.high)
        return raise_to(a, b.low);
    return a.low < 0 ? anything : monotone(OP_EXP, product(b, monotone(OP_LOG, a)));
}

/* Off its branch cut, the angle is extreme at corners of the rectangle. */
static struct interval angle(struct interval y, struct interval x)
{
    if (x.low < 0 && y.low < 0 && y.high > 0)
        return (struct interval){-M_PI, M_PI, INFINITY};
    const double low = y.low == 0 ? 0.0 : y.low, high = y.high == 0 && y.low < 0 ? -0.0 : y.high;
    const double radius = hypot(interval_smallest(x), interval_smallest(y));
    return hull(between(atan2(low, x.low), atan2(low, x.high), 0),
                between(atan2(high, x.low), atan2(high, x.high), 0),
                swing_near(x.swing + y.swing, 1 / radius, radius));
}

static struct interval wrap_angle(struct interval a)
{
    if (a.low >= -ANGLE_ROUND_OFF)
        return between(fmax(a.low, 0), fmax(a.high, 0), a.swing);
    return a.high <= 0 ? between(a.low + 2 * M_PI, a.high + 2 * M_PI, a.swing)
                       : between(0, 2 * M_PI, INFINITY);
}

static struct interval whole_part(struct interval a)
{
    const double low = floor(a.low), high = fmax(low, ceil(a.high) - 1);
    return between(low, high, low == high ? 0 : INFINITY);
}

static struct interval compare(enum operation operation, struct interval a, struct interval b)
{
    const bool below = a.high <= b.low, above = a.low >= b.high;
    if (!below && !above)
        return between(0, 1, INFINITY);
    const double truth = below && above ? operation == OP_AT_MOST : below;
    return between(truth, truth, 0);
}

static struct interval apply(enum operation operation, struct interval a, struct interval b,
                             struct interval c)
{
    switch (operation) {
    case OP_ADD:
        return (struct interval){a.low + b.low, a.high + b.high, a.swing + b.swing};
    case OP_MULTIPLY:
        return product(a, b);
    case OP_POWER:
        return power(a, b);
    case OP_SQRT:
        return raise_to(a, 0.5);
    case OP_RECIPROCAL:
        return raise_to(a, -1);
    case OP_ABS:
        return between(interval_smallest(a), interval_largest(a),
                       a.low < 0 && a.high > 0 ? INFINITY : a.swing);
    case OP_FLOOR:
        return whole_part(a);
    case OP_WRAP_ANGLE:
        return wrap_angle(a);
    case OP_SIN:
        return wave(sin, M_PI_2, a);
    case OP_COS:
        return wave(cos, 0, a);
    case OP_TAN:
        return tangent(a);
    case OP_COSH:
        return between(cosh(interval_smallest(a)), cosh(interval_largest(a)),
                       monotone_swing(OP_SINH, a));
    case OP_ATAN2:
        return angle(a, b);
    case OP_LESS:
    case OP_AT_MOST:
        return compare(operation, a, b);
    case OP_SELECT:
        return interval_smallest(a) > 0 ? b : interval_largest(a) == 0 ? c : hull(b, c, INFINITY);
    default:
        return monotone(operation, a);
    }
}

struct interval interval_apply(enum operation operation, struct interval a, struct interval b,
                               struct interval c)
{
    struct interval result = apply(operation, a, b, c);
    if (!(result.low <= result.high))
        return anything;
    if (isnan(result.swing))
        result.swing = INFINITY;
    if (result.low == result.high)
        result.swing = 0;
    return result;
}
