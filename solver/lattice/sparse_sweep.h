/* A sweep on sparse rows: the blocks that do not touch, and then the rows between them. */
#ifndef SOLVER_LATTICE_SPARSE_SWEEP_H
#define SOLVER_LATTICE_SPARSE_SWEEP_H

#include "solver/lattice/sweep.h"

void sparse_sweep(const struct sweep *sweep);

#endif
