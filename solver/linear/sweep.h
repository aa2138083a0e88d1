/* Gauss-Seidel and SOR sweeps.
 *
 * The order is: the skin, seam by seam; the even slabs; the odd slabs. A backward sweep is its
 * exact reverse, and so its adjoint. Threads take what does not touch and change nothing. */
#ifndef SOLVER_LINEAR_SWEEP_H
#define SOLVER_LINEAR_SWEEP_H

#include "solver/linear/stencil.h"

enum sweep_kind {
    SWEEP_FORWARD,
    SWEEP_BACKWARD,
    SWEEP_DIAGONAL, /* x += omega b / diag(matrix), for a b that is a residual already */
};

/* Relaxes matrix x = b in place, at the free nodes. */
void sweep(struct space space, const struct stencil *matrix, enum sweep_kind kind, double omega,
           const double *b, double *x);

/* The same with an omega for each coarse cell, or with 1 if they are NULL. */
void sweep_by_cell(struct space space, const struct stencil *matrix, enum sweep_kind kind,
                   const double *omegas, const double *b, double *x);

#endif
