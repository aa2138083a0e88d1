/* The pressures of P1-Q0, as a subspace of P0: constant on each square, and without the pattern
 * (+ -, - +) in any aligned block of four squares. With that pattern the pair is not stable. */
#ifndef SOLVER_FEM_CHECKERBOARD_H
#define SOLVER_FEM_CHECKERBOARD_H

#include "solver/lattice/layout.h"
#include "solver/lattice/subspace.h"

/* The layout is that of P0 on the square or the uniform L-shape, on level 1 or finer. */
enum saddle_status checkerboard_filter_create(struct arena *arena, const struct layout *layout,
                                              const struct subspace **result);

#endif
