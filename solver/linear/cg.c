#include "solver/linear/cg.h"

#include <math.h>

/* Round-off allows no smaller relative error. */
static const double attainable = 1e-13;

/* The steps are orthogonal in energy, so the error is the sum of those still to come. Taking them
 * to shrink as the last one did spares the preconditioner call that a residual norm would cost. */
static bool accurate_enough(double step, double step_before, double correction,
                            struct accuracy accuracy)
{
    const double shrinking = fmin(step / step_before, 0.99);
    const double error = sqrt(step * shrinking / (1 - shrinking));
    const double size = sqrt(correction);
    return error <= fmax(fmin(accuracy.absolute, accuracy.relative * size), attainable * size);
}

bool cg_correct(const struct cg *cg, struct vector r, struct vector x, struct accuracy accuracy)
{
    double rz_before = 0, step_before = 0, correction = 0; /* the last two are squared norms */
    for (int done = 0; done < cg->step_limit; done++) {
        const struct vector z = done == 0 ? cg->d : cg->z;
        cg->precondition(cg->context, r, z);
        const double rz = vector_dot(r, z);
        if (rz <= 0)
            return true;
        if (done > 0)
            vector_axpby(cg->d, 1, z, cg->steepest ? 0 : rz / rz_before);
        cg->apply(cg->context, cg->d, cg->z);
        const double curvature = vector_dot(cg->d, cg->z);
        if (curvature == 0) /* by underflow */
            return true;
        const double alpha = rz / curvature, step = alpha * rz;
        vector_axpy(x, alpha, cg->d);
        correction += step;
        if (!isfinite(step) || accurate_enough(step, step_before, correction, accuracy))
            return true;
        vector_axpy(r, -alpha, cg->z);
        rz_before = rz;
        step_before = step;
    }
    return false;
}
