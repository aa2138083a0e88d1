/* A copy of a scalar solver's packed grids in single precision, on which its cycle runs about three
 * times as fast. A cycle only has to gain a digit, so its own round-off does no harm: the residuals
 * of the iteration around it stay in double precision. */
#ifndef SOLVER_SOLVERS_COMPACT_CYCLE_H
#define SOLVER_SOLVERS_COMPACT_CYCLE_H

#include "solver/solvers/compact_rows.h"
#include "solver/solvers/scalar_solver.h"

/* The free nodes of a grid, in the order of its sweep. */
struct compact_grid {
    const struct scalar_solver *original;
    const struct compact_kernels *kernels;
    uint32_t count, fixed_count;
    /* The index of storage by place, and the reverse. The fixed nodes are at the former's far end.
     */
    uint32_t *nodes, *places;
    uint32_t block_starts[SWEEP_STAGES * MAX_SWEEP_BLOCKS + 1];
    double unit; /* that all diagonals are divided by, to fit a float */
    struct compact_system system;
    struct compact_grid *coarser, *finer;
    struct compact_rows restriction, prolongation;
};

/* Has the solver's cycles use such a copy from now on, if it is packed and large enough to gain. */
enum saddle_status scalar_solver_make_compact(struct arena *arena, struct scalar_solver *solver);

/* See scalar_solver_cycle(). */
void compact_cycle(const struct compact_grid *grid, double scale, struct vector b, struct vector x);

#endif
