/* The part of a sweep that relaxes the interface, whose nodes have their rows in several cells. */
#ifndef SOLVER_LATTICE_INTERFACE_SWEEP_H
#define SOLVER_LATTICE_INTERFACE_SWEEP_H

#include "solver/lattice/sweep.h"

void interface_sweep(const struct sweep *sweep);

#endif
