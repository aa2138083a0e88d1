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
