#include "solver/methods/spectrum.h"

#include <math.h>

#include "solver/linear/tridiagonal.h"

void spectrum_begin(struct spectrum *spectrum, bool conjugate, double qq)
{
    spectrum->conjugate = conjugate;
    spectrum->lowest = INFINITY;
    spectrum->now = spectrum->older = spectrum->newer = (struct spectrum_mark){0, qq, 0};
    spectrum->carried = 0;
}

/* CG is the Lanczos process in disguise. */
static void extend_lanczos(struct spectrum *spectrum, double alpha, double beta)
{
    const int size = spectrum->now.step;
    if (size > SPECTRUM_STEPS)
        return;
    spectrum->diagonal[size - 1] = 1 / alpha + spectrum->carried;
    spectrum->beside[size - 1] = sqrt(beta) / alpha;
    spectrum->carried = beta / alpha;
    spectrum->lowest = tridiagonal_eigenvalue(spectrum->diagonal, spectrum->beside, size, 0);
}

/* A gradient step shrinks the slowest part of the residual by 1 - alpha m^2, and in the later half
 * of the steps that part is most of it. */
static void observe_decay(struct spectrum *spectrum)
{
    const struct spectrum_mark now = spectrum->now;
    if (now.step >= 2 * spectrum->newer.step && now.step % 2 == 0) {
        spectrum->older = spectrum->newer;
        spectrum->newer = now;
    }
    /* The residuals of steepest descent zigzag, so compare only those of even steps. */
    const int steps = now.step - spectrum->older.step;
    if (now.step % 2 != 0 || now.qq >= spectrum->older.qq)
        return;
    const double factor = pow(now.qq / spectrum->older.qq, 0.5 / steps);
    spectrum->lowest = (1 - factor) * steps / (now.travelled - spectrum->older.travelled);
}

void spectrum_record(struct spectrum *spectrum, double alpha, double qq)
{
    const struct spectrum_mark before = spectrum->now;
    if (!(alpha > 0 && before.qq > 0 && qq >= 0))
        return;
    spectrum->now = (struct spectrum_mark){before.step + 1, qq, before.travelled + alpha};
    if (spectrum->conjugate)
        extend_lanczos(spectrum, alpha, qq / before.qq);
    else
        observe_decay(spectrum);
}
