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
    [SADDLE_FMG] = {fmg_solve, multigrid_appetite, FROM_COARSE_MESH},
};

const struct method *method_find(enum saddle_algorithm_type type)
{
    return (int)type < COUNT_OF(methods) && methods[type].solve ? &methods[type] : NULL;
}

struct appetite appetite_with_inner(struct appetite appetite, enum saddle_inner kind, int dimension)
{
    const double coarser_levels = 1.0 / ((1 << dimension) - 1);
    appetite.pressures += 3;
    appetite.factor = kind == SADDLE_INNER_CHOLESKY ? FACTOR_A : FACTOR_COARSE_A;
    if (kind != SADDLE_INNER_CHOLESKY)
        appetite.scalars += 3 + 3 * coarser_levels;
    return appetite;
}
