/* The smoother of a coupled grid whose matrix has no entries to sweep over.
 *
 * It takes Jacobi steps on all components at once, with a diagonal that is no less than the matrix.
 * Their lengths make the error a Chebyshev polynomial of the fourth kind, which suits multigrid and
 * needs no lower bound: J. Lottes, "Optimal polynomial smoothers for multigrid V-cycles", Numer.
 * Linear Algebra Appl. 30 (2023). */
#ifndef SOLVER_SOLVERS_CHEBYSHEV_H
#define SOLVER_SOLVERS_CHEBYSHEV_H

#include "solver/solvers/coupled_solver.h"

/* Sets the grid's `damping`. */
enum saddle_status chebyshev_prepare(struct arena *arena, struct coupled_grid *grid);

/* As many steps as the grid has sweeps. With `from_zero`, x is not read. */
void chebyshev_smooth(const struct coupled_grid *grid, bool from_zero, struct vector b,
                      struct vector x);

#endif
