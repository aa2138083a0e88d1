/* apply_products() on a packed layout. */
#ifndef SOLVER_LATTICE_SPARSE_APPLY_H
#define SOLVER_LATTICE_SPARSE_APPLY_H

#include "solver/lattice/apply.h"

/* Returns x . y, if there is an x. */
double sparse_apply(struct space space, const struct product *products, int count, double *y,
                    const double *x);

#endif
