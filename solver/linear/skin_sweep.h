/* The part of a sweep that relaxes the skin, whose nodes have their rows in several cells. */
#ifndef SOLVER_LINEAR_SKIN_SWEEP_H
#define SOLVER_LINEAR_SKIN_SWEEP_H

#include "solver/linear/stencil.h"

struct sweep {
    struct space space;
    const struct stencil *matrix;
    bool backward;
    bool coupled; /* else only the diagonal counts */
    double omega;
    const double *omegas; /* by cell; NULL if all have the one above */
    const double *b;
    double *x;
};

static inline double sweep_omega(const struct sweep *sweep, int cell)
{
    return sweep->omegas ? sweep->omegas[cell] : sweep->omega;
}

void skin_sweep(const struct sweep *sweep);

#endif
