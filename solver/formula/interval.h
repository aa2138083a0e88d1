/* Interval arithmetic that also tells how smooth a function is.
 *
 * Bounds hold almost everywhere and to round-off: they serve to steer a quadrature, which sees
 * neither a single point nor a last digit. Where a function is not defined they say nothing. */
#ifndef SOLVER_FORMULA_INTERVAL_H
#define SOLVER_FORMULA_INTERVAL_H

#include <math.h>

#include "solver/formula/operation.h"

/* A function counts as smooth if its swing is at most this many times its size. */
enum { SMOOTH_SWING = 2 };

/* Of a function on a region. */
struct interval {
    double low, high;
    /* The most that it changes from a point of the region to a complex point within some reach.
     * By Cauchy's estimate, a function whose swing is no more than its size is close to a
     * polynomial on any piece as small as the reach. Infinite at a jump, a kink or a pole. */
    double swing;
};

/* These two bound the magnitude. */
static inline double interval_smallest(struct interval a)
{
    return a.low > 0 ? a.low : a.high < 0 ? -a.high : 0;
}

static inline double interval_largest(struct interval a)
{
    return -a.low > a.high ? -a.low : a.high;
}

/* Operands that the operation does not take are ignored. */
struct interval interval_apply(enum operation operation, struct interval a, struct interval b,
                               struct interval c);

#endif
