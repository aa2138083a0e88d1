/* The inverse of a positive definite matrix whose blocks couple the components of a vector field,
 * as those of the symmetric stress do.
 *
 * It is scalar_solver.h for all components at once: a V-cycle that ends in a factor, with CG around
 * it. A sweep relaxes one component after the other. Every grid has the coupled matrix, and holds
 * the rigid motions, so a slender body bends on the coarse grids as easily as on the fine one. */
#ifndef SOLVER_SOLVERS_COUPLED_SOLVER_H
#define SOLVER_SOLVERS_COUPLED_SOLVER_H

#include "solver/solvers/frame_sweep.h"
#include "solver/solvers/scalar_solver.h"

/* By row and column; NULL where a block is zero. */
struct blocks {
    const struct stencil *at[3][3];
    const struct stiffness *stiffness; /* if not NULL, the matrix has this besides */
};

struct coupled_grid {
    struct space spaces[3];
    const struct frames *frames; /* may be NULL */
    struct blocks matrix;
    int components;
    int sweeps;            /* each way */
    const double *omegas;  /* see struct sweep */
    struct vector damping; /* with a stiffness: the inverse of the diagonal in chebyshev.h */

    const struct direct *band; /* if not NULL, its nodes are solved for exactly beside the sweeps */

    /* A grid has either a factor or a coarser grid. */
    const struct direct *factor;
    struct coupled_grid *coarser;
    const struct transfer *transfer;
    struct vector residual, coarse_b, coarse_x;
    struct space swept[3]; /* without the nodes that have frames, which have the sweep below */
    const struct frame_sweep *frame_sweep;
};

/* `held` is by component and part. It takes the place of the spaces' fixed parts, so that a few
 * more may hold a body that is free to move. For `within` see struct block_system. */
enum saddle_status coupled_factorize(struct arena *arena, const struct coupled_grid *grid,
                                     const bool *const *held, const double *within,
                                     struct direct **factor);

enum saddle_status coupled_attach(struct arena *arena, struct coupled_grid *grid,
                                  const struct transfer *transfer, struct coupled_grid *coarser);

/* x = Q^-1 b, for a symmetric, positive definite Q. */
void coupled_cycle(const struct coupled_grid *grid, struct vector b, struct vector x);

/* y = matrix x without its stiffness, and spread over the copies. */
void coupled_apply_blocks_by_cell(const struct coupled_grid *grid, struct vector x,
                                  struct vector y);

/* y = matrix x, which returns x . y */
double coupled_apply(const struct coupled_grid *grid, struct vector x, struct vector y);

#endif
