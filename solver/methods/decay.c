#include "solver/methods/decay.h"

#include <math.h>

#include "solver/linear/tridiagonal.h"

void decay_begin(struct decay *decay, bool conjugate, double qq)
{
    decay->conjugate = conjugate;
    decay->lowest = INFINITY;
    decay->now = decay->older = decay->newer = (struct decay_mark){0, qq, 0};
    decay->carried = 0;
}

/* CG is the Lanczos process in disguise. */
static void extend_lanczos(struct decay *decay, double alpha, double beta)
{
    const int size = decay->now.step;
    if (size > DECAY_STEPS)
        return;
    decay->diagonal[size - 1] = 1 / alpha + decay->carried;
    decay->beside[size - 1] = sqrt(beta) / alpha;
    decay->carried = beta / alpha;
    decay->lowest = tridiagonal_eigenvalue(decay->diagonal, decay->beside, size, 0);
}

/* A gradient step shrinks the slowest part of the residual by 1 - alpha m^2, and in the later half
 * of the steps that part is most of it. */
static void observe_gradient_steps(struct decay *decay)
{
    const struct decay_mark now = decay->now;
    if (now.step >= 2 * decay->newer.step && now.step % 2 == 0) {
        decay->older = decay->newer;
        decay->newer = now;
    }
    /* The residuals of steepest descent zigzag, so compare only those of even steps. */
    const int steps = now.step - decay->older.step;
    if (now.step % 2 != 0 || now.qq >= decay->older.qq)
        return;
    const double factor = pow(now.qq / decay->older.qq, 0.5 / steps);
    decay->lowest = (1 - factor) * steps / (now.travelled - decay->older.travelled);
}

void decay_record(struct decay *decay, double alpha, double qq)
{
    const struct decay_mark before = decay->now;
    if (!(alpha > 0 && before.qq > 0 && qq >= 0))
        return;
    decay->now = (struct decay_mark){before.step + 1, qq, before.travelled + alpha};
    if (decay->conjugate)
        extend_lanczos(decay, alpha, qq / before.qq);
    else
        observe_gradient_steps(decay);
}
