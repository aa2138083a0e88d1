/* Gauss-Seidel at the nodes that have frames, along each direction that is free there. Such a
 * direction mixes the components, so its row of the matrix is worked out once and kept. */
#ifndef SOLVER_SOLVERS_FRAME_SWEEP_H
#define SOLVER_SOLVERS_FRAME_SWEEP_H

#include "solver/lattice/frames.h"
#include "solver/lattice/sweep.h"

struct blocks;
struct frame_sweep;

enum saddle_status frame_sweep_create(struct arena *arena, const struct frames *frames,
                                      const struct blocks *matrix,
                                      const struct frame_sweep **result);

/* Relaxes matrix x = b, forward or backward. */
void frame_sweep_run(const struct frame_sweep *sweep, enum sweep_kind kind, struct vector b,
                     struct vector x);

#endif
