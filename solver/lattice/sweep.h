/* Gauss-Seidel and SOR sweeps.
 *
 * The order is: the interface, seam by seam; the even slabs; the odd slabs. A backward sweep is its
 * exact reverse, and so its adjoint. Threads take what does not touch and change nothing. */
#ifndef SOLVER_LATTICE_SWEEP_H
#define SOLVER_LATTICE_SWEEP_H

#include "solver/lattice/stencil.h"
#include "solver/lattice/vector.h"

enum sweep_kind {
    SWEEP_FORWARD,
    SWEEP_BACKWARD,
    SWEEP_DIAGONAL, /* x += omega b / diag(matrix), for a b that is a residual already */
};

/* It relaxes matrix x = scale b in place, at the free nodes, for every component. */
struct sweep {
    struct space space;
    const struct stencil *matrix;
    enum sweep_kind kind;
    double omega;
    const double *omegas; /* by coarse cell, or if packed by node; NULL if all have the one above */
    double scale;
    struct vector b, x;
};

static inline double sweep_omega(const struct sweep *sweep, int cell)
{
    return sweep->omegas ? sweep->omegas[cell] : sweep->omega;
}

void sweep_run(const struct sweep *sweep);

static inline void sweep(struct space space, const struct stencil *matrix, enum sweep_kind kind,
                         double omega, struct vector b, struct vector x)
{
    sweep_run(&(struct sweep){space, matrix, kind, omega, .scale = 1, .b = b, .x = x});
}

#endif
