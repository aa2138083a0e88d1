#include "solver/solvers/cg.h"

#include <float.h>
#include <math.h>

/* Round-off allows no smaller relative error. */
static const double attainable = 1e-13;

/* The steps are orthogonal in energy, so the error is the sum of those still to come. Foreseeing
 * them spares the preconditioner call that a residual norm would cost. They are taken to shrink as
 * the last one did; and at best by the variance of the spectrum that it met. Its length alpha gives
 * that spectrum's mean distance from 1, and the variance is about a tenth of that. */
static bool accurate_enough(double alpha, double step, double step_before, double correction,
                            struct accuracy accuracy)
{
    const double variance = 0.1 * fabs(1 - 1 / alpha) + DBL_EPSILON;
    const double shrinking = fmin(fmax(step / step_before, variance), 0.99);
    const double error = sqrt(step * shrinking / (1 - shrinking));
    const double size = sqrt(correction);
    return error <= fmax(fmin(accuracy.absolute, accuracy.relative * size), attainable * size);
}

/* An r . z that is not positive is mostly round-off, and the end. If it is clearly negative, the
 * preconditioner is indefinite and the residual not small, but steps still lower the energy. */
static bool is_spent(double rz, struct vector r, struct vector z)
{
    return rz <= 0 && -rz <= 1e-4 * sqrt(vector_dot(r, r)) * sqrt(vector_dot(z, z));
}

struct cg_outcome cg_solve(const struct cg *cg, struct linear_solve solve)
{
    double rz_before = 0;
    double step_before = INFINITY, correction = 0; /* squared norms */
    struct vector r = solve.b;
    for (int done = 0; done < cg->step_limit; done++) {
        const struct vector z = done == 0 ? cg->d : cg->z;
        cg->precondition(cg->context, r, z);
        const double rz = vector_dot(r, z);
        if (done > 0)
            vector_axpby(cg->d, 1, z, cg->steepest ? 0 : rz / rz_before);
        const double curvature = is_spent(rz, r, z) ? 0 : cg->apply(cg->context, cg->d, cg->Ad);
        /* A zero is that of the residual, or an underflow. */
        const double alpha = curvature == 0 ? 0 : rz / curvature, step = alpha * rz;
        vector_axpby(solve.x, alpha, cg->d, solve.adds || done > 0);
        correction += step;
        if (alpha == 0 || !isfinite(step) ||
            accurate_enough(alpha, step, step_before, correction, solve.accuracy))
            return (struct cg_outcome){true, correction};
        if (done + 1 < cg->step_limit)
            vector_combine(solve.spent, -alpha, cg->Ad, 1, r);
        r = solve.spent;
        rz_before = rz;
        step_before = step;
    }
    return (struct cg_outcome){false, correction};
}
