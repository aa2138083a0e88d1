#include "solver/methods/method.h"

static const struct method methods[] = {
    [SADDLE_CMU] = {cascadic_solve, cascadic_appetite, FROM_FIRST},
    [SADDLE_CMUG] = {cascadic_solve, cascadic_appetite, FROM_FIRST},
    [SADDLE_CMUCG] = {cascadic_solve, cascadic_appetite, FROM_FIRST},
    [SADDLE_MIUS] = {lbb_free_solve, lbb_free_appetite, FROM_FIRST},
    [SADDLE_MI2US] = {lbb_free_solve, lbb_free_appetite, FROM_FIRST},
    [SADDLE_INEXACT_UZAWA] = {inexact_uzawa_solve, inexact_uzawa_appetite, FROM_SCRATCH},
    [SADDLE_NONLINEAR_UZAWA] = {inexact_uzawa_solve, inexact_uzawa_appetite, FROM_SCRATCH},
    [SADDLE_BPCG] = {bpcg_solve, bpcg_appetite, FROM_SCRATCH},
    [SADDLE_DIRECT] = {sparse_lu_solve, sparse_lu_appetite, FROM_SCRATCH},
    [SADDLE_MULTIGRID] = {multigrid_solve, multigrid_appetite, FROM_SCRATCH},
    [SADDLE_FMG] = {fmg_solve, fmg_appetite, FROM_COARSE_MESH},
};

const struct method *method_find(enum saddle_algorithm_type type)
{
    return &methods[type];
}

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
