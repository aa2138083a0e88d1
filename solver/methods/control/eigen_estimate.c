#include "solver/methods/control/eigen_estimate.h"

#include <math.h>

#include "solver/solvers/tridiagonal.h"

void eigen_estimate_begin(struct eigen_estimate *estimate, bool conjugate, double qq)
{
    estimate->conjugate = conjugate;
    estimate->lowest = INFINITY;
    estimate->now = estimate->older = estimate->newer = (struct residual_mark){0, qq, 0};
    estimate->carried = 0;
}

/* CG is the Lanczos process in disguise. */
static void extend_lanczos(struct eigen_estimate *estimate, double alpha, double beta)
{
    const int size = estimate->now.step;
    if (size > RITZ_STEPS)
        return;
    estimate->diagonal[size - 1] = 1 / alpha + estimate->carried;
    estimate->beside[size - 1] = sqrt(beta) / alpha;
    estimate->carried = beta / alpha;
    estimate->lowest = tridiagonal_eigenvalue(estimate->diagonal, estimate->beside, size, 0);
}

/* A gradient step shrinks the slowest part of the residual by 1 - alpha m^2, and in the later half
 * of the steps that part is most of it. */
static void observe_gradient_steps(struct eigen_estimate *estimate)
{
    const struct residual_mark now = estimate->now;
    if (now.step >= 2 * estimate->newer.step && now.step % 2 == 0) {
        estimate->older = estimate->newer;
        estimate->newer = now;
    }
    /* The residuals of steepest descent zigzag, so compare only those of even steps. */
    const int steps = now.step - estimate->older.step;
    if (now.step % 2 != 0 || now.qq >= estimate->older.qq)
        return;
    const double factor = pow(now.qq / estimate->older.qq, 0.5 / steps);
    estimate->lowest = (1 - factor) * steps / (now.travelled - estimate->older.travelled);
}

void eigen_estimate_record(struct eigen_estimate *estimate, double alpha, double qq)
{
    const struct residual_mark before = estimate->now;
    if (!(alpha > 0 && before.qq > 0 && qq >= 0))
        return;
    estimate->now = (struct residual_mark){before.step + 1, qq, before.travelled + alpha};
    if (estimate->conjugate)
        extend_lanczos(estimate, alpha, qq / before.qq);
    else
        observe_gradient_steps(estimate);
}
