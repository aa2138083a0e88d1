/* The inverse of a scalar, positive definite matrix, exactly or to a given accuracy.
 *
 * It is a list of grids, finest first. If the last one is factorized, a cycle is the multigrid
 * V-cycle with Gauss-Seidel sweeps on the way down and their adjoints on the way up; with only that
 * grid, it is the exact solve. With one grid and no factor it is a symmetric sweep, which is enough
 * for a mass matrix. In every case the cycle is a symmetric Q^-1 with Q >= A. */
#ifndef SOLVER_LINEAR_INVERSE_H
#define SOLVER_LINEAR_INVERSE_H

#include "solver/linear/cg.h"
#include "solver/linear/direct.h"
#include "solver/linear/transfer.h"

struct inverse {
    struct space space;
    const struct stencil *matrix;
    /* The constants are in the kernel, and right-hand sides must sum to zero. Only the factor holds
     * a node: a single fixed point on the finer grids would spoil the cycle. */
    bool floating;
    int sweeps;           /* on this grid, each way */
    const double *omegas; /* see sweep_by_cell() */
    struct direct *factor;

    /* One on the same layout that never runs at the same time, and lends what workspace it has. */
    const struct inverse *lender;

    struct inverse *coarser;
    const struct transfer *transfer;
    struct vector residual, coarse_b, coarse_x;

    struct cg cg;
};

enum saddle_status inverse_create(struct arena *arena, struct space space,
                                  const struct stencil *matrix, struct inverse **inverse);

/* Call one of these two, or neither. */
enum saddle_status inverse_factorize(struct arena *arena, struct inverse *inverse);
enum saddle_status inverse_attach_coarser(struct arena *arena, struct inverse *inverse,
                                          const struct transfer *transfer, struct inverse *coarser);

/* Makes room for inverse_solve(). */
enum saddle_status inverse_prepare_solves(struct arena *arena, struct inverse *inverse);

/* x = scale Q^-1 b */
void inverse_cycle(const struct inverse *inverse, double scale, struct vector b, struct vector x);

/* By the factor, or else by CG around the cycle. */
enum saddle_status inverse_solve(const struct inverse *inverse, struct linear_solve solve,
                                 struct saddle_error *error);

#endif
