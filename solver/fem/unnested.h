/* The change between two levels of an element whose spaces are not nested, as are those of
 * Crouzeix-Raviart and of P1 with a bubble. No transfer keeps such a function as it is, so the two
 * are compared triangle by triangle. */
#ifndef SOLVER_FEM_UNNESTED_H
#define SOLVER_FEM_UNNESTED_H

#include "solver/fem/element.h"
#include "solver/lattice/vector.h"

/* The integral of |grad(fine - coarse)|^2 over the fine cells, for all components together. */
double unnested_squared_distance(enum element element, struct vector coarse, struct vector fine);

#endif
