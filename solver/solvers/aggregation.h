/* Multigrid below the coarse mesh, by smoothed aggregation: P. Vanek, J. Mandel and M. Brezina,
 * "Algebraic multigrid by smoothed aggregation for second and fourth order elliptic problems",
 * Computing 56 (1996). It suits a matrix on which constants have little energy, as for P1 or
 * Crouzeix-Raviart elements. */
#ifndef SOLVER_SOLVERS_AGGREGATION_H
#define SOLVER_SOLVERS_AGGREGATION_H

#include "solver/solvers/scalar_solver.h"

/* Whether a factor on so many nodes of a packed grid costs more than the cycles that it saves. */
bool aggregation_pays(double nodes, int dimension);

/* If that holds of the list's last grid, appends grids until one is small enough for a dense
 * factor.
 */
enum saddle_status aggregation_extend(struct arena *arena, struct grid_list *list);

/* The same for any packed grid, whether it pays or not. */
enum saddle_status aggregation_coarsen(struct arena *arena, struct grid_list *list);

#endif
