#include "solver/methods/method.h"

struct appetite appetite_with_inner(struct appetite appetite, const struct job *job,
                                    enum saddle_inner kind, int dimension)
{
    /* Div-curl has two matrices to invert, and its two pressures share the mass solve. */
    const int inverses = job->problem.type == SADDLE_DIV_CURL ? 2 : 1;
    const double cycle = job->problem.type == SADDLE_DARCY ? 0 : 1 + 3.0 / ((1 << dimension) - 1);
    const struct element_pair pair = problem_elements(job->element);
    const bool mass_borrows = pair.pressure == pair.velocity && kind != SADDLE_INNER_CHOLESKY;
    if (pair.pressure != ELEMENT_P0)
        appetite.pressures += (mass_borrows ? 1.0 : 3.0) / inverses;
    appetite.factor = kind == SADDLE_INNER_CHOLESKY ? FACTOR_A : FACTOR_COARSE_A;
    appetite.extra_factors = 0.3 * (inverses - 1); /* most of a peak is gone by the second */
    if (kind == SADDLE_INNER_CHOLESKY)
        return appetite;
    appetite.scalars += 2 + cycle;
    if (job->problem.type != SADDLE_DARCY)
        appetite.side_by_side_scalars = (dimension - 1) * (2 + cycle);
    return appetite;
}
