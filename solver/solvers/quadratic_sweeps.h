/* How to smooth for a P2 Laplacian, when P1 on the same grid corrects the rest.
 *
 * The sweeps then have only the edge nodes to solve for, and their block of the matrix is as well
 * conditioned on every level as the coarse triangle is shaped. So the theory of SOR gives each
 * triangle its best omega, and the number of sweeps after which one cycle is nearly a solve. */
#ifndef SOLVER_SOLVERS_QUADRATIC_SWEEPS_H
#define SOLVER_SOLVERS_QUADRATIC_SWEEPS_H

#include "solver/solvers/scalar_solver.h"

/* Sets the solver's sweeps and omegas. */
enum saddle_status quadratic_sweeps_choose(struct arena *arena, struct scalar_solver *solver);

#endif
