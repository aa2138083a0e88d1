/* Gauss-Seidel by whole lines, for the cells at a graded corner.
 *
 * Grading makes needles, whose short sides are parallel to the side opposite the corner. The nodes
 * along them are so strongly coupled that relaxing one at a time hardly smooths. A cell lists its
 * re-entrant corner last, so those sides lie along the lattice rows. */
#ifndef SOLVER_LATTICE_LINE_SWEEP_H
#define SOLVER_LATTICE_LINE_SWEEP_H

#include "solver/lattice/kernels.h"
#include "solver/lattice/stencil.h"

bool line_sweep_suits(const struct layout *layout, int cell);

/* Takes the place of the kernel relax(), with omega = 1. */
void line_sweep(const struct stencil *matrix, const struct slab *slab,
                const struct relaxation *relaxations, bool backward, double *x);

#endif
