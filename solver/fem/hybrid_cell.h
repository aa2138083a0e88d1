/* One cell of a mixed method in hybrid form, with its fluxes and its pressure eliminated.
 *
 * Given the pressure t_l on each of its facets, the "traces", and a source f, the cell's own
 * equations A q = p - t and sum q = f give its outward fluxes and its pressure:
 *
 *     q = shares f - E t,    p = rise f + shares . t.
 *
 * For RT0, E is the Crouzeix-Raviart matrix of -div K grad, with K's harmonic mean on the cell.
 * Its rows sum to zero, and the shares to one. Where K is constant, the shares are all the same.
 * See D. N. Arnold and F. Brezzi, "Mixed and nonconforming finite element methods", M2AN 19 (1985).
 */
#ifndef SOLVER_FEM_HYBRID_CELL_H
#define SOLVER_FEM_HYBRID_CELL_H

#include "solver/fem/form.h"

enum { MAX_CELL_FACETS = 4 };

struct hybrid_cell {
    bool inward[MAX_CELL_FACETS]; /* the node counts the flux into this cell */
    double E[MAX_CELL_FACETS][MAX_CELL_FACETS], shares[MAX_CELL_FACETS], rise;
};

/* From the cell's part of A. */
void hybrid_cell_eliminate(const struct cell_matrix *A, struct hybrid_cell *cell);

#endif
