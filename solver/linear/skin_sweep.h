/* The part of a sweep that relaxes the skin, whose nodes have their rows in several cells. */
#ifndef SOLVER_LINEAR_SKIN_SWEEP_H
#define SOLVER_LINEAR_SKIN_SWEEP_H

#include "solver/linear/sweep.h"

void skin_sweep(const struct sweep *sweep);

#endif
